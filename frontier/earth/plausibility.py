"""Whether numbers suit the coordinate system that they are said to be in, or the lack of one."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from frontier.earth.systems import convert, coordinate_system
from frontier.model.arrays import Floats

METRES_A_DEGREE = 111_200.0
FAR_OUTSIDE = 150_000.0  # metres beyond an area of use
FAR_OUTSIDE_A_ZONE = 1_300_000.0  # countries stretch one UTM zone over all their land: Spain to the Canaries
LARGEST_EXERCISE = 10_000  # a bare coordinate beyond this is taken to come from a map
LEAST_NORTHING = 100_000


def is_far_outside(xy: Floats, crs: str) -> bool:
    """Whether most points lie well beyond where their system is used."""
    is_zone = "utm" in coordinate_system(crs).name.lower()
    return (metres_outside(xy, crs) or 0.0) > (FAR_OUTSIDE_A_ZONE if is_zone else FAR_OUTSIDE)


def metres_outside(xy: Floats, crs: str) -> float | None:
    """How far the typical point lies outside its system's area of use. None if that area is not known."""
    bounds = _area_of_use(crs)
    if bounds is None or not len(xy):
        return None
    west, south, east, north = bounds
    sample = spread(xy)
    lonlat = convert(sample, crs)
    on_earth = np.asarray((np.abs(lonlat) <= (540, 90.001)).all(axis=1))
    lon, lat = np.where(on_earth[:, None], lonlat, 0).T
    width = east - west if east > west else east - west + 360
    from_middle = np.abs((lon - west - width / 2 + 180) % 360 - 180)
    across = np.maximum(from_middle - width / 2, 0) * np.cos(np.radians(np.clip(lat, south, north)))
    up = np.maximum(np.maximum(south - lat, lat - north), 0)
    metres = np.where(on_earth, np.hypot(across, up) * METRES_A_DEGREE, np.inf)
    return float(np.sort(metres)[(len(metres) - 1) // 2])


def spread(rows: NDArray[Any], most: int = 200) -> NDArray[Any]:
    """At most so many of the rows, from all along the array."""
    return rows[:: len(rows) // most + 1]


@lru_cache(maxsize=64)
def _area_of_use(crs: str) -> tuple[float, float, float, float] | None:
    """A .prj file gives no area, but the registered system that it describes has one."""
    system = coordinate_system(crs)
    if system.area_of_use is None and (code := system.to_authority()):
        system = CRS.from_authority(*code)
    return system.area_of_use.bounds if system.area_of_use else None


def lists_north_first(crs: str) -> bool:
    """Whether a projected system's own first axis is the northing, and might therefore be called x."""
    system = coordinate_system(crs)
    first, second = system.axis_info[:2]
    is_north_first = (first.direction, second.direction) == ("north", "east")
    return bool(system.is_projected and is_north_first and second.abbrev.upper() != "X")


def looks_like_degrees(xy: Floats, crs: str) -> bool:
    """Whether numbers that are said to be metres or feet have the size and the decimals of degrees."""
    system = coordinate_system(crs)
    if not system.is_projected or system.axis_info[0].unit_conversion_factor > 1 or not len(xy):
        return False
    is_site_grid = _area_of_use(crs) is None and _starts_at_origin(xy)
    return bool((np.abs(xy) <= (360, 90)).all() and (xy % 1).any() and not is_site_grid)


def looks_surveyed(xy: Floats) -> bool:
    """Whether numbers lie as far from their origin as those of a national grid do."""
    return bool(np.abs(xy).min(axis=0).max() > LEAST_NORTHING and not _starts_at_origin(xy))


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
