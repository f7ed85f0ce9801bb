"""The flat map on which data on the earth is solved, and the way back to the ground."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import CRS, Geod, Proj, Transformer
from pyproj.exceptions import ProjError

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES

METRES = {"km": 1000.0, "mi": 1609.344, "m": 1.0}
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


@lru_cache(maxsize=64)
def coordinate_system(code: str) -> CRS:
    """The coordinate system that a user or a file named."""
    try:
        system = CRS.from_user_input(code)
    except ProjError as error:
        raise InputError(
            f"'{code}' is not a known coordinate system; give a code like EPSG:26916."
        ) from error
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"'{system.name}' is not a coordinate system for maps of the earth.")
    return system


def from_degrees(lonlat: Floats, target: str) -> Floats:
    """Coordinates that `convert` turns back into these longitudes and latitudes.

    PROJ may choose another datum shift for the way back, metres apart, so the first result is corrected.
    """
    xy = first = convert(lonlat, DEGREES, target)
    for _ in range(0 if target == DEGREES else 3):
        xy = xy + (first - convert(convert(xy, target), DEGREES, target))
    return xy


def convert(xy: Floats, source: str, target: str = DEGREES) -> Floats:
    """Coordinates in another system, longitude or easting first. Those that do not fit are infinite."""
    if source == target:
        return xy
    return np.column_stack(_transformer(source, target).transform(xy[:, 0], xy[:, 1]))


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> Transformer:
    start, end = coordinate_system(source), coordinate_system(target)
    try:
        return Transformer.from_crs(start, end, always_xy=True)
    except ProjError as error:
        raise InputError(f"Coordinates in '{start.name}' cannot be converted to '{end.name}'.") from error
