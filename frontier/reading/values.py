"""Weights, capacities, names and yes/no marks."""

import unicodedata

import numpy as np

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import counted, quoted
from frontier.reading import vocabulary
from frontier.reading.layer_text import LAYER_MARK
from frontier.reading.numbers import Numbers, likely_mark, read_numbers, unsure_notices
from frontier.reading.sheet import Column, Sheet, as_text, matching


def read_weights(sheet: Sheet, column: Column | None) -> Numbers:
    """Every row's weight, not yet checked."""
    if column is None:
        return Numbers(np.ones(len(sheet.cells)), np.zeros(len(sheet.cells), dtype=bool))
    return read_numbers(sheet, column, likely_mark(sheet, column))


def checked_weights(
    label: str, sheet: Sheet, column: Column, weights: Numbers, kept: Bools
) -> tuple[Floats, list[str]]:
    """The weights, with 0 for a missing one, and notices. Only the `kept` rows are checked."""
    values = weights.values
    missing = kept & np.isnan(values)
    if missing.any():
        is_text = missing & ~matching(sheet.text(column), vocabulary.MISSING)
        sheet.refuse(is_text, column, "is not a number, so it cannot be a weight")
    advice = (
        f"if that stands for an unknown value, leave such rows out with {label}{LAYER_MARK}{column.name}>=0"
    )
    sheet.refuse(kept & (values < 0), column, f"is negative, and a weight must be 0 or more; {advice}")
    sheet.refuse(kept & (values > MAX_MAGNITUDE), column, "is too large for a weight")
    if not (values[kept] > 0).any():
        raise InputError(
            f"{sheet.label}: every weight in column {quoted(column.name)} is 0 or empty; "
            "choose another column (--weight)."
        )
    notices = unsure_notices(sheet, column, weights)
    if missing.any():
        errors = ", or a spreadsheet error," if sheet.hides_errors else ""
        notices.append(
            f"{sheet.label}: {quoted(column.name)} has no value{errors} for "
            f"{counted(int(missing.sum()), sheet.row_word)} ({sheet.rows(missing)}), kept with weight 0."
        )
    return np.nan_to_num(values), notices


def read_capacities(sheet: Sheet, column: Column | None, kept: Bools) -> tuple[Floats | None, list[str]]:
    """Every row's capacity, NaN where it has no limit, and notices. Only the `kept` rows are checked."""
    if column is None:
        return None, []
    numbers = read_numbers(sheet, column, likely_mark(sheet, column))
    unlimited = matching(sheet.text(column), f"{vocabulary.MISSING}|inf|unlimited")
    sheet.refuse(
        kept & np.isnan(numbers.values) & ~unlimited, column, "is not a number, so it cannot be a capacity"
    )
    sheet.refuse(kept & (numbers.values < 0), column, "is negative; leave the cell empty for no limit")
    return numbers.values, unsure_notices(sheet, column, numbers)


def read_names(sheet: Sheet, column: Column, rows: Ints) -> list[str]:
    return [tidy_name(name) for name in sheet.text(column).iloc[rows].tolist()]


def tidy_name(name: str) -> str:
    """One spelling for names that look alike, so that they match across files."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ").replace("\0", "")


def read_marks(sheet: Sheet, column: Column, kept: Bools) -> Bools:
    """A yes/no column. An empty cell is no."""
    text = sheet.text(column)
    yes = matching(text, vocabulary.YES)
    sheet.refuse(kept & ~yes & ~matching(text, vocabulary.NO), column, "is neither yes nor no")
    return yes


def total_rows(sheet: Sheet, name: Column | None, weights: Floats) -> Bools:
    """Rows called a total that come last, or that weigh as much as all the rest."""
    suspects = weighs_as_all_others(weights)
    suspects[-1] = True
    totals = np.zeros(len(weights), dtype=bool)
    for position in np.flatnonzero(suspects).tolist():
        row = sheet.cells.iloc[position]
        labels = as_text(row[[0, name.position] if name else [0]])
        totals[position] = matching(labels, vocabulary.TOTAL).any()
    return totals


def weighs_as_all_others(weights: Floats) -> Bools:
    usable = np.where(np.abs(weights) <= MAX_MAGNITUDE, weights, 0)
    return np.array((usable > 0) & np.isclose(2 * usable, usable.sum(), rtol=1e-9, atol=0))
