"""A planner's own costs of travel: a row for each pair, or a matrix."""

from dataclasses import replace

import numpy as np
import pandas as pd

from frontier.model.arrays import Floats, frozen
from frontier.model.errors import InputError
from frontier.model.layers import TripTable
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import named, quoted
from frontier.reading import vocabulary
from frontier.reading.choices import GUESS, Choices, check_parts
from frontier.reading.columns import describe_columns, find_column, holds_numbers
from frontier.reading.filters import filtered
from frontier.reading.guards import MAX_CELLS
from frontier.reading.layer_text import layer_label
from frontier.reading.numbers import looks_numeric, read_numbers, sheet_decimal_mark, unsure_notices
from frontier.reading.opening import open_sheet, speaking_of
from frontier.reading.sheet import Column, Sheet, cell_text, make_columns, matching
from frontier.reading.source import Source
from frontier.reading.values import read_names, tidy_name

_COMMUNITY = "community|communities|origin|from|source|demand|town|village|input|von"
_CANDIDATE = "candidates?|sites?|facility|destination|dest|to|target|nach"
_COST = "costs?|time|minutes|mins?|distance|dist|km|miles|duration|length|trip|travel"
_NO_TRIP = rf"{vocabulary.MISSING}|inf|infinity|∞"
_Long = tuple[Column, Column, Column]


def read_trips(source: Source, choices: Choices = GUESS) -> TripTable:
    """Read costs by name. Where a row for each pair has several costs, `choices.weight` names one."""
    check_parts(source.name, choices, "trips")
    with speaking_of(None):
        opened = open_sheet(source, choices, None)
        sheet = filtered(_under_its_first_row(opened.sheet), choices.filters)
        if len(sheet.columns) < 2 or not len(sheet.cells):
            raise InputError(
                f"{sheet.label} holds no trips. It needs three columns (community, candidate, cost), or a "
                "matrix with candidates across and communities down."
            )
        long = _long_form(sheet, choices)
        table = _from_pairs(sheet, long) if long else _from_matrix(sheet)
    if np.isnan(table.costs).all():
        raise InputError(f"{sheet.label} has no cost for any trip.")
    label = choices.label or layer_label(opened.label, None, choices.filters)
    return replace(table, label=label, notices=(*sheet.notices, *table.notices), warnings=sheet.warnings)


def _under_its_first_row(sheet: Sheet) -> Sheet:
    """Names may be numbers, so the header is not guessed: it is the first row that is no title."""
    if sheet.grid is None:
        return sheet
    top = [[cell_text(cell) for cell in row] for row in sheet.grid.head(50).values.tolist()]
    start = next((number for number, row in enumerate(top) if any(row[1:])), 0)
    width = max((i + 1 for row in top for i, cell in enumerate(row) if cell), default=0)
    header, grid = top[start][:width] if top else [], sheet.grid.iloc[start:, :width]
    if width == 3 and header[0] and looks_numeric(header[2]) and not _is_matrix_of_two(header, grid):
        return replace(sheet, columns=make_columns([()] * 3), cells=grid, shapes=None)
    columns = make_columns([(cell,) if cell else () for cell in header])
    return replace(sheet, columns=columns, cells=grid.iloc[1:], shapes=None)


def _is_matrix_of_two(header: list[str], grid: pd.DataFrame) -> bool:
    """Whether three columns that begin like a trip are a matrix of two numbered candidates."""
    return looks_numeric(header[1]) and not grid[0].duplicated().any()


def _long_form(sheet: Sheet, choices: Choices) -> _Long | None:
    """The columns of the community, the candidate and the cost, or None for a matrix."""
    starts, ends, costs = (
        [column for column in sheet.columns if vocabulary.mentions(column.name, pattern)]
        for pattern in (_COMMUNITY, _CANDIDATE, _COST)
    )
    starts, ends = ([column for column in found if column not in costs] for found in (starts, ends))
    ends = [column for column in ends if not _may_be_a_candidate(sheet, column)]
    if choices.weight:
        costs = [find_column(sheet, choices.weight, "--weight")]
    if len(starts) == len(ends) == 1 and starts != ends and costs:
        if len(costs) > 1:
            options = named(column.name for column in costs)
            raise InputError(f"{sheet.label} has the costs {options}; choose one (::--weight=COLUMN).")
        return starts[0], ends[0], costs[0]
    first, second, *rest = sheet.columns
    is_named = bool(sheet.sample(second)) and not _holds_costs(sheet, second)
    lists_pairs = (
        is_named or not any(column.parts for column in sheet.columns) or sheet.text(first).duplicated().any()
    )
    if choices.weight or (len(rest) == 1 and lists_pairs):
        cost = costs[0] if choices.weight else rest[0]
        return (second, first, cost) if first in ends and second not in ends else (first, second, cost)
    if is_named:
        raise InputError(
            f"{sheet.label} is no matrix, and has more than the three columns community, candidate and cost. "
            f"Choose the cost (::--weight=COLUMN); {describe_columns(sheet)}."
        )
    return None


def _may_be_a_candidate(sheet: Sheet, column: Column) -> bool:
    """Whether a column such as "Site 1" holds one candidate's costs, and not the names of all."""
    rest = vocabulary.other_words(column.name, f"{_CANDIDATE}|{vocabulary.CODE}|name|no|number|nr")
    return bool(rest) and _holds_costs(sheet, column)


def _holds_costs(sheet: Sheet, column: Column) -> bool:
    return holds_numbers(sheet, column) or bool(matching(sheet.text(column), _NO_TRIP).all())


def _from_pairs(sheet: Sheet, columns: _Long) -> TripTable:
    start, end, cost = columns
    (rows, communities), (places, facilities) = (pd.factorize(_names(sheet, side)) for side in (start, end))
    if len(communities) * len(facilities) > MAX_CELLS:
        raise InputError(
            f"{sheet.label} names {len(communities):,} communities and {len(facilities):,} candidates, and "
            f"the limit is {MAX_CELLS:,} pairs."
        )
    values, notices = _costs(sheet, cost, _likely_mark(sheet))
    costs = np.full((len(communities), len(facilities)), np.nan)
    costs[rows, places] = values
    differs = ~np.isclose(costs[rows, places], values, rtol=0, atol=0, equal_nan=True)
    sheet.refuse(differs, cost, "is not the only cost that the file gives for this pair")
    notice = (
        f"{sheet.label}: read communities from {quoted(start.name)}, candidates from {quoted(end.name)} and "
        f"costs from {quoted(cost.name)}."
    )
    return TripTable(frozen(costs), tuple(communities), tuple(facilities), notices=(notice, *notices))


def _from_matrix(sheet: Sheet) -> TripTable:
    first, *across = sheet.columns
    communities = _names(sheet, first)
    sheet.refuse(np.array(communities.duplicated()), first, "has a row already")
    across = [column for column in across if column.parts or sheet.sample(column)]
    for column in across:
        if column.parts != (column.name,):
            raise InputError(
                f"{sheet.label}: column {column.position + 1} needs a candidate's name of its own."
            )
    mark = _likely_mark(sheet)
    read = [_costs(sheet, column, mark) for column in across]
    costs = np.array([values for values, _ in read]).reshape(len(across), len(communities)).T
    remarks = [text for _, notices in read for text in notices][:1]
    notice = (
        f"{sheet.label}: read a matrix of {len(communities):,} communities by {len(across):,} candidates."
    )
    facilities = tuple(tidy_name(column.name) for column in across)
    return TripTable(frozen(costs), tuple(communities), facilities, notices=(notice, *remarks))


def _names(sheet: Sheet, column: Column) -> pd.Series:
    names = pd.Series(read_names(sheet, column, np.arange(len(sheet.cells))), dtype=object)
    sheet.refuse(np.array(names == ""), column, "needs a name")
    return names


def _likely_mark(sheet: Sheet) -> str:
    return sheet_decimal_mark(sheet) or ("," if sheet.separator == ";" else ".")


def _costs(sheet: Sheet, column: Column, mark: str) -> tuple[Floats, list[str]]:
    numbers = read_numbers(sheet, column, mark)
    values = np.where(numbers.values == np.inf, np.nan, numbers.values)
    if np.isnan(values).any():
        sheet.refuse(np.isnan(values) & ~matching(sheet.text(column), _NO_TRIP), column, "is not a number")
    sheet.refuse(values < 0, column, "is negative; leave the cell empty for a trip that cannot be made")
    sheet.refuse(values > MAX_MAGNITUDE, column, "is too large for a cost")
    is_plain = (
        mark == "." and sheet.separator == "," and not any("," in cell for cell in sheet.sample(column))
    )
    return values, [] if is_plain else unsure_notices(sheet, column, numbers)
