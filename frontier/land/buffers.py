"""The land within a ground distance of shapes, as polygons that err to a chosen side.

Chords lie inside a true arc, and GEOS first straightens any bend shallower than 1% of the distance, which
moves its buffer outwards. So a buffer that must cover the true one gets a longer radius, and one that must
lie inside it is made from pieces with no such bend.
"""

import math
from enum import IntEnum

import numpy as np
import shapely
from scipy.ndimage import distance_transform_edt
from shapely import Geometry

from frontier.earth.shapes import joined, linked, polygons_in, segments_of
from frontier.land.contours import area_between
from frontier.model.arrays import Bools, Floats, Geometries
from frontier.model.projection import DEEPEST_DIP, LocalProjection

# Up to so many edges, once simplified, a quarter circle has so many chords.
CHORDS = ((400, 128), (4_000, 32), (30_000, 16), (60_000, 8), (math.inf, 5))
FINE_CHORDS = 32
SHALLOW, SLIGHT_TURN = 0.011, 0.06  # bends that GEOS may change: a share of the distance, and radians
LONGEST_PIECE = 64
FAINT = 1e-5  # a share of the distance that covers rounding
SOME_LINES = 500
MANY_EDGES, MOST_NODES, NODES_A_DISTANCE = 10_000, 1_200, 12


class Side(IntEnum):
    """Where a polygon lies to the true shape that it stands for."""

    WITHIN = -1
    CLOSEST = 0
    AROUND = 1


def grown(
    parts: Geometries, distance: float, side: Side, projection: LocalProjection | None, bounds: Floats
) -> Geometry:
    """The land within `distance` of single parts, or inside them. It is right only within `bounds`."""
    polygons = polygons_in(parts)
    if distance == 0:
        return joined(polygons)
    least, most = (
        (projection.shrink * (1 - DEEPEST_DIP), projection.stretch(distance)) if projection else (1.0, 1.0)
    )
    segments, covered = _needed(segments_of(parts)[0], distance * least, distance * most, bounds)
    areas = [covered, *polygons[inradius_limits(polygons) > distance * least / 2]]
    if len(segments):
        pieces, chords, radius = _pieces(segments, distance, side)
        scales = _scales(pieces, distance, side, projection).clip(least, most) if projection else 1.0
        areas.extend(shapely.buffer(pieces, radius * scales, quad_segs=chords))
    return joined(polygons_in(areas))


def inradius_limits(polygons: Geometries) -> Floats:
    """No point inside a polygon is farther than this from its edge."""
    west, south, east, north = shapely.bounds(polygons).T
    narrowest = np.minimum(east - west, north - south)
    return np.asarray(np.minimum(narrowest / 2, np.sqrt(shapely.area(polygons) / math.pi)))


def _pieces(segments: Floats, distance: float, side: Side) -> tuple[Geometries, int, float]:
    """Shapes to buffer in place of the segments, the chords to a quarter circle, and the radius."""
    lines = linked(segments)[0]
    chords = next(
        chords for most, chords in CHORDS if _edges_left(lines, _sag(chords) / 2 * distance) <= most
    )
    sag = _sag(chords)
    error = sag / 2
    radius = distance * (1 + side * (error + FAINT)) / (1 - sag if side is Side.AROUND else 1)

    west, south, east, north = shapely.bounds(lines).T
    extents = np.hypot(east - west, north - south)
    is_coarse = chords < FINE_CHORDS
    small = extents <= (distance * math.sqrt(4 * error) if is_coarse else 0.0)  # as good as its hull
    hulls = shapely.convex_hull(lines[small])
    if small.all():
        return hulls, chords, radius
    segments = segments_of(shapely.simplify(lines[~small], error * distance, preserve_topology=False))[0]
    cuts = np.arange(len(segments)) % LONGEST_PIECE == 0
    if side is Side.WITHIN or not is_coarse:
        cuts[1:] |= _slight_bends(segments, distance)
    pieces, firsts = linked(segments, cuts)
    rings = shapely.is_closed(pieces) & (shapely.get_num_coordinates(pieces) > 2)
    cuts[firsts[rings] + 1] = True  # GEOS has other ways, and other faults, for closed lines
    return np.concatenate([hulls, linked(segments, cuts)[0]]), chords, radius


def _sag(chords: int) -> float:
    """The share of the radius by which a chord can miss its arc. GEOS draws them up to half as long again."""
    return 1 - math.cos(0.75 * math.pi / 2 / chords)


def _edges_left(lines: Geometries, tolerance: float) -> float:
    """About how many edges lines have once they are simplified."""
    some = shapely.simplify(lines[:: len(lines) // SOME_LINES + 1], tolerance, preserve_topology=False)
    return float((shapely.get_num_coordinates(some) - 1).mean() * len(lines))


def _slight_bends(segments: Floats, distance: float) -> Bools:
    """Which joints between one segment and the next GEOS may not keep as they are."""
    steps = segments[:, 2:] - segments[:, :2]
    before, after = steps[:-1], steps[1:]
    cross = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
    is_shallow = cross <= SHALLOW * distance * np.hypot(*(before + after).T)
    return np.asarray(is_shallow | (cross <= SLIGHT_TURN * np.hypot(*before.T) * np.hypot(*after.T)))


def _scales(pieces: Geometries, distance: float, side: Side, projection: LocalProjection) -> Floats:
    """For each piece, the least, the usual or the greatest scale of the map around it."""
    bounds = shapely.bounds(pieces)
    reach = np.hypot(*(bounds[:, 2:] - bounds[:, :2]).T) / 2 / projection.shrink + distance
    drift = projection.drift(reach, float(reach.max()) * 2) * (1 + 1e-7)
    return projection.scales((bounds[:, :2] + bounds[:, 2:]) / 2) * drift ** int(side)


def _needed(segments: Floats, least: float, most: float, bounds: Floats) -> tuple[Floats, Geometry]:
    """The segments that shape the edge of a buffer, and an area inside it that stands for all the others.

    A grid has each node's distance from the nodes nearest to vertices. Land among nodes where that is small
    is surely in the buffer, so only segments within reach of the remaining nodes matter.
    """
    low, high = np.minimum(segments[:, :2], segments[:, 2:]), np.maximum(segments[:, :2], segments[:, 2:])
    segments = segments[((high >= bounds[:2] - most) & (low <= bounds[2:] + most)).all(axis=1)]
    corner, size = bounds[:2] - most, bounds[2:] - bounds[:2] + 2 * most
    cell = max(least / NODES_A_DISTANCE, size.max() / MOST_NODES)
    if len(segments) <= MANY_EDGES or cell > least / 4:
        return segments, shapely.Polygon()
    x, y = (start + cell * np.arange(length // cell + 2) for start, length in zip(corner, size, strict=True))
    diagonal, last = cell * math.sqrt(2), np.array([len(x) - 1, len(y) - 1])
    nodes = np.rint((segments[:, :2] - corner) / cell).astype(np.int64)
    columns, rows = nodes.clip(0, last).T
    on_grid = ((nodes >= 0) & (nodes <= last)).all(axis=1)
    if not on_grid.any():
        return segments, shapely.Polygon()
    is_empty = np.ones((len(y), len(x)), bool)
    is_empty[rows[on_grid], columns[on_grid]] = False
    apart, level = cell * distance_transform_edt(is_empty), 0.99 * least - 1.5 * diagonal
    wanted_x = (x >= bounds[0] - cell) & (x <= bounds[2] + cell)
    wanted_y = (y >= bounds[1] - cell) & (y <= bounds[3] + cell)
    is_open = (apart >= level) & wanted_y[:, None] & wanted_x
    if not is_open.any():
        return segments[:0], shapely.box(*corner, *(corner + size))
    from_open = cell * distance_transform_edt(~is_open)[rows, columns]
    lengths = np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
    return segments[from_open <= most + 1.5 * diagonal + lengths], area_between(x, y, apart, -1.0, level)
