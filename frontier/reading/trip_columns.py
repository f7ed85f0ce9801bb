"""Which rows and columns of a trip table hold communities, candidates and costs."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from frontier.model.errors import InputError
from frontier.model.wording import named
from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.columns import describe_columns, find_column, holds_numbers
from frontier.reading.numbers import looks_numeric
from frontier.reading.sheet import Column, Sheet, cell_text, make_columns, matching
from frontier.reading.vocabulary import mentions

NO_TRIP = rf"{vocabulary.MISSING}|inf|infinity|∞"
_COMMUNITY = "community|communities|origins?|orig|from|source|src|demand|town|village|input|von"
_CANDIDATE = "candidates?|sites?|facility|destinations?|dest|dst|to|target|nach"
_TIME = "time|minutes|mins?|seconds|secs?|hours|duration"
_COST = rf"costs?|{_TIME}|distance|dist|km|(kilo)?met(er|re)s|miles|length|trip|travel|^total(?= \w)"
_NEITHER = rf"shape|st length|geom\w*|rank|{vocabulary.LONGITUDE}|{vocabulary.LATITUDE}|[xy]$|curb|approach"
_REMARKS = "remarks?|notes?|comments?|bemerkung(en)?|anmerkung(en)?|remarques?|observaciones"
_UNIT = rf"{vocabulary.UNIT}|(in )?({_TIME}|[sh]|miles|eur|usd|gbp|[€$£])\.?"


class PairColumns(NamedTuple):
    """The columns of a table with a row for each pair."""

    start: Column
    end: Column
    cost: Column


def trip_rows(sheet: Sheet) -> Sheet:
    """The sheet under its true header, without a row of units, and without totals and footnotes."""
    sheet = _under_its_header(sheet)
    if len(sheet.columns) < 2 or not len(sheet.cells):
        return sheet
    first, second = (sheet.text(column) for column in sheet.columns[:2])
    is_total = matching(first, vocabulary.TOTAL)
    is_footnote = np.array(first != "")
    for column in sheet.columns[1:]:
        is_footnote[is_footnote] = [not cell_text(cell) for cell in sheet.cells[column.position][is_footnote]]
    is_footnote &= np.logical_and.accumulate((is_footnote | is_total)[::-1])[::-1]
    if is_footnote.any():  # unless it is a community that reaches nothing
        is_footnote &= matching(first, vocabulary.NO_POSITION)
    aside = is_total | is_footnote | (np.array(first == "") & matching(second, vocabulary.TOTAL))
    top = [cell_text(cell) for cell in sheet.cells.iloc[0].tolist()]
    aside[0] |= not any(map(looks_numeric, top)) and (
        not top[0] or any(re.fullmatch(_UNIT, cell, re.I) for cell in top[1:])
    )
    if not aside.any():
        return sheet
    return sheet.subset(~aside).noted(
        f"{sheet.label}: left out units, totals or notes ({sheet.rows(aside)})."
    )


def _under_its_header(sheet: Sheet) -> Sheet:
    """Names may be numbers, so the header is not guessed: it is the first row as wide as most."""
    if sheet.grid is None:
        return sheet
    top = [[cell_text(cell) for cell in row] for row in sheet.grid.head(50).values.tolist()]
    widths = [max((i + 1 for i, cell in enumerate(row) if cell), default=0) for row in top]
    usual = Counter(width for width in reversed(widths) if width > 1).most_common(1)
    start = next((number for number, width in enumerate(widths) if usual and width >= usual[0][0]), 0)
    width = max(widths, default=0)
    margin = min(
        (next(i for i, cell in enumerate(row) if cell) for row in top[start:] if any(row)), default=0
    )
    grid = sheet.grid.iloc[start:, margin:width].set_axis(range(width - margin), axis=1)
    header = top[start][margin:width] if top else []
    if len(header) == 3 and header[0] and looks_numeric(header[2]) and not _is_matrix_of_two(header, grid):
        return replace(sheet, columns=make_columns([()] * 3), cells=grid, shapes=None)
    columns = make_columns([(cell,) if cell else () for cell in header])
    return replace(sheet, columns=columns, cells=grid.iloc[1:], shapes=None)


def _is_matrix_of_two(header: list[str], grid: pd.DataFrame) -> bool:
    """Whether three columns that begin like a trip are a matrix of two numbered candidates."""
    return looks_numeric(header[1]) and not grid[0].duplicated().any()


def holds_remarks(sheet: Sheet, column: Column) -> bool:
    """Whether a column is empty and has no title, or is titled as remarks and holds no numbers."""
    if not column.parts:
        return not sheet.sample(column)
    return mentions(column.name, _REMARKS) and not holds_numbers(sheet, column)


def pair_columns(sheet: Sheet, choices: Choices) -> PairColumns | None:
    """The columns of the community, the candidate and the cost, or None for a matrix."""
    columns = [column for column in sheet.columns if not holds_remarks(sheet, column)]
    start, end = _ends(sheet, choices, columns)
    cost = find_column(sheet, choices.weight, "::--weight") if choices.weight else None
    if not (start and end):
        if len(columns) < 3:
            return None
        first, second = columns[:2]
        is_named = bool(sheet.sample(second)) and not _holds_costs(sheet, second)
        untitled = not any(column.parts for column in columns)
        lists_pairs = is_named or untitled or sheet.text(first).duplicated().any()
        is_told = bool(cost or choices.from_column or choices.to_column)
        if not (is_told or is_named or (len(columns) == 3 and lists_pairs)):
            return None
        unused = (column for column in columns if column not in (start, end, cost))
        if len(columns) > 3 and not (cost and {start, end, cost} - {cost, None} <= {first, second}):
            raise InputError(
                f"{sheet.label} is no matrix, and has more than the three columns community, candidate and "
                f"cost. Choose them (::--from, ::--to, ::--weight); {describe_columns(sheet)}."
            )
        start, end = start or next(unused), end or next(unused)
    if start == end or cost in (start, end):
        raise InputError(
            f"{sheet.label}: the community, the candidate and the cost each need their own column."
        )
    return PairColumns(start, end, cost or _cost(sheet, [one for one in columns if one not in (start, end)]))


def trip_guess(sheet: Sheet, choices: Choices) -> Choices:
    """The choices, with the columns that a reader would use."""
    with suppress(InputError):
        if pairs := pair_columns(sheet, choices):
            return replace(
                choices, from_column=pairs.start.name, to_column=pairs.end.name, weight=pairs.cost.name
            )
    return choices


def _ends(sheet: Sheet, choices: Choices, columns: list[Column]) -> tuple[Column | None, Column | None]:
    """The columns of the community and the candidate, where they are chosen or their titles say so."""
    titled = [column for column in columns if not mentions(column.name, f"{_COST}|{_NEITHER}")]
    starts = [column for column in titled if mentions(column.name, _COMMUNITY)]
    ends = [one for one in titled if mentions(one.name, _CANDIDATE) and not _may_be_a_candidate(sheet, one)]
    start = find_column(sheet, choices.from_column, "::--from") if choices.from_column else None
    end = find_column(sheet, choices.to_column, "::--to") if choices.to_column else None
    return (
        start or _best_key(sheet, [column for column in starts if column not in (*ends, end)]),
        end or _best_key(sheet, [column for column in ends if column not in (*starts, start)]),
    )


def _best_key(sheet: Sheet, columns: list[Column]) -> Column | None:
    """Of an ID and a name, the one that tells more rows apart, or else the name: routers make up IDs."""
    if len(columns) < 2:
        return next(iter(columns), None)
    return max(columns, key=lambda one: (sheet.text(one).nunique(), not holds_numbers(sheet, one)))


def _cost(sheet: Sheet, others: list[Column]) -> Column:
    """The one column titled as a cost, or else the only one left. The length of a drawn line is no cost."""
    possible = [column for column in others if not mentions(column.name, _NEITHER)]
    titled = [
        one for one in possible if mentions(one.name, _COST) and not mentions(one.name, vocabulary.CODE)
    ]
    if len(titled) > 1:
        titled = [column for column in titled if _holds_costs(sheet, column)] or titled
    unexplained = f"{vocabulary.CODE}|{_COMMUNITY}|{_CANDIDATE}"
    numeric = [
        one
        for one in possible
        if one.parts and not mentions(one.name, unexplained) and _holds_costs(sheet, one)
    ]
    costs = titled or (possible if len(others) == 1 else numeric)
    if len(costs) == 1:
        return costs[0]
    if costs:
        options = named(column.name for column in costs)
        raise InputError(f"{sheet.label} has the costs {options}; choose one (::--weight).")
    raise InputError(
        f"{sheet.label} has no plain column of costs, so choose it (::--weight); {describe_columns(sheet)}."
    )


def _may_be_a_candidate(sheet: Sheet, column: Column) -> bool:
    """Whether a column such as "Site 1" holds one candidate's costs, and not the names of all."""
    rest = vocabulary.other_words(column.name, f"{_CANDIDATE}|{vocabulary.CODE}|name|no|number|nr")
    return bool(rest) and _holds_costs(sheet, column)


def _holds_costs(sheet: Sheet, column: Column) -> bool:
    return holds_numbers(sheet, column) or bool(matching(sheet.text(column), NO_TRIP).all())
