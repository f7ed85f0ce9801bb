"""Coordinate systems: converting between them, and agreeing on one for a layer that names none."""

from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points, Shapes


@lru_cache(maxsize=64)
def coordinate_system(code: str) -> CRS:
    """The coordinate system that a user or a file named."""
    try:
        system = CRS.from_user_input(str(code))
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
    return np.column_stack(transformer(source, target).transform(xy[:, 0], xy[:, 1]))


@lru_cache(maxsize=64)
def transformer(source: str, target: str) -> Transformer:
    """PROJ's way between two systems, longitude or easting first."""
    start, end = coordinate_system(source), coordinate_system(target)
    try:
        return Transformer.from_crs(start, end, always_xy=True)
    except ProjError as error:
        raise InputError(f"Coordinates in '{start.name}' cannot be converted to '{end.name}'.") from error


def layer_system(layer: Points | Shapes, label: str, communities: Points) -> tuple[str | None, list[str]]:
    """The system to read a layer in, and a notice when one side named none and it had to be assumed."""
    if (layer.crs is None) == (communities.crs is None):
        return layer.crs, []
    xy = layer.xy if isinstance(layer, Points) else shapely.get_coordinates(list(layer.shapes))
    if len(xy) == 0:
        return communities.crs, []
    if communities.crs is not None:
        name = coordinate_system(communities.crs).name
        if not _nearby(xy, communities.xy):
            raise InputError(
                f"No coordinate system is named in {label}, and its numbers do not fit that of the "
                f"communities ({name}): add its own to its name, as in ::--crs=27700."
            )
        return communities.crs, [f"No coordinate system is named in {label}, so it is read as {name}."]
    name = coordinate_system(str(layer.crs)).name
    fix = "name their system (--crs), or choose longitude and latitude columns (--lon, --lat)"
    if not _nearby(xy, communities.xy):
        raise InputError(f"The communities' x and y have no known system, but {label} is in {name}: {fix}.")
    return None, [
        f"The communities' x and y have no known system, so {label} ({name}) is read as plain x and y "
        f"too. If they are places on the earth, {fix}."
    ]


def to_degrees(points: Points, crs: str, label: str) -> Floats:
    """WGS84 longitudes and latitudes of points."""
    name = coordinate_system(crs).name
    lonlat = convert(points.xy, crs)
    astray = ~(np.abs(lonlat) <= (360, 90)).all(axis=1)
    if astray.any():
        index = int(np.argmax(astray))
        x, y = points.xy[index]
        raise InputError(f"In {label}, {points.name(index)} at ({x:g}, {y:g}) is no place in {name}.")
    return lonlat


def _nearby(xy: Floats, others: Floats) -> bool:
    """Whether two sets of numbers could be coordinates in one system."""
    low, high = others.min(axis=0), others.max(axis=0)
    span = float((high - low).max()) or float(np.abs(high).max()) / 10
    close = (xy.min(axis=0) <= high + span).all() and (xy.max(axis=0) >= low - span).all()
    degrees_beside_metres = np.abs(xy).max() <= 360 and np.abs(others).max() > 10_000
    return bool(close and not degrees_beside_metres)
