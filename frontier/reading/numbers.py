"""Numbers as people write them: decimal points or commas, thousands separators, any minus sign."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frontier.model.arrays import Bools, Floats
from frontier.model.wording import quoted
from frontier.reading import vocabulary
from frontier.reading.positions import is_position
from frontier.reading.sheet import Column, Sheet, matching

MINUS_SIGNS = "[−–—‒‐]"


def _written_with(decimal: str, grouped: str) -> str:
    return rf"[+-]?(?:(?:[0-9]+|{grouped})(?:[{decimal}][0-9]+|\.)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"


_NUMBER = {
    ".": _written_with(".", r"[1-9][0-9]{0,2}(?:[, '][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"),
    ",": _written_with(",", r"[1-9][0-9]{0,2}(?:[. '][0-9]{3})+"),
}
_OTHER = {".": ",", ",": "."}
_EITHER_WAY = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_NUMERIC = re.compile(
    r"[NSEW]?\s?[-+−–(]?[.,]?\d+(?:(?:[.,:\s°º'′’\"″dm]|[°º'′’]\s|[eE][+-]?)\d+)*[\s°º'′’\"″s]*[-)NSEWO]?"
)


@dataclass(frozen=True, eq=False)
class Numbers:
    """`values` is NaN where a cell is no number. `unsure` marks cells like 1,234 that had to be guessed."""

    values: Floats
    unsure: Bools


def looks_numeric(cell: str) -> bool:
    """A quick test for a number or an angle, good enough to tell data from headers."""
    return len(cell) < 40 and _NUMERIC.fullmatch(cell) is not None


def numbers_in(row: list[str]) -> int:
    """How many numbers a row has. A whole position in one cell counts as two."""
    return sum(2 if is_position(cell) else looks_numeric(cell) for cell in row)


def decimal_mark(cells: list[str]) -> str | None:
    """The decimal mark that these cells prove, if they prove exactly one."""
    text = _tidy(pd.Series(cells, dtype="str"))
    return _proven({mark: matching(text, pattern) for mark, pattern in _NUMBER.items()})


def sheet_decimal_mark(sheet: Sheet) -> str | None:
    """The decimal mark that the sheet's text cells prove."""
    samples = [sheet.sample(column) for column in sheet.columns if np.isnan(sheet.stored(column)).all()]
    return decimal_mark([cell for sample in samples for cell in sample])


def likely_mark(sheet: Sheet, column: Column) -> str:
    """The decimal mark of a column of amounts, for the cells that prove none."""
    return mark_of_people(sheet, column) or usual_mark(sheet)


def mark_of_people(sheet: Sheet, column: Column) -> str | None:
    """People come whole, so beside 760 the mark in 1.730 or 1,730 groups thousands."""
    cells = sheet.sample(column)
    if vocabulary.mentions(column.name, vocabulary.POPULATION) and any(cell.isdigit() for cell in cells):
        return "," if any("." in cell for cell in cells) else "."
    return None


def usual_mark(sheet: Sheet) -> str:
    """The decimal mark that the sheet proves, or else the one that goes with its separator."""
    return sheet_decimal_mark(sheet) or ("," if sheet.separator == ";" else ".")


def read_numbers(sheet: Sheet, column: Column, likely: str) -> Numbers:
    """Read a column. A cell that is valid both ways follows its column, the user, or else `likely`."""
    values = sheet.stored(column)
    written = np.isnan(values)
    unsure = np.zeros(len(values), dtype=bool)
    if not written.any():
        return Numbers(values, unsure)
    text = _tidy(sheet.text(column)[written])
    valid = {mark: matching(text, pattern) for mark, pattern in _NUMBER.items()}
    proven = _proven(valid) or sheet.decimal
    first = proven or likely
    parsed = np.full(len(text), np.nan)
    for mark, cells in ((first, valid[first]), (_OTHER[first], valid[_OTHER[first]] & ~valid[first])):
        digits = text[cells].str.replace(f"[{_OTHER[mark]} ']", "", regex=True).str.replace(",", ".")
        parsed[cells] = np.array(digits.tolist(), dtype=float)
    values[written] = parsed
    if proven is None:
        unsure[written] = matching(text, _EITHER_WAY)
    return Numbers(values, unsure)


def unsure_notices(sheet: Sheet, column: Column, numbers: Numbers) -> list[str]:
    if not numbers.unsure.any():
        return []
    first = int(np.argmax(numbers.unsure))
    cell, value = sheet.text(column).iloc[first], numbers.values[first]
    other = value / 1000 if abs(value) >= 1000 else value * 1000
    return [
        f"{sheet.label}: {quoted(cell)} in column {quoted(column.name)} ({sheet.row_word} "
        f"{sheet.cells.index[first]}) was read as {value:g}, not {other:g}, and others like it the same way; "
        "if that is wrong, choose the decimal mark (--decimal)."
    ]


def _proven(valid: dict[str, Bools]) -> str | None:
    marks = [mark for mark in valid if (valid[mark] & ~valid[_OTHER[mark]]).any()]
    return marks[0] if len(marks) == 1 else None


def _tidy(text: pd.Series) -> pd.Series:
    """Bring typographic digits, spaces and signs, and accountants' negatives, to plain form."""
    odd = ~matching(text, r"[+-]?[0-9.,]*")
    plain = (
        text[odd]
        .str.normalize("NFKC")
        .str.replace(MINUS_SIGNS, "-", regex=True)
        .str.replace("’", "'")
        .str.replace(r"^\(([0-9., ']+)\)$", r"-\1", regex=True)
        .str.replace(r"^([0-9., ']+)-$", r"-\1", regex=True)
    )
    return text.mask(odd, plain)
