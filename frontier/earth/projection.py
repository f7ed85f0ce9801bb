"""Choose the flat map for a study area, and put polygons on it."""

import math

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.systems import convert, coordinate_system
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.frame import ELLIPSOID, Frame, stereographic
from frontier.model.layers import DEGREES, Areas
from frontier.model.limits import MAX_DISTORTION, MAX_VERTICES
from frontier.model.units import METRES

EARTH_RADIUS = 6_335_000.0  # the least radius of curvature, so that angles derived from it are never short
TURNS = (-720.0, -360.0, 0.0, 360.0, 720.0)
DEGREE_STEP = 0.02
METRE_STEP = 200.0
LEAST_MARGIN = 0.02  # metres; covers bending over METRE_STEP and the round trip through another datum

Disc = tuple[float, float, float]  # longitude, latitude, radius in metres


def enclosing_disc(lonlat: Floats) -> Disc:
    """A near-smallest disc around points, wherever they lie on the globe."""
    lon, lat = np.radians(lonlat).T
    x, y, z = (np.cos(lat) * np.cos(lon)).sum(), (np.cos(lat) * np.sin(lon)).sum(), np.sin(lat).sum()
    centre = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
    bearing, metres = _bearings(centre, lonlat)
    around = np.column_stack([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))]) * metres[:, None]
    circle = shapely.minimum_bounding_circle(convex_hull(around))
    if not circle.is_empty:
        east, north = circle.centroid.coords[0]
        centre = ELLIPSOID.fwd(*centre, math.degrees(math.atan2(east, north)), math.hypot(east, north))[:2]
    centre = round(centre[0], 6), round(centre[1], 6)
    return *centre, float(_bearings(centre, lonlat)[1].max())


def fit_frame(disc: Disc, units: str) -> Frame:
    """The map of a disc, scaled so that no distance on it exceeds the one on the ground."""
    lon, lat, radius = disc
    radius = radius * 1.001 + 1.0
    if radius > 2 * EARTH_RADIUS * math.atan(math.sqrt(MAX_DISTORTION)):
        raise InputError(
            f"The data spans about {2 * radius / 1000:,.0f} km, too much of the globe for one flat map: "
            "study a smaller area, or look for a misplaced point."
        )
    bearing, reach = np.meshgrid(np.arange(0.0, 360.0, 2.0), np.linspace(0.0, 1.0, 21) ** 2 * radius)
    rings = ELLIPSOID.fwd(np.full(reach.size, lon), np.full(reach.size, lat), bearing.ravel(), reach.ravel())
    scales = stereographic(lon, lat, 1.0).get_factors(rings[0], np.clip(rings[1], -89.999, 89.999))
    least, most = float(np.min(scales.parallel_scale)), float(np.max(scales.parallel_scale))
    slack = 1e-7 + 1e-3 * (most - least)  # for the scale between the samples
    return Frame(lon, lat, radius, 1 / (most + slack), (least - slack) / (most + slack), units)


def convex_hull(xy: Floats) -> Geometry:
    """The hull of one or more points."""
    return shapely.linestrings(np.vstack([xy, xy[:1]])).convex_hull


def merged(shapes: object) -> Geometry:
    """One valid area from polygons that may overlap or cross themselves."""
    valid = shapely.make_valid(shapely.get_parts(shapes), method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.get_parts(valid))
    polygons = parts[shapely.get_dimensions(parts) == 2]
    return shapely.union_all(polygons) if len(polygons) else shapely.Polygon()


def in_degrees(areas: Areas, crs: str, disc: Disc) -> tuple[Geometry, bool]:
    """The part of `areas` near a disc, in longitude and latitude, and whether anything was cut off."""
    parts = shapely.get_parts(np.array(areas.shapes, dtype=object))
    system = coordinate_system(crs)
    if system.is_projected:
        step = METRE_STEP / system.axis_info[0].unit_conversion_factor
        if not shapely.length(parts).sum() / step <= MAX_VERTICES:
            raise InputError(f"The outlines in {areas.label} are too long: clip them to the study area.")
        parts = shapely.segmentize(merged(parts), step)
    parts = shapely.get_parts(shapely.transform(parts, lambda xy: convert(xy, crs, DEGREES)))
    if not (np.abs(shapely.get_coordinates(parts)) <= (540, 90.001)).all():
        raise InputError(f"The coordinates in {areas.label} do not fit its system, {system.name}.")
    parts = np.array([_unwrapped(part) for part in parts], dtype=object)
    window = _window(disc)
    reached = [shapely.intersects(shapely.envelope(parts), _shifted(window, -turn)) for turn in TURNS]
    near = merged(parts[np.any(reached, axis=0)])
    copies = [_shifted(near, turn) for turn, touching in zip(TURNS, reached, strict=True) if touching.any()]
    kept = merged([copy.intersection(window) for copy in copies] or near)
    cut = not np.any(reached, axis=0).all() or kept.area < 0.999 * near.area
    return shapely.segmentize(kept, DEGREE_STEP), cut


def crosses_date_line(polygon: Geometry) -> bool:
    """Whether a polygon in degrees is read as running across the 180th meridian."""
    west, _, east, _ = polygon.bounds
    return east - west > 270 and any(
        _jumps(shapely.get_coordinates(ring)).any() for ring in shapely.get_rings(polygon)
    )


def without_slivers(region: Geometry, width: float) -> Geometry:
    """A region without the strips narrower than `width` that rounding leaves where two outlines meet."""
    solid = region.buffer(-width / 2, join_style="mitre").buffer(width, join_style="mitre")
    return region if solid.covers(region) else merged(region.intersection(solid))


def flattened(area: Geometry, frame: Frame) -> tuple[Geometry, float]:
    """An area in degrees on the flat map, and how far its outline there can be from the true one."""
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    edge = ring[1:] == ring[:-1]
    starts, ends = frame.flatten(corners[:-1][edge]), frame.flatten(corners[1:][edge])
    middles = frame.flatten((corners[:-1][edge] + corners[1:][edge]) / 2)
    bend = np.hypot(*(middles - (starts + ends) / 2).T).max(initial=0.0)
    return merged(shapely.transform(area, frame.flatten)), 1.5 * bend + LEAST_MARGIN / METRES[frame.units]


def _bearings(centre: tuple[float, float], lonlat: Floats) -> tuple[Floats, Floats]:
    lon, lat = (np.full(len(lonlat), value) for value in centre)
    bearing, _, metres = ELLIPSOID.inv(lon, lat, lonlat[:, 0], lonlat[:, 1])
    return np.atleast_1d(bearing), np.atleast_1d(metres)


def _window(disc: Disc) -> Geometry:
    """A box of longitudes and latitudes around a disc. It may reach past the 180th meridian."""
    lon, lat, radius = disc
    angle = math.degrees(radius / EARTH_RADIUS) + 1e-6
    spread = 180.0
    if abs(lat) + angle < 90:
        spread = math.degrees(math.asin(math.sin(math.radians(angle)) / math.cos(math.radians(lat))))
    return shapely.box(lon - spread, max(lat - angle, -90), lon + spread, min(lat + angle, 90))


def _shifted(shape: Geometry, east: float) -> Geometry:
    return shapely.transform(shape, lambda xy: xy + np.array([east, 0.0]))


def _unwrapped(polygon: Geometry) -> Geometry:
    """A polygon whose longitudes run on past 180 where its rings cross that meridian."""
    if not crosses_date_line(polygon):
        return polygon
    shell, *holes = (merged(_unwrapped_ring(ring)) for ring in shapely.get_rings(polygon))
    return shell.difference(
        merged([_shifted(hole, turn) for hole in holes for turn in TURNS] or shapely.Polygon())
    )


def _unwrapped_ring(ring: Geometry) -> Geometry:
    """The area inside a ring. One that goes round the globe is closed through the nearer pole."""
    xy = shapely.get_coordinates(ring)
    jumps = _jumps(xy)
    xy[1:, 0] -= 360 * np.cumsum(jumps)
    if jumps.sum():
        pole = math.copysign(90, xy[:, 1].mean())
        xy = np.vstack([xy, [[xy[-1, 0], pole], [xy[0, 0], pole]]])
    return shapely.Polygon(xy)


def _jumps(xy: Floats) -> Floats:
    """+1 or -1 for each edge that is far shorter across the 180th meridian, unless it spans the whole map."""
    steps = np.diff(xy[:, 0])
    return np.where((np.abs(steps) > 270) & (np.abs(steps) < 360 - 1e-9), np.sign(steps), 0.0)
