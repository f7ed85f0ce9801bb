"""Columns of a road layer that look as if they matter, and were not used or not understood."""

import re
from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Bools
from frontier.model.roads import RoadLayer, bare_title
from frontier.model.wording import counted, named, quoted
from frontier.travel.roads.classes import NO_ROAD, road_class
from frontier.travel.roads.columns import Tag, chosen, column, is_from_openstreetmap
from frontier.travel.roads.directions import BOTH_WAYS, direction
from frontier.travel.roads.speeds import SPEEDS, posted_speed
from frontier.travel.roads.tags import speed_unit

MOST_CODES = 12  # distinct values, above which a column holds no codes for directions or levels
_DIRECTION = re.compile("one?way|1way|dir|flow|einbahn|richt|rijr|^sens|sentido|kierun")
_ONE_WAY = re.compile(r"ft|tf|(one|1).?way.*")
_COMPASS = re.compile(r"([nsew]|[ns][ew]|(north|south|east|west)+) ?(b|bound)?")
_CLASS = re.compile("class|type|typ$|kind|categ|func|status|klass|art$|nature|tipo|clase|^use|usage")
_STREET_SUFFIXES = ("st", "ave", "av", "rd", "dr", "ln", "ct", "avenue", "court", "boulevard", "blvd")
_LEVEL = re.compile("zlev|level|lvl|elev|gradesep|^layer$|niveau|ebene|nivel")
_SPEED = re.compile("speed|spd|mph|k[mp]h|tempo|geschw|vitesse|^vit|veloc|snelh|vmax")


def column_doubts(layer: RoadLayer, *, timed: bool, in_miles: bool) -> list[str]:
    """A warning for each, with its remedy. Speeds matter only if trips are `timed`."""
    if layer.theme == "roads":
        return []
    doubts = [
        *_unused(layer, "oneway_column", "--oneway", "which roads are one-way", _one_way_lines),
        *_unused(layer, "class_column", "--class", "which lines are no roads", _other_lines),
        *_unknown_classes(layer),
    ]
    if not is_from_openstreetmap(layer):
        doubts += _unused(layer, "level_column", "--level", "which roads pass over others", _raised_lines)
    if timed:
        doubts += _unused(layer, "speed_column", "--speed", "how fast a road is", _posted_lines)
        doubts += _speed_doubts(layer, in_miles)
    return doubts


def _unused(
    layer: RoadLayer, field: str, flag: str, meaning: str, telling: Callable[[Tag], Bools | None]
) -> list[str]:
    """`telling` marks the lines that a column would change, if it looks like one for this field."""
    if getattr(layer, field) is not None or any(chosen(layer, field).values):
        return []
    for title in layer.columns:
        found = column(layer, title)
        marks = telling(found)
        if marks is not None and marks.any():
            values = named(
                dict.fromkeys(str(cell) for cell in np.array(layer.columns[title], object)[marks]), 3
            )
            return [
                f"In {layer.label}, the column {quoted(title)} seems to say {meaning} ({values} for "
                f"{counted(int(marks.sum()), 'line')}), and is not used. Choose it (::{flag}), or choose no "
                "column if it means something else."
            ]
    return []


def _has_title(found: Tag, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.search(bare_title(found.title or "")))


def _one_way_lines(found: Tag) -> Bools | None:
    """Addresses have directions too, which are points of the compass."""
    if len(found.values) > MOST_CODES:
        return None
    if not _has_title(found, _DIRECTION):
        return found.where(_ONE_WAY.fullmatch)
    is_address = "way" not in bare_title(found.title or "") and not found.among("b").any()
    return found.where(
        lambda value: direction(value) != BOTH_WAYS and not (is_address and _COMPASS.fullmatch(value))
    )


def _other_lines(found: Tag) -> Bools | None:
    """Among the endings of street names, a Trail is a road."""
    if not _has_title(found, _CLASS) or found.among(*_STREET_SUFFIXES).any():
        return None
    return found.where(lambda value: value != NO_ROAD and road_class(value) == NO_ROAD)


def _raised_lines(found: Tag) -> Bools | None:
    are_levels = all(re.fullmatch(r"(-?\d)?", value) for value in found.values)
    if not (_has_title(found, _LEVEL) and are_levels):
        return None
    return ~found.among(found.values[np.bincount(found.codes).argmax()], "", "0")


def _posted_lines(found: Tag) -> Bools | None:
    return found.where(posted_speed) if _has_title(found, _SPEED) else None


def _unknown_classes(layer: RoadLayer) -> list[str]:
    kinds = chosen(layer, "class_column")
    if not layer.class_column or any(road_class(value) in (NO_ROAD, *SPEEDS) for value in kinds.values):
        return []
    return [
        f"In {layer.label}, no value of {quoted(kinds.title)} ({named(kinds.values, 3)}) is a known class of "
        "road, so every line counts as a road. Leave out the others with a filter on that column."
    ]


def _speed_doubts(layer: RoadLayer, in_miles: bool) -> list[str]:
    """Limits in miles an hour mostly end in 5, and those in km/h in 0."""
    speeds = chosen(layer, "speed_column")
    where = f"In {layer.label}, the speeds in {quoted(speeds.title)}"
    if layer.speed_column and not speeds.where(posted_speed).any():
        return [f"{where} ({named(speeds.values, 3)}) cannot be read: write them as 50 or 30 mph."]
    bare = speeds.where(lambda value: value.isdigit() and posted_speed(value))
    fives = np.count_nonzero(bare & speeds.where(lambda value: value.endswith("5")))
    look_like_miles = 2 * fives > bare.sum() or (in_miles and not is_from_openstreetmap(layer))
    if speed_unit(layer, speeds) or not bare.any() or not look_like_miles:
        return []
    return [f"{where} have no unit, and are read as km/h. Say if they are mph or kmh (::--speed-unit)."]
