"""How fast a lorry goes, in km/h."""

import re
from collections.abc import Mapping
from types import MappingProxyType

from frontier.model.errors import InputError
from frontier.model.wording import named

UNKNOWN, OFF_ROAD = "unknown", "off-road"

SPEEDS: Mapping[str, float] = MappingProxyType(
    {
        "motorway": 90.0,
        "motorway_link": 50.0,
        "trunk": 80.0,
        "trunk_link": 45.0,
        "primary": 65.0,
        "primary_link": 40.0,
        "secondary": 55.0,
        "secondary_link": 35.0,
        "tertiary": 45.0,
        "tertiary_link": 30.0,
        "unclassified": 35.0,
        "residential": 30.0,
        "living_street": 10.0,
        "service": 15.0,
        UNKNOWN: 50.0,
        OFF_ROAD: 15.0,
    }
)

POSTED = re.compile(r"(\d+\.?\d*)\s*(mph|km/?h|kph)?")
KMH_PER_MPH = 1.609344
SLOWEST_POSTED, FASTEST_POSTED = 3.0, 200.0  # others, such as 0 and 999, stand for "not known"


def speed_table(changes: Mapping[str, float]) -> dict[str, float]:
    """SPEEDS with a planner's changes."""
    if unknown := [name for name in changes if name not in SPEEDS]:
        raise InputError(f"There is no road class {named(unknown)}: speeds are for {', '.join(SPEEDS)}.")
    return {**SPEEDS, **changes}


def posted_speed(text: str) -> float:
    """The limit that a `maxspeed` tag gives, or 0. Of several, the lowest counts."""
    matches = [POSTED.fullmatch(part.strip()) for part in text.split(";")]
    limits = [float(match[1]) * (KMH_PER_MPH if match[2] == "mph" else 1) for match in matches if match]
    return min((limit for limit in limits if SLOWEST_POSTED <= limit <= FASTEST_POSTED), default=0.0)
