"""What a layer's columns say about each road: OpenStreetMap's tags, Geofabrik's columns or TIGER's code."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Bools, Floats
from frontier.model.layers import Cell, Shapes
from frontier.model.wording import counted, listed, named
from frontier.travel.roads.speeds import OFF_ROAD, UNKNOWN, posted_speed

Texts = NDArray[np.object_]

NOT_ROADS = frozenset(
    [
        *("footway", "path", "pedestrian", "steps", "cycleway", "bridleway", "corridor", "elevator"),
        *("platform", "via_ferrata", "track", "busway", "bus_guideway", "raceway", "escape"),
        *("construction", "proposed", "planned", "abandoned", "disused", "razed", "no"),
        *(
            "river",
            "stream",
            "canal",
            "drain",
            "ditch",
            "rail",
            "light_rail",
            "subway",
            "tram",
            "narrow_gauge",
        ),
    ]
)
MOTORWAYS = frozenset(["motorway", "motorway_link"])
TIGER_CLASSES = {
    "s1100": "motorway",
    "s1200": "primary",
    "s1400": "residential",
    "s1630": "motorway_link",
    **dict.fromkeys(["s1640", "s1730", "s1780"], "service"),
    **dict.fromkeys(["s1500", "s1740", "s1750"], "track"),
    **dict.fromkeys(["s1710", "s1720", "s1810", "s1820", "s1830"], "path"),
}
OTHER_THEMES = ("waterway", "railway", "aerialway", "barrier", "man_made", "other_tags")
ACCESS_TAGS = ("access", "vehicle", "motor_vehicle", "motorcar", "hgv")  # each overrules those before it
CLOSED = frozenset(
    [
        "no",
        "private",
        "permit",
        "agricultural",
        "forestry",
        "military",
        "emergency",
        "psv",
        "bus",
        "residents",
    ]
)
FORWARD = frozenset(["yes", "true", "1", "y", "f", "ft"])
BACKWARD = frozenset(["-1", "reverse", "t", "tf"])
BOTH_WAYS = frozenset(["no", "false", "0", "n", "b", "reversible", "alternating"])
DENIALS = frozenset(["", "no", "false", "0", "n", "f"])
SHAPEFILE_TITLE = 10  # letters that a shapefile keeps of a column's title


@dataclass(frozen=True, eq=False)
class Ways:
    """For each shape: whether a lorry may go `forward` and `backward`, and whether it `takes_gates`.

    `speeds` are in km/h, and `posted` marks those that the layer gives.
    """

    forward: Bools
    backward: Bools
    takes_gates: Bools
    speeds: Floats
    posted: Bools
    notices: tuple[str, ...]
    warnings: tuple[str, ...]


def ways_of(layer: Shapes, speeds: Mapping[str, float]) -> Ways:
    """Read the columns. A road of which they say nothing is open both ways, and takes gates."""
    classes = _classes(layer)
    not_roads = _where(classes, lambda name: name in NOT_ROADS or name.startswith("track_"))
    not_roads |= (_tag(layer, "area") == "yes") | _is_other_theme(layer, classes)
    closed = _closed(layer) & ~not_roads
    usable = ~not_roads & ~closed
    oneway = _tag(layer, "oneway")
    circles = _where(_tag(layer, "junction"), lambda kind: kind in ("roundabout", "circular"))
    implied = (oneway == "") & (circles | _is_tagged_motorway(layer))
    only_forward = _where(oneway, FORWARD.__contains__) | implied
    only_backward = _where(oneway, BACKWARD.__contains__)
    gateless = _where(classes, MOTORWAYS.__contains__)
    for structure in ("bridge", "tunnel"):
        gateless |= ~_where(_tag(layer, structure), DENIALS.__contains__)
    posted = _each(_tag(layer, "maxspeed"), posted_speed, np.float64)
    usual = _each(classes, lambda name: speeds.get(name, speeds[UNKNOWN]), np.float64)
    usual[classes == OFF_ROAD] = speeds[UNKNOWN]
    left_out = {
        "footpaths, tracks, unbuilt or no roads": not_roads,
        "closed to lorries or the public": closed,
    }
    reasons = [f"{marks.sum():,} as {reason}" for reason, marks in left_out.items() if marks.any()]
    return Ways(
        forward=usable & ~only_backward,
        backward=usable & ~only_forward,
        takes_gates=~gateless,
        speeds=np.where(posted > 0, posted, usual),
        posted=posted > 0,
        notices=(f"Of the lines in {layer.label}, these are left out: {listed(reasons)}.",)
        if reasons
        else (),
        warnings=_doubts(layer, oneway[usable]),
    )


def _classes(layer: Shapes) -> Texts:
    classes = _each(_tag(layer, "mtfcc"), lambda code: TIGER_CLASSES.get(code, ""), object)
    for title in ("fclass", "highway"):
        names = _tag(layer, title)
        classes = np.where(names == "", classes, names)
    return classes


def _is_other_theme(layer: Shapes, classes: Texts) -> Bools:
    """The rivers, railways, fences and so on of a layer that holds all kinds of line."""
    is_other = _where(_tag(layer, "mtfcc"), lambda code: code[:1] not in ("", "s"))
    is_mixed = _cells(layer, "highway") is not None and any(
        title.lower() in OTHER_THEMES for title in layer.columns
    )
    return np.asarray(is_other | (is_mixed & (classes == "")))


def _is_tagged_motorway(layer: Shapes) -> Bools:
    """OpenStreetMap implies that a motorway is one-way, which holds if the layer kept its directions."""
    return np.asarray((_tag(layer, "highway") == "motorway") & (_cells(layer, "oneway") is not None))


def _closed(layer: Shapes) -> Bools:
    closed = np.zeros(len(layer.shapes), bool)
    for title in ACCESS_TAGS:
        values = _tag(layer, title)
        shut = _where(values, lambda text: all(part.strip() in CLOSED for part in text.split(";")))
        closed = np.where((values == "") | (values == "unknown"), closed, shut)
    return closed


def _doubts(layer: Shapes, oneway: Texts) -> tuple[str, ...]:
    """Warnings about one-way values that may have been misread."""
    found = set(oneway.tolist()) - {""}
    doubts = []
    if strange := sorted(found - FORWARD - BACKWARD - BOTH_WAYS):
        roads = counted(int(_where(oneway, set(strange).__contains__).sum()), "road")
        doubts.append(
            f"In {layer.label}, oneway is {named(strange)} for {roads}, which is read as open both ways: "
            "write yes, -1 or no."
        )
    if "f" in found and found <= {"f", "t"} and _cells(layer, "fclass") is None:
        doubts.append(
            f"In {layer.label}, oneway F is read as forward only and T as backward only, as Geofabrik has "
            "them. If they mean false and true, write no and yes."
        )
    return tuple(doubts)


def _cells(layer: Shapes, name: str) -> list[Cell] | None:
    """A tag's column, or its part of the column in which GDAL packs OpenStreetMap's other tags."""
    columns = {title.lower(): cells for title, cells in layer.columns.items()}
    for title in (name, name[:SHAPEFILE_TITLE]):
        if title in columns:
            return list(columns[title])
    if "other_tags" not in columns:
        return None
    pattern = re.compile(f'"{name}"=>"([^"]*)"')
    return [match[1] if (match := pattern.search(str(cell))) else None for cell in columns["other_tags"]]


def _tag(layer: Shapes, name: str) -> Texts:
    """A tag for each shape in lower case, empty where there is none."""
    cells = _cells(layer, name)
    if cells is None:
        return np.full(len(layer.shapes), "", object)
    return _each(np.array(cells, object), _text, object)


def _text(cell: Cell) -> str:
    if cell is None or cell != cell:
        return ""
    return f"{cell:g}" if isinstance(cell, float) else str(cell).strip().lower()


def _each(values: Texts, meaning: Callable[[Any], object], dtype: type) -> NDArray[Any]:
    """The meaning of each value, worked out once for each that differs."""
    listing = values.tolist()
    meanings = {value: meaning(value) for value in set(listing)}
    return np.array([meanings[value] for value in listing], dtype)


def _where(values: Texts, test: Callable[[str], bool]) -> Bools:
    return _each(values, test, bool)
