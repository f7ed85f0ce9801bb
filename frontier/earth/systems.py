"""Coordinate systems: converting between them, and agreeing on one for a layer that names none."""

from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Points, Shapes

METRES_A_DEGREE = 111_200.0
LARGEST_EXERCISE = 10_000  # a bare coordinate beyond this is taken to come from a map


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
                f"communities ({name}): save it with its system, or in longitude and latitude."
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


def metres_outside(xy: Floats, crs: str) -> float | None:
    """How far the typical point lies outside its system's area of use. None if that area is not known."""
    bounds = _area_of_use(crs)
    if bounds is None or not len(xy):
        return None
    west, south, east, north = bounds
    sample = spread(xy)
    lonlat = convert(sample, crs)
    on_earth = (np.abs(lonlat) <= (540, 90.001)).all(axis=1)
    lon, lat = np.where(on_earth[:, None], lonlat, 0).T
    width = east - west if east > west else east - west + 360
    from_middle = np.abs((lon - west - width / 2 + 180) % 360 - 180)
    across = np.maximum(from_middle - width / 2, 0) * np.cos(np.radians(np.clip(lat, south, north)))
    up = np.maximum(np.maximum(south - lat, lat - north), 0)
    metres = np.where(on_earth, np.hypot(across, up) * METRES_A_DEGREE, np.inf)
    return float(np.sort(metres)[(len(metres) - 1) // 2])


def spread(xy: Floats, most: int = 200) -> Floats:
    """At most so many of the rows, from all along the array."""
    return xy[:: max(1, -(-len(xy) // most))]


@lru_cache(maxsize=64)
def _area_of_use(crs: str) -> tuple[float, float, float, float] | None:
    """A .prj file gives no area, but the registered system that it describes has one."""
    system = coordinate_system(crs)
    if system.area_of_use is None and (code := system.to_authority()):
        system = CRS.from_authority(*code)
    return system.area_of_use.bounds if system.area_of_use else None


def lists_north_first(crs: str) -> bool:
    """Whether a projected system's own first axis is the northing."""
    system = coordinate_system(crs)
    first, second = system.axis_info[:2]
    return bool(system.is_projected and first.direction == "north" and second.direction == "east")


def looks_like_degrees(xy: Floats, crs: str) -> bool:
    """Whether numbers that are said to be metres or feet have the size and the decimals of degrees."""
    system = coordinate_system(crs)
    if not system.is_projected or system.axis_info[0].unit_conversion_factor > 1 or not len(xy):
        return False
    is_site_grid = _area_of_use(crs) is None and _starts_at_origin(xy)
    return bool((np.abs(xy) <= (360, 90)).all() and (xy % 1).any() and not is_site_grid)


def unknown_unit(xy: Floats, label: str) -> list[str]:
    """A warning for bare x and y that look like places on a map, and not like an exercise in a square."""
    size = float(np.abs(xy).max())
    is_exercise = size <= 10 or not (xy % 1).any() or _starts_at_origin(xy)
    if size <= LARGEST_EXERCISE and is_exercise:
        return []
    guess = "degrees" if size <= 360 else "metres or feet"
    return [
        f"The x and y of {label} have no known unit, so D and all distances are in their own, which may be "
        f"{guess}. Name their coordinate system (--crs) to work in km or miles."
    ]


def _starts_at_origin(xy: Floats) -> bool:
    return bool(np.abs(xy).min(axis=0).max() <= np.ptp(xy, axis=0).max())


def _nearby(xy: Floats, others: Floats) -> bool:
    """Whether two sets of numbers could be coordinates in one system."""
    low, high = others.min(axis=0), others.max(axis=0)
    reach = float((high - low).max()) or float(np.abs(high).max()) / 10
    close = (xy.min(axis=0) <= high + reach).all() and (xy.max(axis=0) >= low - reach).all()
    degrees_beside_metres = np.abs(xy).max() <= 360 and np.abs(others).max() > 10_000
    return bool(close and not degrees_beside_metres)
