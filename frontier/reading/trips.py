"""A planner's own costs of travel: a row for each pair, a matrix, or a router's answer."""

import re
from dataclasses import replace
from unicodedata import normalize

import numpy as np
import pandas as pd

from frontier.model.arrays import Floats, Ints, frozen
from frontier.model.errors import InputError
from frontier.model.layers import TripTable
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import named, quoted
from frontier.reading import vocabulary
from frontier.reading.choices import GUESS, Choices, check_parts
from frontier.reading.filters import filtered
from frontier.reading.guards import MAX_CELLS
from frontier.reading.json_text import load_json
from frontier.reading.layer_text import layer_label
from frontier.reading.numbers import read_numbers, sheet_decimal_mark, unsure_notices
from frontier.reading.opening import open_sheet, speaking_of
from frontier.reading.sheet import Column, Sheet, matching
from frontier.reading.source import Source
from frontier.reading.trip_columns import NO_TRIP, PairColumns, holds_remarks, pair_columns, trip_rows
from frontier.reading.values import read_names, tidy_name

_ROUTERS_MATRIX = re.compile(rb'"(durations|distances|times)"\s*:\s*\[\s*\[')  # of OSRM and its like
_NO_ROUTE = "if that stands for no route, say so (::--no-route)"


def read_trips(source: Source, choices: Choices = GUESS) -> TripTable:
    """Read costs by name. Where a file has several costs, `choices.weight` names one."""
    check_parts(source.name, choices, "trips")
    with speaking_of(None):
        is_json = source.data[:100].lstrip().startswith(b"{")
        matrices = [key.decode() for key in _ROUTERS_MATRIX.findall(source.data)] if is_json else []
        table = _from_a_router(source, choices, matrices) if matrices else _from_a_sheet(source, choices)
    if np.isnan(table.costs).all():
        raise InputError(f"{table.label} has no cost for any trip.")
    return replace(table, label=choices.label or table.label, no_route=choices.no_route)


def _from_a_sheet(source: Source, choices: Choices) -> TripTable:
    opened = open_sheet(source, choices, None)
    sheet = trip_rows(opened.sheet)
    if len(sheet.columns) < 2 or not len(sheet.cells):
        raise InputError(
            f"{sheet.label} holds no trips. It needs three columns (community, candidate, cost), or a "
            "matrix with candidates across and communities down."
        )
    sheet = filtered(sheet, choices.filters)
    pairs = pair_columns(sheet, choices)
    table = _from_pairs(sheet, pairs, choices.no_route) if pairs else _from_matrix(sheet, choices.no_route)
    label = layer_label(opened.label, None, choices.filters)
    return replace(table, label=label, notices=(*sheet.notices, *table.notices), warnings=sheet.warnings)


def _from_a_router(source: Source, choices: Choices, matrices: list[str]) -> TripTable:
    """Its answer has a row for each origin and a column for each destination, and names none of them."""
    name = source.name
    key = choices.weight or (matrices[0] if len(matrices) == 1 else None)
    if key not in matrices:
        raise InputError(f"{name} has the costs {named(matrices)}; choose one (::--weight).")
    if choices.filters or choices.from_column or choices.to_column:
        raise InputError(f"{name} is a router's matrix, which has no columns to choose or to filter by.")
    try:
        costs = np.array(load_json(source.data, name)[key], dtype=np.float64)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{name}: {quoted(key)} is not one matrix of numbers.") from error
    costs[costs == _code(choices.no_route)] = np.nan
    warning = (
        f"{name} names no communities or candidates, so its {key} are taken in the order of their files. "
        "Check that the router was asked in that order."
    )
    return TripTable(frozen(costs), label=name, warnings=(warning,))


def _from_pairs(sheet: Sheet, columns: PairColumns, no_route: str | None) -> TripTable:
    start, end, cost = columns
    (rows, communities), (places, facilities) = (pd.factorize(_names(sheet, side)) for side in (start, end))
    rows, community_names = _in_one_spelling(rows, communities.tolist(), places)
    places, facility_names = _in_one_spelling(places, facilities.tolist(), rows)
    shape = len(community_names), len(facility_names)
    if shape[0] * shape[1] > MAX_CELLS:
        raise InputError(
            f"{sheet.label} names {shape[0]:,} communities and {shape[1]:,} candidates, and the limit is "
            f"{MAX_CELLS:,} pairs."
        )
    values, notices = _costs(sheet, cost, _likely_mark(sheet), no_route)
    costs = np.full(shape, np.nan)
    costs[rows, places] = values
    differs = ~np.isclose(costs[rows, places], values, rtol=0, atol=0, equal_nan=True)
    sheet.refuse(differs, cost, "is not the only cost that the file gives for this pair")
    notice = (
        f"{sheet.label}: read communities from {quoted(start.name)}, candidates from {quoted(end.name)} and "
        f"costs from {quoted(cost.name)}."
    )
    return TripTable(frozen(costs), community_names, facility_names, notices=(notice, *notices))


def _in_one_spelling(codes: Ints, names: list[str], partners: Ints) -> tuple[Ints, tuple[str, ...]]:
    """Names that differ only in case or spacing are one, unless each has its own cost to the same place."""
    groups = pd.factorize(
        np.array([" ".join(normalize("NFKC", name).casefold().split()) for name in names], object)
    )[0]
    first = np.unique(groups, return_index=True)[1]
    if len(first) == len(names):
        return codes, tuple(names)
    pairs, merged = (
        len(np.unique(each * (partners.max() + 1) + partners)) for each in (codes, groups[codes])
    )
    return (groups[codes], tuple(names[k] for k in first)) if merged == pairs else (codes, tuple(names))


def _from_matrix(sheet: Sheet, no_route: str | None) -> TripTable:
    first, *across = sheet.columns
    communities = _names(sheet, first)
    sheet.refuse(np.array(communities.duplicated()), first, "has a row already")
    across = [
        column
        for column in across
        if not (holds_remarks(sheet, column) or re.fullmatch(vocabulary.TOTAL, column.name, re.IGNORECASE))
    ]
    for column in across:
        if column.parts != (column.name,):
            raise InputError(
                f"{sheet.label}: column {column.position + 1} needs a candidate's name of its own."
            )
    mark = _likely_mark(sheet)
    read = [_costs(sheet, column, mark, no_route) for column in across]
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


def _code(no_route: str | None) -> float:
    """The number that stands for no route, or NaN."""
    try:
        return float(no_route or "nan")
    except ValueError:
        return np.nan


def _costs(sheet: Sheet, column: Column, mark: str, no_route: str | None) -> tuple[Floats, list[str]]:
    numbers = read_numbers(sheet, column, mark)
    values = numbers.values
    unknown = (values == np.inf) | (values == _code(no_route))
    if no_route or np.isnan(values).any():
        unknown |= matching(sheet.text(column), f"{NO_TRIP}|{re.escape((no_route or '').strip())}")
    sheet.refuse(np.isnan(values) & ~unknown, column, f"is not a number; {_NO_ROUTE}")
    values = np.where(unknown, np.nan, values)
    sheet.refuse(values < 0, column, f"is negative; {_NO_ROUTE}")
    sheet.refuse(values > MAX_MAGNITUDE, column, f"is too large for a cost; {_NO_ROUTE}")
    is_plain = (
        mark == "." and sheet.separator == "," and not any("," in cell for cell in sheet.sample(column))
    )
    return values, [] if is_plain else unsure_notices(sheet, column, numbers)
