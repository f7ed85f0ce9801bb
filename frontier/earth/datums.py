"""How well PROJ knows the shift from a system's datum to WGS 84."""

import math
from contextlib import suppress

from pyproj.exceptions import ProjError

from frontier.earth.plausibility import spread
from frontier.earth.systems import convert, coordinate_system, transformer
from frontier.model.arrays import Floats
from frontier.model.layers import DEGREES

PLACES_TRIED = 12
WGS84 = "World Geodetic System 1984"


def datum_name(crs: str) -> str:
    """The same for all systems on one datum."""
    system = coordinate_system(crs).geodetic_crs
    name = system.datum.name if system and system.datum else "an unknown datum"
    return "WGS 84" if name.startswith((WGS84, "Unknown based on WGS 84", "Unknown based on WGS84")) else name


def shift_accuracy(crs: str, lonlat: Floats) -> float:
    """The worst stated accuracy at these places, in metres. Infinite where PROJ can only ignore the shift."""
    if datum_name(crs) == datum_name(DEGREES):
        return 0.0
    way, worst = transformer(crs, DEGREES), 0.0
    for x, y in convert(spread(lonlat, PLACES_TRIED), DEGREES, crs).tolist():
        way.transform(x, y)
        used = way
        with suppress(ProjError):  # where there is only one way, PROJ does not note which it took
            used = way.get_last_used_operation()
        worst = max(worst, math.inf if "ballpark" in used.description.lower() else used.accuracy)
    return worst
