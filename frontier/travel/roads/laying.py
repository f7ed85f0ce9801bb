"""Lay a layer's lines on the flat map, as segments."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.earth.systems import convert, coordinate_system
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.layers import Shapes
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES
from frontier.model.wording import counted
from frontier.travel.roads.segments import Segments, segments_of, subdivided
from frontier.travel.roads.tags import Ways

MAX_ROAD_VERTICES = 3_000_000
LONGEST_SEGMENT = 500.0  # metres, over which a line bends by millimetres on its way to the map
DETOUR = 50_000.0  # metres beyond twice the study area's radius, within which roads are used


def laid_segments(
    layer: Shapes, crs: str | None, projection: LocalProjection | None, paces: Floats, ways: Ways
) -> tuple[Segments, list[str]]:
    """The segments of the lines that can be driven, and notices. `paces` has a row for each shape."""
    is_open = np.isfinite(paces[:, 0]) | np.isfinite(paces[:, 1])
    xy, line, shapes, notices = _vertices(layer, is_open)
    if projection is None or crs is None:
        return _checked(segments_of(xy, line, shapes, ways, paces), layer), notices
    system = coordinate_system(crs)
    if not (np.abs(convert(xy, crs)) <= (540, 90)).all():
        raise InputError(f"The coordinates in {layer.label} do not fit its system, {system.name}.")
    if system.is_geographic:
        xy[:, 0] -= 360 * np.round((xy[:, 0] - projection.lon) / 360)
    segments = _checked(segments_of(xy, line, shapes, ways, paces), layer)
    projected = replace(segments, xy=projection.project(convert(segments.xy, crs)))
    metre, reach = 1 / METRES[projection.units], 2 * projection.radius + DETOUR
    near = _passing_within(projected, reach * metre)
    if not near.any():
        raise InputError(
            f"No road in {layer.label} is near the communities: check that the files cover the same place, "
            "and that latitude and longitude are not swapped."
        )
    if not near.all():
        notices.append(f"Roads in {layer.label} over {reach / 1000:,.0f} km away are not used.")
    parts = np.ceil(projected.take(near).lengths / (LONGEST_SEGMENT * metre)).clip(min=1)
    _check_size(parts.sum(), layer)
    fine = subdivided(segments.take(near), parts.astype(np.int64))
    added = projection.project(convert(fine.xy[len(projected.xy) :], crs))
    return replace(fine, xy=np.vstack([projected.xy, added])), notices


def check_size(layer: Shapes) -> None:
    """Refuse a layer that is too large, before any work on it."""
    _check_size(shapely.get_num_coordinates(np.array(layer.shapes, object)).sum(), layer)


def _check_size(vertices: float, layer: Shapes) -> None:
    if vertices > MAX_ROAD_VERTICES:
        raise InputError(
            f"The roads in {layer.label} need {vertices:,.0f} vertices, and the limit is "
            f"{MAX_ROAD_VERTICES:,}: clip them to the study area, or filter out the smallest roads."
        )


def _vertices(layer: Shapes, usable: Bools) -> tuple[Floats, Ints, Ints, list[str]]:
    """The vertices of the usable single lines, the line of each, the shape of each line, and notices."""
    shapes = np.flatnonzero(usable)
    parts = np.array(layer.shapes, object)[shapes]
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, wholes = shapely.get_parts(parts, return_index=True)
        shapes = shapes[wholes]
    is_line = shapely.get_dimensions(parts) == 1
    notices = []
    if not is_line.all():
        others = counted(int((~is_line).sum()), "point or polygon", "points and polygons")
        notices.append(f"Only lines are roads, which leaves out {others} in {layer.label}.")
    xy, line = shapely.get_coordinates(parts[is_line], return_index=True)
    if not (np.abs(xy) <= MAX_MAGNITUDE).all():
        raise InputError(f"A coordinate in {layer.label} is missing or infinite.")
    return xy, line, shapes[is_line], notices


def _checked(segments: Segments, layer: Shapes) -> Segments:
    if len(segments) == 0:
        raise InputError(
            f"There is no road that a lorry may use in {layer.label}: roads are lines, and footpaths, tracks "
            "and closed roads are left out."
        )
    return segments


def _passing_within(segments: Segments, reach: float) -> Bools:
    """Which segments may come within `reach` of the middle of the map."""
    nearer_end = np.hypot(*segments.xy.T)[segments.ends].min(axis=1)
    lengths = segments.lengths
    return np.asarray(np.isfinite(lengths) & (nearer_end <= reach + np.minimum(lengths / 2, 10 * reach)))
