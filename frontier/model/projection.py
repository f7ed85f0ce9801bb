"""The map on which data on the earth is solved, and the way back to the ground."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import Geod, Proj

from frontier.model.arrays import Floats
from frontier.model.units import METRES

ELLIPSOID = Geod(ellps="WGS84")
EARTH_RADIUS = 6_335_000.0  # the least radius of curvature, so that angles derived from it are never short
FLATTENING_SLOPE = 0.005  # the most that the ellipsoid adds to the change of scale over one radian
DEEPEST_DIP = 2e-5  # the share by which the scale outside a small disc can be below the least inside it


@dataclass(frozen=True)
class LocalProjection:
    """A stereographic map of the disc of `radius` metres around (`lon`, `lat`), in `units`.

    Inside that disc, `shrink` x ground distance <= map distance <= ground distance.
    """

    lon: float
    lat: float
    radius: float
    scale: float
    shrink: float
    units: str

    @property
    def distortion(self) -> float:
        """The largest share by which a ground distance exceeds its length on the map."""
        return 1 / self.shrink - 1

    def drift(self, length: Floats, beyond: float = 0.0) -> Floats:
        """The largest factor by which the scale changes along a length, up to `beyond` outside the disc."""
        angle = min((self.radius + beyond * METRES[self.units]) / EARTH_RADIUS, math.pi / 1.5)
        slope = (math.tan(angle / 2) + FLATTENING_SLOPE) / EARTH_RADIUS
        return np.exp(np.minimum(slope * length * METRES[self.units], 10.0))

    def stretch(self, beyond: float) -> float:
        """The largest ratio of a map distance to the one on the ground, up to `beyond` outside the disc."""
        return float(self.drift(np.array(beyond), beyond))

    def scales(self, projected: Floats) -> Floats:
        """The ratio of map to ground distances at points of the map."""
        lon, lat = self.unproject(projected).T
        factors = stereographic(self.lon, self.lat, self.scale).get_factors(lon, lat.clip(-89.999, 89.999))
        return np.asarray(factors.parallel_scale, dtype=np.float64).reshape(-1)

    def project(self, lonlat: Floats) -> Floats:
        """Map coordinates of longitudes and latitudes."""
        x, y = stereographic(self.lon, self.lat, self.scale)(lonlat[:, 0], lonlat[:, 1])
        return np.column_stack([x / METRES[self.units], y / METRES[self.units]])

    def unproject(self, projected: Floats) -> Floats:
        """Longitudes and latitudes of map coordinates."""
        x, y = projected.T * METRES[self.units]
        return np.column_stack(stereographic(self.lon, self.lat, self.scale)(x, y, inverse=True))

    def distances(self, origins: Floats, ends: Floats) -> Floats:
        """Distances on the WGS84 ellipsoid between matching rows of longitudes and latitudes."""
        metres = ELLIPSOID.inv(origins[:, 0], origins[:, 1], ends[:, 0], ends[:, 1])[2]
        return np.asarray(metres, dtype=np.float64).reshape(-1) / METRES[self.units]

    def offsets(self, origins: Floats, ends: Floats) -> Floats:
        """How far east and north each end lies of its origin, true in distance and in bearing."""
        bearing, _, metres = ELLIPSOID.inv(origins[:, 0], origins[:, 1], ends[:, 0], ends[:, 1])
        angle, length = np.radians(bearing), np.asarray(metres) / METRES[self.units]
        return np.column_stack([length * np.sin(angle), length * np.cos(angle)])


@lru_cache(maxsize=64)
def stereographic(lon: float, lat: float, scale: float) -> Proj:
    """The conformal projection centred on a point, with `scale` at that point."""
    return Proj(proj="stere", lon_0=lon, lat_0=lat, k_0=scale, ellps="WGS84")
