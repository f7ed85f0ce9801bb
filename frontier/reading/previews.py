"""A first look at a file, from which a user can make the choices that it needs."""

from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from frontier.model.errors import InputError
from frontier.model.rasters import VALUE
from frontier.reading.choices import GUESS, Choices, Role
from frontier.reading.columns import find_column
from frontier.reading.filters import filtered, value_counts
from frontier.reading.formats import sheets_of
from frontier.reading.guards import refusing_damage
from frontier.reading.layout import find_layout
from frontier.reading.opening import open_sheet
from frontier.reading.pairs import coordinate_pairs
from frontier.reading.points import is_gathered
from frontier.reading.rasters import is_raster, raster_names
from frontier.reading.roads import road_guess
from frontier.reading.sheet import Column, Sheet, as_text
from frontier.reading.source import Source
from frontier.reading.trip_columns import trip_guess, trip_rows

_HEAD_ROWS = 50
_LONGEST_CELL = 200


@dataclass(frozen=True, eq=False)
class Preview:
    """`head` is the first data rows as text, indexed by row number. `guess` is what a reader would use.

    `sheets` is empty for a format that has none. `pairs` has the likeliest coordinate columns of each
    kind, under "lon" and "x".
    """

    sheets: tuple[str, ...]
    columns: tuple[str, ...]
    head: pd.DataFrame
    guess: Choices
    has_geometry: bool
    pairs: dict[str, tuple[str, str]]


def preview(source: Source, choices: Choices = GUESS, *, role: Role = "communities") -> Preview:
    """Look at a layer, even one whose columns cannot be guessed or do not fit the choices."""
    if is_raster(source):
        return Preview(raster_names(source), (VALUE,), pd.DataFrame(), choices, has_geometry=True, pairs={})
    if is_gathered(source, choices, role):
        return Preview(layer_names(source), (), pd.DataFrame(), choices, has_geometry=True, pairs={})
    opened = open_sheet(source, choices, role)
    sheet = trip_rows(opened.sheet) if role == "trips" else opened.sheet
    with suppress(InputError):
        sheet = filtered(sheet, choices.filters)
    top = sheet.cells.head(_HEAD_ROWS)
    head = pd.DataFrame(
        {column.name: as_text(top[column.position]).str[:_LONGEST_CELL] for column in sheet.columns},
        index=top.index,
    )
    guess = replace(_guess(sheet, choices, role), sheet=opened.name or None)
    likeliest_last = reversed([] if role == "trips" else coordinate_pairs(sheet, GUESS))
    pairs = {"lon" if pair.degrees else "x": (pair.x.name, pair.y.name) for pair in likeliest_last}
    return Preview(opened.names, tuple(head.columns), head, guess, sheet.shapes is not None, pairs)


def layer_names(source: Source) -> tuple[str, ...]:
    """The names of a file's sheets or layers. Empty for a format that has none."""
    if is_raster(source):
        return raster_names(source)
    with refusing_damage(source.name):
        return tuple(lazy.name for lazy in sheets_of(source) if lazy.name)


def column_values(
    source: Source, choices: Choices, column: str, *, role: Role = "communities"
) -> list[tuple[str, int]]:
    """A column's distinct values before any filter, each with its number of rows, the commonest first."""
    if is_raster(source):
        return []
    sheet = open_sheet(source, choices, role).sheet
    sheet = trip_rows(sheet) if role == "trips" else sheet
    return value_counts(sheet, find_column(sheet, column, "to filter by"))


def _guess(sheet: Sheet, choices: Choices, role: Role) -> Choices:
    if role in ("roads", "trips"):
        return (road_guess if role == "roads" else trip_guess)(sheet, choices)
    try:
        layout = find_layout(sheet, choices, role)
    except InputError:
        return choices
    if pair := layout.pair:
        x, y = pair.x.name, pair.y.name
        choices = replace(choices, lon=x, lat=y) if pair.degrees else replace(choices, x=x, y=y)
    return replace(
        choices,
        weight=_name(layout.weight.column, choices.weight),
        name=_name(layout.name, choices.name),
        protect_column=_name(layout.protect, choices.protect_column),
    )


def _name(column: Column | None, chosen: str | None) -> str | None:
    return column.name if column else chosen
