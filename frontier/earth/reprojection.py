"""Reproject a layer's shapes to the study's map. An edge is straight in the layer's own system.

A projected layer is cut and merged in that system too, where poles and the 180th meridian are ordinary.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth import meridian
from frontier.earth.shapes import clipped, densified, made_valid, mended, merged, segments_of, single_parts
from frontier.earth.systems import convert, coordinate_system
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Shapes
from frontier.model.limits import MAX_VERTICES
from frontier.model.projection import EARTH_RADIUS, ELLIPSOID, LocalProjection
from frontier.model.units import METRES

LONGEST_STEP = 2_200.0  # metres
LONGEST_PROJECTED_STEP = 200.0
METRES_A_DEGREE = 110_000.0
FARTHEST = 6_500_000.0  # metres; no window this wide holds the far side of the globe
PADDING = 0.05  # of a window in a projected system, for what lies between its samples


@dataclass(frozen=True, eq=False)
class Reprojected:
    """Valid single `parts` on the map, whose edges are within `bend` of the true ones.

    `rows` are the layer's shapes that they come from, or None if those were merged. The layer `is_cut` if
    some of it lay outside the window.
    """

    parts: Geometries
    rows: Ints | None
    bend: float = 0.0
    is_cut: bool = False
    crosses_meridian: bool = False


def reprojected(
    layer: Shapes,
    crs: str | None,
    projection: LocalProjection | None,
    radius: float,
    *,
    step: float = LONGEST_STEP,
    merge: bool = False,
) -> Reprojected:
    """All of a layer that is within `radius` metres of the map's centre, in edges of at most `step` metres.

    With `merge` its polygons become one area first, so that no gaps open between neighbours.
    """
    parts, rows = single_parts(layer.shapes)
    if projection is None or crs is None:
        parts, sources = _whole(parts, merge)
        return Reprojected(parts, None if merge else rows[sources])
    system, radius = coordinate_system(crs), min(radius, FARTHEST)
    crosses = np.zeros(len(parts), bool)
    if system.is_projected:
        step = min(step, LONGEST_PROJECTED_STEP) / system.axis_info[0].unit_conversion_factor
        windows = [(window, 0.0) for window in _projected_windows(projection, radius, crs)]
        _check_fit(layer, crs, convert(_some_vertices(parts), crs))
    else:
        step = step / METRES_A_DEGREE
        window = _degree_window(projection, radius)
        windows = [(meridian.shifted(window, -turn), turn) for turn in meridian.TURNS]
        parts = parts if crs == DEGREES else shapely.transform(parts, lambda xy: convert(xy, str(crs)))
        _check_fit(layer, crs, shapely.get_coordinates(parts))
        crs, crosses = DEGREES, meridian.crossing(parts)
        parts[crosses] = [meridian.unwrapped(part) for part in parts[crosses]]
        parts, owners = single_parts(parts)
        rows = rows[owners]
    parts, sources, is_cut = _in_windows(parts, windows)
    parts, origins = _whole(parts, merge)
    _check_length(layer, parts, step)
    parts = densified(parts, step)
    projected = shapely.transform(parts, lambda xy: projection.project(convert(xy, crs)))
    if not np.isfinite(shapely.get_coordinates(projected)).all():
        raise _misfit(layer, crs)
    projected, survivors = _whole(projected, merge) if merge else _repaired(projected)
    return Reprojected(
        parts=projected,
        rows=None if merge else rows[sources[origins[survivors]]],
        bend=_bend(parts, crs, projection, step),
        is_cut=is_cut,
        crosses_meridian=bool(crosses.any()),
    )


def _whole(parts: Geometries, merge: bool) -> tuple[Geometries, Ints]:
    return single_parts(merged(parts)) if merge else mended(parts)


def _some_vertices(parts: Geometries) -> Floats:
    return np.asarray(shapely.get_coordinates(parts[:: len(parts) // 100 + 1])[:10_000])


def _check_fit(layer: Shapes, crs: str, lonlat: Floats) -> None:
    if not (np.abs(lonlat) <= (540, 90.001)).all():
        raise _misfit(layer, crs)


def _misfit(layer: Shapes, crs: str) -> InputError:
    name = coordinate_system(crs).name
    return InputError(f"The coordinates in {layer.label} do not fit its system, {name}.")


def _in_windows(parts: Geometries, windows: list[tuple[Geometry, float]]) -> tuple[Geometries, Ints, bool]:
    """The single parts in some boxes, each moved east as its box says; their sources; whether any is cut."""
    kept, sources, whole = [parts[:0]], [np.empty(0, np.int64)], np.zeros(len(parts), bool)
    for window, turn in windows:
        pieces, origins, within = clipped(parts, window)
        kept.append(meridian.shifted(pieces, turn))
        sources.append(origins)
        whole |= within
    return np.concatenate(kept), np.concatenate(sources), not whole.all()


def _check_length(layer: Shapes, parts: Geometries, step: float) -> None:
    if not shapely.length(parts).sum() / step <= MAX_VERTICES:
        raise InputError(f"The outlines in {layer.label} are too long: clip them to the study area.")


def _repaired(projected: Geometries) -> tuple[Geometries, Ints]:
    """Valid single parts, and the given part of each, from parts that were valid before they were projected.

    The sides of a hairline spike may now cross, and a repair may drop it. So the rings of a repaired polygon
    stay as lines, from which distances are still measured.
    """
    invalid = np.flatnonzero(~shapely.is_valid(projected))
    parts, sources = projected.copy(), np.arange(len(projected))
    parts[invalid] = made_valid(projected[invalid])
    outlines = shapely.boundary(projected[invalid])
    parts, owners = single_parts(np.concatenate([parts, outlines]))
    return parts, np.concatenate([sources, invalid])[owners]


def _bend(parts: Geometries, crs: str, projection: LocalProjection, step: float) -> float:
    """The farthest that the middle of an edge lies from its chord on the map. Only long edges can bend."""
    segments = segments_of(parts)[0]
    lengths = np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
    segments = segments[lengths > min(step, lengths.max(initial=0.0)) / 4]
    if len(segments) == 0:
        return 0.0
    starts, ends = segments[:, :2], segments[:, 2:]
    starts, middles, ends = (
        projection.project(convert(xy, crs)) for xy in (starts, (starts + ends) / 2, ends)
    )
    bends = np.hypot(*(middles - (starts + ends) / 2).T)
    return 1.5 * float(bends.max())


def _degree_window(projection: LocalProjection, radius: float) -> Geometry:
    """A box of longitudes and latitudes around the map's centre. It may radius past the 180th meridian."""
    angle = math.degrees(radius / EARTH_RADIUS) + 1e-6
    spread = 180.0
    if abs(projection.lat) + angle < 90:
        spread = math.degrees(
            math.asin(math.sin(math.radians(angle)) / math.cos(math.radians(projection.lat)))
        )
    south, north = max(projection.lat - angle, -90), min(projection.lat + angle, 90)
    return shapely.box(projection.lon - spread, south, projection.lon + spread, north)


def _projected_windows(projection: LocalProjection, radius: float, crs: str) -> list[Geometry]:
    """A box around the map's centre in a projected system, or two where that system's own edge divides it."""
    bearing, metres = (
        grid.ravel() for grid in np.meshgrid(np.arange(0.0, 360, 3), np.linspace(0, radius, 31))
    )
    ones = np.ones(len(metres))
    lonlat = np.column_stack(ELLIPSOID.fwd(projection.lon * ones, projection.lat * ones, bearing, metres)[:2])
    xy = convert(lonlat, DEGREES, crs)
    finite = np.isfinite(xy).all(axis=1)
    error = projection.distances(lonlat[finite], convert(xy[finite], crs)) * METRES[projection.units]
    xy = xy[finite][error < PADDING * radius + 1000]
    if len(xy) == 0:
        return []
    xy = xy[np.argsort(xy[:, 0])]
    gaps = np.diff(xy[:, 0], prepend=xy[0, 0])
    groups = np.split(xy, [gaps.argmax()]) if gaps.max() > np.ptp(xy[:, 0]) / 2 else [xy]
    padding = PADDING * max(np.ptp(group, axis=0).max() for group in groups)
    return [shapely.box(*(group.min(axis=0) - padding), *(group.max(axis=0) + padding)) for group in groups]
