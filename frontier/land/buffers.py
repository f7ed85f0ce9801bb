"""Buffers by ground distance, as polygons that err to a chosen side.

Chords lie inside their arc. So a buffer that must lie within the true one has the true radius, and one that
must contain it has a radius longer by the chords' sagitta.
"""

import math
from enum import IntEnum

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely import Geometry

from frontier.earth.discs import circles
from frontier.earth.shapes import (
    area_of,
    clipped,
    densified,
    joined,
    linked,
    merged,
    polygons_in,
    segments_of,
    spans,
)
from frontier.land.offset_curves import points_on, trimmed_offsets
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.projection import DEEPEST_DIP, LocalProjection
from frontier.model.units import METRES

# These are shares of the distance.
LEAST_SAGITTA, MOST_SAGITTA = 5e-6, 1e-3
SAGITTA_AN_EDGE, SAGITTA_A_DIAGONAL = 2e-7, 2e-6
JITTER = 2e-6  # moves vertices into general position
SAME_POINT = 1e-6
ROUNDING = 5e-6  # covers those two
SAME_SCALE = 1e-4
LONGEST_SEGMENT = 32  # longer ones that nearly coincide cross at a point that rounding moves too far

FEW_SEGMENTS, FEW_POINTS = 40, 2_000


class Side(IntEnum):
    """Where a polygon lies to the true shape that it stands for."""

    WITHIN = -1
    AROUND = 1

    @property
    def opposite(self) -> "Side":
        """The side for land that is taken away."""
        return Side(-self)


def buffered(
    parts: Geometries, distance: float, side: Side, projection: LocalProjection | None, bounds: Floats
) -> Geometry:
    """The land within `distance` of valid single parts, or inside them. It is right only within `bounds`."""
    if distance == 0:
        return joined(polygons_in(parts))
    least, most = (
        (projection.shrink * (1 - DEEPEST_DIP), projection.stretch(distance)) if projection else (1.0, 1.0)
    )
    padding = 1.1 * distance * most
    parts = clipped(parts, shapely.box(*(bounds[:2] - padding), *(bounds[2:] + padding)))[0]
    polygons, segments = polygons_in(parts), segments_of(parts)[0]
    if len(segments) == 0:
        return shapely.Polygon()
    diagonals = math.dist(bounds[:2], bounds[2:]) / distance
    sagitta = max(
        min(SAGITTA_AN_EDGE * len(segments), SAGITTA_A_DIAGONAL * diagonals, MOST_SAGITTA), LEAST_SAGITTA
    )
    radius = distance * (1 + side * (sagitta / 2 + ROUNDING)) / (1 - sagitta if side is Side.AROUND else 1)
    step = max(sagitta, SAME_SCALE)
    if projection is None or most / least <= 1 + step:
        return _buffer(segments, polygons, radius * (most if side is Side.AROUND else least), sagitta)
    if len(parts) <= FEW_POINTS and not shapely.get_dimensions(parts).any():
        return _geodesic_discs(segments[:, :2], radius, sagitta, projection)
    scales = _scales(segments, distance, side, projection)
    scales = np.exp(side * step * np.ceil(side * np.log(scales) / step)).clip(least, most)
    bands = [
        _buffer(segments[scales == scale], polygons[:0], radius * scale, sagitta)
        for scale in np.unique(scales).tolist()
    ]
    return joined(polygons_in([*bands, *polygons]))


def shrunk(area: Geometry, distance: float, side: Side, projection: LocalProjection | None) -> Geometry:
    """The part of an area that is at least `distance` from its boundary."""
    if distance == 0 or area.is_empty:
        return area
    rings = shapely.get_rings(polygons_in(area))
    return area_of(
        area.difference(buffered(rings, distance, side.opposite, projection, np.array(area.bounds)))
    )


def inradius_limits(polygons: Geometries) -> Floats:
    """No point inside a polygon is farther than this from its edge."""
    west, south, east, north = shapely.bounds(polygons).T
    narrowest = np.minimum(east - west, north - south)
    return np.asarray(np.minimum(narrowest / 2, np.sqrt(shapely.area(polygons) / math.pi)))


def _geodesic_discs(centres: Floats, radius: float, sagitta: float, projection: LocalProjection) -> Geometry:
    corners = math.ceil(math.pi / math.acos(1 - sagitta))
    rings = circles(projection.unproject(centres), radius * METRES[projection.units], corners)
    return merged(shapely.polygons(projection.project(rings.reshape(-1, 2)).reshape(rings.shape)))


def _scales(segments: Floats, distance: float, side: Side, projection: LocalProjection) -> Floats:
    """For each segment, the least or the greatest mean scale of the map along a path that leaves it."""
    starts, ends = segments[:, :2], segments[:, 2:]
    lengths = np.hypot(*(ends - starts).T) / 2 / projection.shrink + 0.51 * distance
    drift = projection.drift(lengths, 4 * float(lengths.max())) * (1 + 1e-7)
    return projection.scales((starts + ends) / 2) * drift ** int(side)


def _buffer(segments: Floats, polygons: Geometries, radius: float, sagitta: float) -> Geometry:
    """The polygons, and all within a map distance of the segments, among which are the polygons' edges."""
    lines = shapely.simplify(linked(segments), sagitta / 2 * radius, preserve_topology=False)
    chord_angle = 2 * math.acos(1 - sagitta)
    if shapely.get_num_coordinates(lines).sum() > FEW_SEGMENTS:
        short = densified(lines, max(LONGEST_SEGMENT * radius, shapely.length(lines).sum() / 1e6))
        for seed in range(3):
            rings = _offset_rings(short, radius, chord_angle, seed)
            area = None if rings is None else _enclosed(rings, polygons)
            if area is not None and area.is_valid:
                return area
    # One by one, since GEOS straightens the shallow bends of a longer line before it buffers it.
    singles = shapely.linestrings(segments_of(lines)[0].reshape(-1, 2, 2))
    capsules = shapely.buffer(singles, radius, quad_segs=math.ceil(math.pi / 2 / chord_angle))
    return joined(np.concatenate([capsules, polygons]))


def _offset_rings(lines: Geometries, radius: float, chord_angle: float, seed: int) -> Geometries | None:
    """The rings that bound the lines' buffer, with it on their left. None if rounding left one open."""
    xy, numbers = shapely.get_coordinates(lines, return_index=True)
    xy += JITTER * radius * np.random.default_rng(seed).uniform(-1, 1, xy.shape)
    stretches = trimmed_offsets(xy, numbers, radius)
    chained = _chained(stretches, radius)
    if chained is None:
        return None
    stretches, rings = stretches[chained[0]], chained[1]
    is_arc, first, last = stretches[:, 4:].T
    counts = np.ceil(is_arc * (last - first) / chord_angle).clip(min=1).astype(np.int64)
    along, rows = spans(np.zeros_like(counts), counts)
    points = points_on(stretches[rows], first[rows] + along * ((last - first) / counts)[rows], radius)
    has_area = np.bincount(rings[rows])[rings[rows]] > 2
    numbers = np.unique(rings[rows[has_area]], return_inverse=True)[1]
    return np.asarray(shapely.linearrings(points[has_area], indices=numbers))


def _chained(stretches: Floats, radius: float) -> tuple[Ints, Ints] | None:
    """The stretches in order round their rings, and the ring of each. None if some have no successor."""
    count = len(stretches)
    ends = np.vstack([points_on(stretches, stretches[:, column], radius) for column in (5, 6)])
    if count == 0 or not np.isfinite(ends).all():
        return None
    pairs = KDTree(ends, balanced_tree=False).query_pairs(SAME_POINT * radius, output_type="ndarray")
    same = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(2 * count, 2 * count))
    tails, heads = connected_components(same, directed=False)[1].reshape(2, count)
    rows = np.flatnonzero(tails != heads)
    leaving, arriving = rows[np.argsort(tails[rows])], rows[np.argsort(heads[rows])]
    if len(rows) == 0 or not np.array_equal(tails[leaving], heads[arriving]):
        return None
    successors = dict(zip(arriving.tolist(), leaving.tolist(), strict=True))
    order, rings = [], []
    for ring, row in enumerate(rows.tolist()):
        while row in successors:
            order.append(row)
            rings.append(ring)
            row = successors.pop(row)
    return np.array(order), np.array(rings)


def _enclosed(rings: Geometries, filled: Geometries) -> Geometry | None:
    """The area on the left of rings, leaving out those inside `filled` polygons. None if a hole is astray."""
    buried = shapely.STRtree(shapely.get_point(rings, 0)).query(filled, predicate="intersects")[1]
    rings = np.delete(rings, buried)
    is_shell = shapely.is_ccw(rings)
    shells, holes = rings[is_shell], rings[~is_shell]
    solids = shapely.polygons(shells)
    around, inside = shapely.STRtree(shapely.get_point(holes, 0)).query(solids, predicate="intersects")
    largest_first = np.argsort(-shapely.area(solids)[around], kind="stable")
    owners = np.full(len(holes), -1)
    owners[inside[largest_first]] = around[largest_first]
    if len(shells) == 0 or (owners < 0).any():
        return None
    owners = np.append(np.arange(len(shells)), owners)
    order = np.argsort(owners, kind="stable")
    return shapely.multipolygons(shapely.polygons(np.append(shells, holes)[order], indices=owners[order]))
