"""Weights, names and yes/no marks."""

import unicodedata

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import counted, quoted
from frontier.reading import vocabulary
from frontier.reading.numbers import Numbers, read_numbers, table_decimal_mark, unsure_notices
from frontier.reading.sheet import Column, Table, as_text, matching


def read_weights(table: Table, column: Column | None) -> Numbers:
    """Every row's weight, not yet checked."""
    if column is None:
        return Numbers(np.ones(len(table.cells)), np.zeros(len(table.cells), dtype=bool))
    cells = table.sample(column)
    if vocabulary.mentions(column.name, vocabulary.POPULATION) and any(cell.isdigit() for cell in cells):
        # People come whole, so beside 760 the mark in 1.730 or 1,730 groups thousands.
        likely = "," if any("." in cell for cell in cells) else "."
    else:
        likely = table_decimal_mark(table) or ("," if table.separator == ";" else ".")
    return read_numbers(table, column, likely)


def checked_weights(table: Table, column: Column, weights: Numbers, kept: Bools) -> tuple[Floats, list[str]]:
    """The weights, with 0 for a missing one, and notices. Only the `kept` rows are checked."""
    values = weights.values
    missing = kept & np.isnan(values)
    if missing.any():
        is_text = missing & ~matching(table.text(column), vocabulary.MISSING)
        table.refuse(is_text, column, "is not a number, so it cannot be a weight")
    table.refuse(kept & (values < 0), column, "is negative, and a weight must be 0 or more")
    table.refuse(kept & (values > MAX_MAGNITUDE), column, "is too large for a weight")
    if not (values[kept] > 0).any():
        raise InputError(
            f"{table.label}: every weight in column {quoted(column.name)} is 0 or empty; "
            "choose another column (--weight)."
        )
    notices = unsure_notices(table, column, weights)
    if missing.any():
        notices.append(
            f"{table.label}: {quoted(column.name)} has no value for "
            f"{counted(int(missing.sum()), table.row_word)} ({table.rows(missing)}), kept with weight 0."
        )
    return np.nan_to_num(values), notices


def read_names(table: Table, column: Column, rows: Ints) -> list[str]:
    return [unicodedata.normalize("NFC", name) for name in table.text(column).iloc[rows].tolist()]


def read_marks(table: Table, column: Column, kept: Bools) -> Bools:
    """A yes/no column. An empty cell is no."""
    text = table.text(column)
    yes = matching(text, vocabulary.YES)
    table.refuse(kept & ~yes & ~matching(text, vocabulary.NO), column, "is neither yes nor no")
    return yes


def total_rows(table: Table, name: Column | None, weights: Floats) -> Bools:
    """Rows called a total that come last, or that weigh as much as all the rest."""
    suspects = weighs_as_all_others(weights)
    suspects[-1] = True
    totals = np.zeros(len(weights), dtype=bool)
    for position in np.flatnonzero(suspects).tolist():
        row = table.cells.iloc[position]
        labels = as_text(row[[0, name.position] if name else [0]])
        totals[position] = matching(labels, vocabulary.TOTAL).any()
    return totals


def weighs_as_all_others(weights: Floats) -> Bools:
    usable = np.where(np.abs(weights) <= MAX_MAGNITUDE, weights, 0)
    return np.array((usable > 0) & np.isclose(2 * usable, usable.sum(), rtol=1e-9, atol=0))
