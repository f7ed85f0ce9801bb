"""What a layer's columns say about each road: OpenStreetMap's tags, an agency's columns or TIGER's code."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Bools, Floats
from frontier.model.layers import Shapes
from frontier.model.roads import ACCESS_TAGS, BLOCKED_AT, RoadLayer, bare_title, closes, end_column
from frontier.model.wording import listed, quoted
from frontier.travel.roads.classes import MOTORWAYS, NO_ROAD, road_class
from frontier.travel.roads.columns import Tag, chosen, column, tag
from frontier.travel.roads.directions import BACKWARD, FORWARD, closed_both_ways, direction_doubts, going
from frontier.travel.roads.speeds import OFF_ROAD, TOP, UNKNOWN, posted_speed

OTHER_THEMES = ("waterway", "railway", "aerialway", "barrier", "man_made", "other_tags")
HIGHEST_LEVEL = 9  # a column that was not chosen and has larger numbers holds heights
DENIALS = ("", "no", "none", "false", "0", "n", "f")
WEIGHT_TAGS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
TONNES = {"": 1.0, "t": 1.0, "kg": 1e-3, "st": 0.90718474, "lt": 1.0160469, "lbs": 4.5359237e-4}
_WEIGHT = re.compile(r"(\d+\.?\d*) ?(t|kg|st|lt|lbs|)(?:on(?:ne)?s?)?")
_DELIVERIES = ("delivery", "destination")
_EXEMPTION = re.compile(r"\bnone *@[^@]*\b(?:delivery|destination)\b")

Texts = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Ways:
    """For each shape: whether a lorry may go `forward` and `backward`, and whether it `takes_gates`.

    `speeds` are in km/h, forward and backward, and `posted` marks the shapes for which the layer gives one.
    `levels` has a column for the level of each line, or two for those of its ends, and NaN for any level.
    `off_ground` are bridges, tunnels and the like. `blocked` lists a shape's vertices that no lorry can pass.
    """

    forward: Bools
    backward: Bools
    takes_gates: Bools
    speeds: Floats
    posted: Bools
    levels: Floats
    off_ground: Bools
    blocked: dict[int, list[int]]
    notices: tuple[str, ...]
    warnings: tuple[str, ...]


def ways_of(shapes: Shapes, speeds: Mapping[str, float], lorry_weight: float | None = None) -> Ways:
    """Read the columns. A road of which they say nothing is open both ways, and takes gates."""
    layer = RoadLayer.of(shapes)
    kinds, oneway = chosen(layer, "class_column"), chosen(layer, "oneway_column", "oneway")
    classes = kinds.map(road_class, object)
    usable, notices = _usable(layer, classes, oneway, lorry_weight)
    only_forward, only_backward = _one_way(layer, kinds, oneway)
    levels = _levels(layer, kinds, classes)
    structures = ~tag(layer, "bridge").among(*DENIALS) | ~tag(layer, "tunnel").among(*DENIALS)
    known = np.nan_to_num(levels)
    ground = known.flat[np.abs(known).argmin()] if known.size else 0  # some files count from 1
    raised = (known != ground).all(axis=1) & ~np.isin(classes, MOTORWAYS)
    posted = _posted_speeds(layer)
    usual = kinds.map(lambda value: _class_speed(road_class(value), speeds), np.float64)
    blocked = tag(layer, BLOCKED_AT).map(str, object)
    return Ways(
        forward=usable & ~only_backward,
        backward=usable & ~only_forward,
        takes_gates=~(structures | raised | np.isin(classes, MOTORWAYS)),
        speeds=np.minimum(np.where(posted > 0, posted, usual[:, None]), speeds[TOP]),
        posted=posted.max(axis=1, initial=0) > 0,
        levels=levels,
        off_ground=structures | raised,
        blocked={
            row: [int(number) for number in re.findall(r"\d{1,9}", blocked[row])]
            for row in np.flatnonzero(usable & (blocked != "")).tolist()
        },
        notices=notices,
        warnings=direction_doubts(layer, oneway, usable),
    )


def _usable(
    layer: RoadLayer, classes: Texts, oneway: Tag, lorry_weight: float | None
) -> tuple[Bools, tuple[str, ...]]:
    """The lines that a lorry may use, and a notice on the others."""
    left_out = {
        "footpaths, tracks, ferries, unbuilt or no roads": _are_no_roads(layer, classes),
        "closed to lorries or the public": _are_closed(layer),
        f"closed both ways by N in {quoted(oneway.title)} (::--oneway)": closed_both_ways(oneway),
    }
    if lorry_weight is not None:
        left_out[f"limited to less than {lorry_weight:g} t"] = _weight_limits(layer) < lorry_weight
    usable, reasons = np.ones(len(classes), bool), []
    for reason, marks in left_out.items():
        if count := np.count_nonzero(marks & usable):
            reasons.append(f"{count:,} as {reason}")
        usable &= ~marks
    notice = f"Of the lines in {layer.label}, these are left out: {listed(reasons)}."
    return usable, (notice,) if reasons else ()


def _are_no_roads(layer: RoadLayer, classes: Texts) -> Bools:
    """Paths and ferries, and the rivers, railways and fences of a layer that holds all kinds of line."""
    titles = {title.lower() for title in layer.columns}
    is_mixed = "highway" in titles and layer.class_column != "" and not titles.isdisjoint(OTHER_THEMES)
    others = tag(layer, "area").among("yes") | tag(layer, "route").among("ferry")
    return np.asarray((classes == NO_ROAD) | others | (is_mixed & (classes == "")))


def _are_closed(layer: RoadLayer) -> Bools:
    closed = tag(layer, "service").among("emergency_access")
    for name in ACCESS_TAGS:
        access = tag(layer, name)
        closed = np.where(access.where(lambda value: closes(value) is None), closed, access.where(closes))
    return closed | tag(layer, "smoothness").among("impassable", "very_horrible")


def _weight_limits(layer: RoadLayer) -> Floats:
    """In tonnes, and infinite where deliveries are exempt. A bridge is no stronger for being open to them."""
    limits = np.full(len(layer.shapes), np.inf)
    for name in WEIGHT_TAGS:
        exempt = tag(layer, f"{name}:conditional").where(_EXEMPTION.search)
        for purpose in _DELIVERIES:
            exempt |= tag(layer, f"{name}:{purpose}").among("none")
        limits = np.minimum(limits, np.where(exempt, np.inf, tag(layer, name).map(_tonnes, np.float64)))
    signed = tag(layer, "hgv").where(lambda value: any(purpose in value for purpose in _DELIVERIES))
    return np.where(signed & tag(layer, "bridge").among(*DENIALS), np.inf, limits)


def _tonnes(value: str) -> float:
    matches = (_WEIGHT.fullmatch(part.strip()) for part in re.split("[;|]", value.replace(",", ".")))
    limits = (float(match[1]) * TONNES[match[2]] for match in matches if match)
    return min((limit for limit in limits if limit > 0), default=np.inf)


def _one_way(layer: RoadLayer, kinds: Tag, oneway: Tag) -> tuple[Bools, Bools]:
    """The lines that go only forward, and only backward.

    OpenStreetMap implies that a motorway is one-way, which holds if the layer kept its directions.
    """
    implied = tag(layer, "junction").among("roundabout", "circular")
    if oneway.title and bare_title(kinds.title or "") == "highway":
        implied |= kinds.among("motorway")
    forward, backward = going(oneway, FORWARD) | (implied & oneway.among("")), going(oneway, BACKWARD)
    for name in ("oneway:motor_vehicle", "oneway:hgv"):
        own = tag(layer, name)
        forward = np.where(own.among(""), forward, going(own, FORWARD))
        backward = np.where(own.among(""), backward, going(own, BACKWARD))
    return forward, backward


def _levels(layer: RoadLayer, kinds: Tag, classes: Texts) -> Floats:
    """TIGER draws a vertex wherever lines cross, so its motorways pass over streets, and over main roads too
    if the file has the ramps that join them."""
    start = chosen(layer, "level_column")
    if start.title and (layer.level_column or np.abs(start.map(_level, np.float64)).max() <= HIGHEST_LEVEL):
        end = end_column(start.title, layer.columns)
        both = [start, column(layer, end)] if end else [start]
        return np.column_stack([each.map(_level, np.float64) for each in both])
    if layer.level_column == "" or bare_title(kinds.title or "") != "mtfcc":
        return np.zeros((len(classes), 1))
    ramps = classes == "motorway_link"
    joining = ramps if ramps.any() else classes == "primary"
    return np.where(joining, np.nan, classes == "motorway")[:, None]


def _level(value: str) -> float:
    return float(value) if re.fullmatch(r"[+-]?\d{1,9}(\.\d*)?", value) else 0.0


def _posted_speeds(layer: RoadLayer) -> Floats:
    """Forward and backward, or 0. A direction's limit replaces the road's, and a lorry keeps its own too."""

    def read(limits: Tag) -> Floats:
        return limits.map(lambda value: posted_speed(value, unit), np.float64)

    general = chosen(layer, "speed_column", "maxspeed")
    unit = speed_unit(layer, general) or "kmh"
    columns = []
    for direction in ("forward", "backward"):
        limits = []
        for name, either in (("maxspeed", general), ("maxspeed:hgv", tag(layer, "maxspeed:hgv"))):
            own = read(tag(layer, f"{name}:{direction}"))
            limits.append(np.where(own > 0, own, read(either)))
        columns.append(np.where(np.minimum(*limits) > 0, np.minimum(*limits), np.maximum(*limits)))
    return np.column_stack(columns)


def speed_unit(layer: RoadLayer, speeds: Tag) -> str | None:
    """The unit of bare speeds, as it was chosen or as the title of their column has it."""
    title = bare_title(speeds.title or "")
    return layer.speed_unit or ("mph" if "mph" in title else "kmh" if re.search("k[mp]h", title) else None)


def _class_speed(name: str, speeds: Mapping[str, float]) -> float:
    return speeds[name if name in speeds and name not in (OFF_ROAD, TOP) else UNKNOWN]
