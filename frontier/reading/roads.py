"""The choices that say which of a road file's columns is which."""

from dataclasses import replace
from typing import Any

from frontier.model.layers import Shapes
from frontier.model.roads import RoadLayer, plain_columns
from frontier.reading.choices import PARTS, Choices
from frontier.reading.columns import find_column
from frontier.reading.sheet import Column, Sheet

_FLAGS = ("--oneway", "--class", "--level", "--speed")


def road_columns(sheet: Sheet, choices: Choices) -> dict[str, Column]:
    """The columns that the choices name, by their field."""
    titles = {flag: getattr(choices, PARTS[flag]) for flag in _FLAGS}
    return {PARTS[flag]: find_column(sheet, title, f"::{flag}") for flag, title in titles.items() if title}


def as_roads(layer: Shapes, sheet: Sheet, choices: Choices) -> Shapes:
    """The layer with the choices that were made for it, if any were."""
    made = {PARTS[flag]: getattr(choices, PARTS[flag]) for flag in (*_FLAGS, "--speed-unit", "--snap")}
    if all(value is None for value in made.values()):
        return layer
    titles = {field: column.name for field, column in road_columns(sheet, choices).items()}
    fields: dict[str, Any] = vars(layer) | made | titles
    return RoadLayer(**fields)


def road_guess(sheet: Sheet, choices: Choices) -> Choices:
    """The choices, with the plain columns where none was chosen."""
    plain = plain_columns(column.name for column in sheet.columns)
    return replace(choices, **{field: plain[field] for field in plain if getattr(choices, field) is None})  # type: ignore[arg-type]
