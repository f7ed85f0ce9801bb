"""How fast a lorry goes, in km/h."""

import re
from collections.abc import Mapping
from types import MappingProxyType

from frontier.model.errors import InputError
from frontier.model.wording import named

UNKNOWN, OFF_ROAD, TOP = "unknown", "off-road", "max"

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
        TOP: 90.0,
    }
)

POSTED = re.compile(r"(\d+\.?\d*)\s*(mph|km/?h|kph)?")
ZONE = re.compile(r"([a-z]{2})(?:-[a-z]+)?:([a-z_]+):?(\d*)")
ZONES = {"urban": 50.0, "rural": 90.0, "motorway": 120.0, "living_street": 10.0, "bicycle_road": 30.0}
NATIONAL_ZONES = {
    **{(country, "urban"): 60.0 for country in ("ru", "by")},
    **{(country, "rural"): 80.0 for country in ("ch", "dk", "fi", "fr", "li", "nl", "no")},
    **{(country, "rural"): 100.0 for country in ("at", "de")},
    ("se", "rural"): 70.0,
    ("gb", "nsl_restricted"): 48.28032,
}
WALKING = 7.0
KMH_PER_MPH = 1.609344
SLOWEST_POSTED, FASTEST_POSTED = 3.0, 200.0  # others, such as 0 and 999, stand for "not known"


def speed_table(changes: Mapping[str, float]) -> dict[str, float]:
    """SPEEDS with a planner's changes."""
    if unknown := [name for name in changes if name not in SPEEDS]:
        raise InputError(f"There is no road class {named(unknown)}: speeds are for {', '.join(SPEEDS)}.")
    return {**SPEEDS, **changes}


def posted_speed(text: str, unit: str = "kmh") -> float:
    """The limit that a `maxspeed` tag gives, or 0. Of several, the lowest counts. Bare ones are in `unit`."""
    limits = (_limit(part.strip(), unit) for part in re.split("[;|]", text))
    return min((limit for limit in limits if SLOWEST_POSTED <= limit <= FASTEST_POSTED), default=0.0)


def _limit(text: str, unit: str) -> float:
    if posted := POSTED.fullmatch(text):
        return float(posted[1]) * (KMH_PER_MPH if (posted[2] or unit) == "mph" else 1)
    if zone := ZONE.fullmatch(text):
        country, kind, number = zone.groups()
        if number:
            return _limit(number, "mph" if country in ("gb", "uk", "us") else "kmh")
        return NATIONAL_ZONES.get((country, kind), ZONES.get(kind, 0.0))
    return WALKING if text == "walk" else 0.0
