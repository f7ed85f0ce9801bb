"""A first look at a file, from which a user can make the choices that it needs."""

from dataclasses import dataclass, replace

import pandas as pd

from frontier.model.errors import InputError
from frontier.reading.choices import GUESS, Choices
from frontier.reading.layout import find_layout, sheet_of_points
from frontier.reading.pairs import coordinate_pairs
from frontier.reading.sheet import Column, Table, as_text
from frontier.reading.source import Source

_HEAD_ROWS = 50


@dataclass(frozen=True, eq=False)
class Preview:
    """`head` is the first data rows as text, indexed by row number. `guess` is what `read_points` would use.

    `sheets` is empty for a format that has none. `pairs` has the likeliest coordinate columns of each
    kind, under "lon" and "x".
    """

    sheets: tuple[str, ...]
    columns: tuple[str, ...]
    head: pd.DataFrame
    guess: Choices
    has_geometry: bool
    pairs: dict[str, tuple[str, str]]


def preview(source: Source, choices: Choices = GUESS) -> Preview:
    """Look at a file, even one whose columns cannot be guessed or do not fit the choices."""
    chosen = sheet_of_points(source, choices)
    table = chosen.table
    top = table.cells.head(_HEAD_ROWS)
    head = pd.DataFrame(
        {column.name: as_text(top[column.position]) for column in table.columns}, index=top.index
    )
    guess = replace(_guess(table, choices), sheet=chosen.name or None)
    likeliest_last = reversed(coordinate_pairs(table, GUESS))
    pairs = {"lon" if pair.degrees else "x": (pair.x.name, pair.y.name) for pair in likeliest_last}
    return Preview(chosen.names, tuple(head.columns), head, guess, table.shapes is not None, pairs)


def _guess(table: Table, choices: Choices) -> Choices:
    try:
        layout = find_layout(table, choices, weighted=True)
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
