"""Kinds of road, by the names of OpenStreetMap, as agencies and TIGER spell them."""

import re

NO_ROAD = "no"
MOTORWAYS = ("motorway", "motorway_link")
_NOT_ROADS = re.compile(
    r"(foot|walk|cycle|bike|bridle|bus|race|rail|tram|stair|path)(way|path|road)?s?|(side|board|cross)?walks?"
    r"|trails?|tracks?|steps|pedestrian|bicycle|corridor|elevator|platform|ferrata|escape|ferry|subway|gauge"
    r"|construction|proposed|planned|unbuilt|abandoned|disused|razed|vacated"
    r"|river|stream|canal|drain|ditch|fu(ss|ß)weg|radweg|pfad|treppe|fähre|sentier|escalier|sendero|voetpad"
)
_SYNONYMS = {
    "ramp": "motorway_link",
    **dict.fromkeys(["freeway", "interstate", "autobahn", "autoroute", "autopista"], "motorway"),
    "expressway": "trunk",
    "arterial": "primary",
    "collector": "tertiary",
    "local": "residential",
    "alley": "service",
}
_TIGER = {
    "s1100": "motorway",
    "s1200": "primary",
    "s1400": "residential",
    "s1630": "motorway_link",
    **dict.fromkeys(["s1640", "s1730", "s1780"], "service"),
    **dict.fromkeys(["s1500", "s1740", "s1750", "s1710", "s1720", "s1810", "s1820", "s1830"], NO_ROAD),
}
_TIGER_CODE = re.compile(r"[a-z]\d{4}")


def road_class(value: str) -> str:
    """The class that a cell stands for. Of a list the first counts, unless any is no road."""
    if _TIGER_CODE.fullmatch(value):
        return _TIGER.get(value, value if value.startswith("s") else NO_ROAD)
    words = re.findall(r"[^\W\d_]+", value)
    if any(map(_NOT_ROADS.fullmatch, words)):
        return NO_ROAD
    first = re.split("[|;]", value)[0].strip().replace(" ", "_")
    return next((_SYNONYMS[word] for word in _SYNONYMS if word in words), first)
