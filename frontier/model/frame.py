"""The flat map on which data on the earth is solved, and the way back to the ground."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import Geod, Proj

from frontier.model.arrays import Floats
from frontier.model.units import METRES

ELLIPSOID = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Frame:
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

    def flatten(self, lonlat: Floats) -> Floats:
        """Map coordinates of longitudes and latitudes."""
        x, y = stereographic(self.lon, self.lat, self.scale)(lonlat[:, 0], lonlat[:, 1])
        return np.column_stack([x / METRES[self.units], y / METRES[self.units]])

    def unflatten(self, flat: Floats) -> Floats:
        """Longitudes and latitudes of map coordinates."""
        x, y = flat.T * METRES[self.units]
        return np.column_stack(stereographic(self.lon, self.lat, self.scale)(x, y, inverse=True))

    def distances(self, origins: Floats, ends: Floats) -> Floats:
        """Distances on the WGS84 ellipsoid between matching rows of longitudes and latitudes."""
        metres = ELLIPSOID.inv(origins[:, 0], origins[:, 1], ends[:, 0], ends[:, 1])[2]
        return np.asarray(metres, dtype=np.float64).reshape(-1) / METRES[self.units]


@lru_cache(maxsize=64)
def stereographic(lon: float, lat: float, scale: float) -> Proj:
    """The conformal projection centred on a point, with `scale` at that point."""
    return Proj(proj="stere", lon_0=lon, lat_0=lat, k_0=scale, ellps="WGS84")
