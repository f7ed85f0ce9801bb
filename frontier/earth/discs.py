"""Geodesic discs, and the local projection that suits one."""

import math

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.limits import MAX_DISTORTION
from frontier.model.projection import EARTH_RADIUS, ELLIPSOID, LocalProjection, stereographic

Disc = tuple[float, float, float]  # longitude, latitude, radius in metres


def enclosing_disc(lonlat: Floats) -> Disc:
    """A near-smallest disc around points, wherever they lie on the globe."""
    lon, lat = np.radians(lonlat).T
    x, y, z = (np.cos(lat) * np.cos(lon)).sum(), (np.cos(lat) * np.sin(lon)).sum(), np.sin(lat).sum()
    centre = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
    bearing, metres = _bearings(centre, lonlat)
    around = np.column_stack([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))]) * metres[:, None]
    smallest = shapely.minimum_bounding_circle(convex_hull(around))
    if not smallest.is_empty:
        east, north = smallest.centroid.coords[0]
        centre = ELLIPSOID.fwd(*centre, math.degrees(math.atan2(east, north)), math.hypot(east, north))[:2]
    centre = round(centre[0], 6), round(centre[1], 6)
    return *centre, float(_bearings(centre, lonlat)[1].max())


def fit_projection(disc: Disc, units: str) -> LocalProjection:
    """The map of a disc, scaled so that no distance on it exceeds the one on the ground."""
    lon, lat, radius = disc
    radius = radius * 1.001 + 1.0
    if radius > 2 * EARTH_RADIUS * math.atan(math.sqrt(MAX_DISTORTION)):
        raise InputError(
            f"The data spans about {2 * radius / 1000:,.0f} km, too much of the globe for one flat map: "
            "study a smaller area, or look for a misplaced point."
        )
    bearing, metres_out = np.meshgrid(np.arange(0.0, 360.0, 2.0), np.linspace(0.0, 1.0, 21) ** 2 * radius)
    rings = ELLIPSOID.fwd(
        np.full(metres_out.size, lon), np.full(metres_out.size, lat), bearing.ravel(), metres_out.ravel()
    )
    scales = stereographic(lon, lat, 1.0).get_factors(rings[0], np.clip(rings[1], -89.999, 89.999))
    least, most = float(np.min(scales.parallel_scale)), float(np.max(scales.parallel_scale))
    slack = 1e-7 + 1e-3 * (most - least)  # for the scale between the samples
    return LocalProjection(lon, lat, radius, 1 / (most + slack), (least - slack) / (most + slack), units)


def convex_hull(xy: Floats) -> Geometry:
    """The hull of one or more points."""
    return shapely.linestrings(np.vstack([xy, xy[:1]])).convex_hull


def disc_boundary(disc: Disc) -> Floats:
    """Longitudes and latitudes around the edge of a disc."""
    lon, lat, radius = disc
    return circles(np.array([[lon, lat]]), radius, 720).reshape(-1, 2)


def circles(lonlat: Floats, metres: float, count: int) -> Floats:
    """For each place, `count` points at a geodesic distance from it, clockwise from north."""
    lon, lat = np.repeat(lonlat, count, axis=0).T
    bearings = np.tile(np.arange(count) * (360 / count), len(lonlat))
    ends = ELLIPSOID.fwd(lon, lat, bearings, np.full(len(lon), metres))
    return np.column_stack(ends[:2]).reshape(len(lonlat), count, 2)


def metres_from(disc: Disc, lonlat: Floats) -> Floats:
    """How far points are from a disc's centre."""
    return _bearings(disc[:2], lonlat)[1]


def _bearings(centre: tuple[float, float], lonlat: Floats) -> tuple[Floats, Floats]:
    lon, lat = (np.full(len(lonlat), value) for value in centre)
    bearing, _, metres = ELLIPSOID.inv(lon, lat, lonlat[:, 0], lonlat[:, 1])
    return np.atleast_1d(bearing), np.atleast_1d(metres)
