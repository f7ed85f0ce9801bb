"""Take Shapely shapes apart, and put areas together."""

import math

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, Geometries, Ints

FIRST_COLLECTION = shapely.GeometryType.MULTIPOINT  # the types from here on hold other shapes
SOME, CROWDED = 200, 12  # with more neighbours each, polygons form few clusters and very many pairs
MANY_RINGS = 2_000
AREA_TOLERANCE = 1e-6  # the share of its area that a shape may lose to rounding
SHARPEST_TIP = 2_000  # its length over its half width; a sharper one counts as a sliver


def single_parts(shapes: object) -> tuple[Geometries, Ints]:
    """The points, lines and polygons that shapes consist of, and the shape that each belongs to."""
    parts = np.atleast_1d(np.array(shapes, dtype=object))
    owners = np.arange(len(parts))
    while (shapely.get_type_id(parts) >= FIRST_COLLECTION).any():
        parts, rows = shapely.get_parts(parts, return_index=True)
        owners = owners[rows]
    present = ~shapely.is_empty(parts)
    return parts[present], owners[present]


def mended(parts: Geometries) -> tuple[Geometries, Ints]:
    """Valid single parts, and the given part that each comes from. One that collapses stays as a line."""
    return single_parts(made_valid(parts))


def made_valid(shapes: Geometries) -> Geometries:
    """The shapes, with each invalid one repaired.

    GEOS's repair by structure rests on a buffer of zero, which can drop most of a polygon. Where area went
    missing, the repair by linework takes its place.
    """
    invalid = np.flatnonzero(~shapely.is_valid(shapes))
    repaired = shapely.make_valid(shapes[invalid], method="structure")
    shrank = np.flatnonzero(shapely.area(repaired) < shapely.area(shapes[invalid]) * (1 - AREA_TOLERANCE))
    by_linework = shapely.make_valid(shapes[invalid[shrank]], method="linework")
    is_larger = shapely.area(by_linework) > shapely.area(repaired[shrank])
    repaired[shrank[is_larger]] = by_linework[is_larger]
    shapes = shapes.copy()
    shapes[invalid] = repaired
    return shapes


def densified(shapes: Geometries, step: float) -> Geometries:
    """The shapes with no edge longer than `step`. Rounding may leave a polygon invalid.

    `shapely.segmentize` repairs polygons with a buffer of zero, which can drop nearly all of a valid one that
    has a hairline spike. So it is given only their rings.
    """
    shapes = np.array(shapes, dtype=object)
    types, is_long = shapely.get_type_id(shapes), shapely.length(shapes) > step
    is_area = is_long & (shapely.get_dimensions(shapes) == 2)
    shapes[is_long & ~is_area] = shapely.segmentize(shapes[is_long & ~is_area], step)
    polygons = is_area & (types == shapely.GeometryType.POLYGON)
    if polygons.any():
        rings, owners = shapely.get_rings(shapes[polygons], return_index=True)
        shapes[polygons] = shapely.polygons(shapely.segmentize(rings, step), indices=owners)
    for k in np.flatnonzero(is_area & ~polygons):
        shapes[k] = type(shapes[k])(list(densified(shapely.get_parts(shapes[k]), step)))
    return shapes


def clipped(parts: Geometries, window: Geometry) -> tuple[Geometries, Ints, Bools]:
    """What lies in a box, as single parts with the given part of each; and which parts lie wholly in it."""
    west, south, east, north = shapely.bounds(parts).T
    left, bottom, right, top = window.bounds
    within = (west >= left) & (south >= bottom) & (east <= right) & (north <= top)
    partly = np.flatnonzero((west < right) & (south < top) & (east > left) & (north > bottom) & ~within)
    valid, origins = mended(parts[partly])
    pieces, owners = single_parts(shapely.intersection(valid, window))
    solid = shapely.get_dimensions(pieces) == shapely.get_dimensions(valid[owners])
    sources = np.concatenate([np.flatnonzero(within), partly[origins[owners[solid]]]])
    return np.concatenate([parts[within], pieces[solid]]), sources, within


def polygons_in(shapes: object) -> Geometries:
    """The single polygons among shapes."""
    parts = single_parts(shapes)[0]
    return np.compress(shapely.get_dimensions(parts) == 2, parts)


def merged(shapes: object) -> Geometry:
    """One valid area from polygons that may overlap or cross themselves."""
    return joined(polygons_in(mended(polygons_in(shapes))[0]))


def joined(polygons: Geometries) -> Geometry:
    """The union of valid polygons. Each cluster is joined alone, which is far cheaper than all at once."""
    if len(polygons) <= 1:
        return polygons[0] if len(polygons) else shapely.Polygon()
    tree, some = shapely.STRtree(polygons), polygons[:: len(polygons) // SOME + 1]
    if tree.query(some).shape[1] > CROWDED * len(some):
        return shapely.union_all(polygons)
    pairs = tree.query(polygons)
    overlaps = coo_array((np.ones(pairs.shape[1]), pairs), shape=(len(polygons), len(polygons)))
    clusters = connected_components(overlaps, directed=False)[1]
    alone = np.bincount(clusters)[clusters] == 1
    unions = [shapely.union_all(group) for group in grouped(polygons[~alone], clusters[~alone])]
    return shapely.multipolygons(polygons_in(np.concatenate([polygons[alone], unions])))


def grouped(shapes: Geometries, keys: Ints) -> list[Geometries]:
    """The shapes with each key, in order of key."""
    order = np.argsort(keys, kind="stable")
    return np.split(shapes[order], np.unique(keys[order], return_index=True)[1])[1:]


def area_of(shape: Geometry) -> Geometry:
    """The result of an overlay without the lines and points where its inputs only touched."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    return shapely.MultiPolygon(list(polygons_in(shape)))


def mitred(area: Geometry, distance: float, limit: float = 5.0) -> Geometry:
    """An area's buffer with mitred corners.

    GEOS's time is quadratic in the rings, so many go one by one. Its hairline buffers can be invalid.
    """

    def buffer(shapes: Geometries, width: float) -> Geometries:
        return made_valid(shapely.buffer(shapes, width, join_style="mitre", mitre_limit=limit))

    if not _has_many_rings(area):
        return area_of(buffer(np.array([area]), distance)[0])
    polygons = polygons_in(area)
    is_plain = shapely.get_num_interior_rings(polygons) == 0
    buffers = list(buffer(polygons[is_plain], distance))
    for polygon in polygons[~is_plain]:
        filled = shapely.polygons(shapely.get_rings(polygon))
        shell, holes = buffer(filled[:1], distance)[0], buffer(filled[1:], -distance)
        buffers.append(area_of(shell).difference(joined(polygons_in(holes))))
    parts = polygons_in(buffers)
    return joined(parts) if distance > 0 else shapely.MultiPolygon(list(parts))


def without_slivers(region: Geometry, width: float) -> Geometry:
    """A region without the strips narrower than `width` that rounding leaves where two outlines meet."""
    if region.geom_type == "MultiPolygon" and _has_many_rings(region):
        return shapely.MultiPolygon(
            list(polygons_in([without_slivers(part, width) for part in region.geoms]))
        )
    opened = mitred(mitred(region, -width / 2), width, SHARPEST_TIP)
    lost = region.difference(opened)
    if lost.is_empty:
        return region
    pieces = polygons_in(lost)
    pockets = pieces[
        shapely.area(pieces) > width * shapely.length(pieces)
    ]  # only a faulty buffer drops these
    if len(pockets):
        opened = shapely.union_all([opened, *shapely.buffer(pockets, width)])
    return area_of(region.intersection(opened))


def _has_many_rings(area: Geometry) -> bool:
    polygons = shapely.get_parts(area)
    return bool(shapely.get_num_interior_rings(polygons).sum() + len(polygons) > MANY_RINGS)


def segments_of(parts: Geometries) -> tuple[Floats, Ints]:
    """The edges of single parts as rows of (x0, y0, x1, y1), and the part of each. A point is one edge."""
    dimensions = shapely.get_dimensions(parts)
    plain = shapely.get_num_interior_rings(parts) == 0
    rings, holed = shapely.get_rings(parts[~plain], return_index=True)
    owners = np.concatenate([np.flatnonzero(plain), np.flatnonzero(~plain)[holed]])
    xy, chain = shapely.get_coordinates(np.concatenate([parts[plain], rings]), return_index=True)
    is_point = dimensions[owners[chain]] == 0
    starts = np.flatnonzero(is_point | (np.append(chain[1:], -1) == chain))
    return np.hstack([xy[starts], xy[starts + ~is_point[starts]]]), owners[chain[starts]]


def nearest_shares(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along each segment its point nearest to the origin lies, and that point's distance."""
    (x, y), (dx, dy) = starts.T, (ends - starts).T
    shares = np.minimum(np.maximum(-(x * dx + y * dy) / np.maximum(dx * dx + dy * dy, 1e-300), 0.0), 1.0)
    return shares, np.hypot(x + shares * dx, y + shares * dy)


def linked(segments: Floats) -> Geometries:
    """Lines from the runs of segments that join end to start."""
    fresh = np.append(True, (segments[1:, :2] != segments[:-1, 2:]).any(axis=1))
    firsts, line = np.flatnonzero(fresh), np.cumsum(fresh) - 1
    xy = np.insert(segments[:, 2:], firsts, segments[firsts, :2], axis=0)
    return np.asarray(shapely.linestrings(xy, indices=np.insert(line, firsts, line[firsts])))


def spans(firsts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """All numbers in ranges with these starts and lengths, and the range of each."""
    ranges = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(ranges)) - (np.cumsum(counts) - counts - firsts)[ranges], ranges


def grid_thinned(points: Floats, most: int, cell: float) -> tuple[Floats, float]:
    """At most so many points, one to a cell of this size or more, and their Hausdorff distance at most."""
    error = 0.0
    while len(points) > most:  # each grid nests in the next, so only the last one's cell counts
        column, row = np.floor(points / cell).astype(np.int64).T
        keys = (column - column.min()) * (np.ptp(row) + 1) + row - row.min()
        points, error = points[np.unique(keys, return_index=True)[1]], cell * math.sqrt(2)
        cell *= 2
    return points, error
