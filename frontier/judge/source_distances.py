"""Signed ground distances from sites to a layer's shapes as they were read.

Each site goes into the layer's coordinate system. The Jacobian of that system at the site picks the edges
that may be near, and Gauss-Newton steps along each of them find its nearest point by geodesics.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth import meridian
from frontier.earth.discs import circles
from frontier.earth.shapes import densified, nearest_shares, polygons_in
from frontier.earth.systems import convert, from_degrees
from frontier.judge.source_layers import SourceLayer, System, is_geographic
from frontier.model.arrays import Floats, Ints
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES

BEARINGS = np.arange(0.0, 360.0, 45.0)
COMPASS = np.column_stack([np.sin(np.radians(BEARINGS)), np.cos(np.radians(BEARINGS))])
WORST_FIT = 0.25  # beyond this error, as round a pole, the Jacobian rules out no edge
EVERYWHERE = 1e30
MOST_STEPS = 40
NO_SHAPE = -1


@dataclass(frozen=True, eq=False)
class Charts:
    """Sites at `lonlat`, which are `origins` in some `system`, with a linear chart of the ground round each.

    `to_ground` turns a step in that system into one east and north, which is right but for the share
    `errors`. A ground distance of 1 spans at most `extents` along each of the system's axes.
    """

    projection: LocalProjection | None
    system: System
    lonlat: Floats
    origins: Floats
    to_ground: Floats
    extents: Floats
    errors: Floats

    def offsets(self, sites: Ints, xy: Floats) -> Floats:
        """How far east and north of its site each point of the system lies, by geodesics."""
        if self.projection is None:
            return xy - self.lonlat[sites]
        system = self.system
        lonlat = convert(xy, system) if isinstance(system, str) else self.projection.unproject(xy)
        return self.projection.offsets(self.lonlat[sites], lonlat)


def charts_at(projection: LocalProjection | None, system: System, lonlat: Floats, radius: float) -> Charts:
    """Charts that hold up to a ground distance of `radius` from each site."""
    count = len(lonlat)
    if projection is None:
        same = np.broadcast_to(np.eye(2), (count, 2, 2))
        return Charts(None, None, lonlat, lonlat, same, np.ones((count, 2)), np.full(count, 1e-12))
    metre = 1 / METRES[projection.units]
    radius = max(radius, 10 * metre)
    points = np.vstack([lonlat, *circles(lonlat, radius / metre, len(BEARINGS))])
    with np.errstate(all="ignore"):
        xy = from_degrees(points, system) if isinstance(system, str) else projection.project(points)
        steps = xy[count:].reshape(count, -1, 2) - xy[:count, None]
        if is_geographic(system):
            steps[..., 0] = (steps[..., 0] + 180) % 360 - 180
        jacobians = steps.transpose(0, 2, 1) @ COMPASS / (radius * len(BEARINGS) / 2)
        (a, b), (c, d) = jacobians.transpose(1, 2, 0)
        to_ground = (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
        errors = np.abs(steps @ to_ground.transpose(0, 2, 1) / radius - COMPASS).max(axis=(1, 2)) + 1e-6
    fits = errors < WORST_FIT
    return Charts(
        projection=projection,
        system=system,
        lonlat=lonlat,
        origins=np.where(np.isfinite(xy[:count]), xy[:count], EVERYWHERE),
        to_ground=np.where(fits[:, None, None], to_ground, np.eye(2)),
        extents=np.where(fits[:, None], np.hypot(jacobians[..., 0], jacobians[..., 1]), EVERYWHERE),
        errors=np.where(fits, errors, EVERYWHERE),
    )


def signed_distances(layer: SourceLayer, charts: Charts, limits: Floats) -> tuple[Floats, Ints]:
    """For each site, the least signed distance to any part of the layer, and the row of that part's shape.

    It is negative inside a polygon. An edge beyond the site's limit counts as infinitely far.
    """
    distances, rows = np.full(len(limits), np.inf), np.full(len(limits), NO_SHAPE)
    sites, origins, boxes = _windows(layer, charts, limits)
    if len(sites) == 0:
        return distances, rows
    inside, holders = layer.covering(origins)
    held = sites[inside] * len(layer.parts) + holders

    window, edges = layer.edges_in(boxes)
    near, ends = sites[window], layer.edges[edges].reshape(-1, 2, 2) - origins[window, None]
    ends = np.einsum("kij,kej->eki", charts.to_ground[near], ends)
    shares, estimates = nearest_shares(ends[0], ends[1])
    least = limits.copy()
    np.minimum.at(least, near, estimates)
    least[sites[inside]] = limits[sites[inside]]  # the edges of a polygon round the site may not be nearest
    close = np.flatnonzero(estimates <= ((least + 1e-9 * limits) * (1 + 4 * charts.errors))[near])
    near, edges, found = near[close], edges[close], estimates[close]
    if charts.projection and len(close):
        found = _geodesic_distances(charts, near, layer.edges[edges], shares[close])
    found[found > limits[near]] = np.inf

    pairs, pair = np.unique(
        np.append(near * len(layer.parts) + layer.owners[edges], held), return_inverse=True
    )
    signed = np.full(len(pairs), np.inf)
    np.minimum.at(signed, pair[: len(found)], found)
    within = np.unique(pair[len(found) :])
    signed[within] *= -1
    order = np.argsort(signed, kind="stable")[::-1]  # the least is written last
    site, part = np.divmod(pairs[order], len(layer.parts))
    distances[site], rows[site] = signed[order], layer.rows[part]
    return distances, rows


def surroundings(layer: SourceLayer, charts: Charts, site: int, radius: float) -> Sequence[Geometry]:
    """The layer's polygons within `radius` of a site, in ground distances east and north of it."""
    sites, _, boxes = _windows(layer, charts, np.full(len(charts.lonlat), radius))
    boxes = boxes[sites == site]
    box, found = layer.areas.query(boxes)
    pieces = polygons_in(shapely.intersection(layer.areas.geometries[found], boxes[box]))
    pieces = densified(pieces, shapely.length(boxes).max(initial=1.0) / 256)
    placed = shapely.transform(pieces, lambda xy: charts.offsets(np.full(len(xy), site), xy))
    return list(polygons_in(shapely.make_valid(placed)))


def _windows(layer: SourceLayer, charts: Charts, limits: Floats) -> tuple[Ints, Floats, Floats]:
    """The sites near the layer, their origins, and boxes that hold all within their limits.

    In degrees, a site comes once for each turn of the globe on which it is near.
    """
    turns = np.array(meridian.TURNS if is_geographic(layer.system) else (0.0,))
    sites = np.repeat(np.arange(len(limits)), len(turns))
    origins = charts.origins[sites]
    origins[:, 0] += np.tile(turns, len(limits))
    halves = (charts.extents * (limits * (1 + 4 * charts.errors))[:, None])[sites]
    low, high = origins - halves, origins + halves
    is_near = ((high >= layer.bounds[:2]) & (low <= layer.bounds[2:])).all(axis=1)
    return sites[is_near], origins[is_near], shapely.box(*low[is_near].T, *high[is_near].T)


def _geodesic_distances(charts: Charts, sites: Ints, edges: Floats, shares: Floats) -> Floats:
    """From each site to its edge, which is straight in the layer's system, starting at a share along it."""
    assert charts.projection
    micron = 1e-6 / METRES[charts.projection.units]
    distances, rows = np.full(len(sites), np.inf), np.arange(len(sites))
    for _ in range(MOST_STEPS):
        nudges = np.where(shares < 0.5, 1e-5, -1e-5)
        starts, steps = edges[rows, :2], edges[rows, 2:] - edges[rows, :2]
        points = np.vstack([starts + shares[:, None] * steps, starts + (shares + nudges)[:, None] * steps])
        here, beside = np.split(charts.offsets(np.tile(sites[rows], 2), points), 2)
        distances[rows] = np.fmin(distances[rows], np.hypot(*here.T))
        tangents = (beside - here) / nudges[:, None]
        speeds = np.maximum(np.hypot(*tangents.T), 1e-100)
        better = (shares - (here * tangents).sum(axis=1) / speeds**2).clip(0, 1)
        is_moving = np.abs(better - shares) * speeds > 3e-5 * distances[rows] + micron
        rows, shares = rows[is_moving], better[is_moving]
        if len(rows) == 0:
            break
    return distances
