"""The one form that every file is brought to before its columns get a meaning."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from frontier.model.arrays import Bools, Floats, Geometries
from frontier.model.errors import InputError
from frontier.model.wording import listed, quoted
from frontier.reading.choices import Choices

_SAMPLE_ROWS = 200
_SPREADSHEET_ERROR = re.compile(r"#[A-ZÀ-Ý/0_]{2,12}[!?]|#N/?[AVD]|#{3,}|Err:\d{3}")


@dataclass(frozen=True)
class Column:
    """`name` is unique in its sheet. `parts` are the header cells that it was joined from, top first."""

    position: int
    name: str
    parts: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """Data rows, indexed by the numbers that the user's own program shows for them.

    `label` names the file and sheet in messages. A GIS layer has `shapes`, one a row or None, and `crs`
    if it names one; `usually_degrees` says that its format implies them otherwise, and `unitless` that it
    implies a bare plane. `slivers` say how far each shape's edges lie from the arcs that they stand for.
    `grid` is every row of a table, with its header and titles. `spent` are the columns that gave positions
    in another form. `decimal` is the decimal mark, if the user chose one. `theme` and `credit` are those of
    `Shapes`. A workbook `hides_errors`: a cell such as #DIV/0! reads as empty. A sheet `is_decoded` if its
    format leaves the encoding open. `title` is a plain name, such as "homes".
    """

    label: str
    columns: tuple[Column, ...]
    cells: pd.DataFrame
    notices: tuple[str, ...] = ()
    separator: str | None = None
    shapes: Geometries | None = None
    crs: str | None = None
    usually_degrees: bool = False
    decimal: str | None = None
    _: KW_ONLY
    warnings: tuple[str, ...] = ()
    unitless: bool = False
    hides_errors: bool = False
    is_decoded: bool = False
    slivers: Floats | None = None
    grid: pd.DataFrame | None = None
    spent: tuple[Column, ...] = ()
    theme: str | None = None
    credit: str | None = None
    title: str | None = None

    @property
    def row_word(self) -> str:
        return "row" if self.shapes is None or self.grid is not None else "feature"

    def noted(self, *notices: str) -> "Sheet":
        return replace(self, notices=(*self.notices, *notices))

    def warned(self, *warnings: str) -> "Sheet":
        return replace(self, warnings=(*self.warnings, *warnings))

    def subset(self, keep: Bools) -> "Sheet":
        """The rows that `keep` marks, under the numbers that they have here."""
        if keep.all():
            return self
        shapes, slivers = (None if values is None else values[keep] for values in (self.shapes, self.slivers))
        return replace(self, cells=self.cells[keep], shapes=shapes, slivers=slivers)

    def text(self, column: Column) -> pd.Series:
        return as_text(self.cells[column.position])

    def stored(self, column: Column) -> Floats:
        """The cells that the file stores as numbers, which no convention can change; NaN elsewhere."""
        cells = self.cells[column.position]
        if cells.dtype.kind in "iuf":
            return np.array(cells, dtype=float)
        if cells.dtype == object:
            return np.array([cell if isinstance(cell, float) else np.nan for cell in cells], dtype=float)
        return np.full(len(cells), np.nan)

    def sample(self, column: Column) -> list[str]:
        """Filled cells from the top of the column and from all along it."""
        if column.position not in self._samples:
            cells = self.cells[column.position].array
            spread = cells[_SAMPLE_ROWS :: max(1, len(cells) // _SAMPLE_ROWS)]
            texts = map(cell_text, cells[:_SAMPLE_ROWS].tolist() + spread.tolist())
            self._samples[column.position] = [cell for cell in texts if cell]
        return self._samples[column.position]

    @cached_property
    def _samples(self) -> dict[int, list[str]]:
        return {}

    def rows(self, marked: Bools) -> str:
        """As in "row 4" or "rows 4, 9 and 12"."""
        numbers = self.cells.index[marked]
        return f"{self.row_word}{'' if len(numbers) == 1 else 's'} {listed(numbers)}"

    def refuse(self, faulty: Bools, column: Column | None, reason: str) -> None:
        """Raise an error that names the first faulty cell, if there is one."""
        if not faulty.any():
            return
        first = int(np.argmax(faulty))
        place = f"{self.label}, {self.row_word} {self.cells.index[first]}"
        if column is None:
            raise InputError(f"{place}: {reason}.")
        value = cell_text(self.cells[column.position].iloc[first])
        blank = (
            "the cell, which is empty or has a spreadsheet error," if self.hides_errors else "the empty cell"
        )
        subject = quoted(value) if value else blank
        if _SPREADSHEET_ERROR.fullmatch(value):
            reason = f"is a spreadsheet error, and {reason}"
        raise InputError(f"{place}, column {quoted(column.name)}: {subject} {reason}.")


@dataclass(frozen=True)
class LazySheet:
    """A sheet or layer that is read only when it is needed. A file with only one leaves `name` empty."""

    name: str
    load: Callable[[Choices], Sheet]


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell).strip()


def as_text(cells: pd.Series) -> pd.Series:
    if isinstance(cells.dtype, pd.StringDtype):
        return cells.fillna("").str.strip()
    return pd.Series([cell_text(cell) for cell in cells.tolist()], index=cells.index, dtype="str")


def matching(text: pd.Series, pattern: str) -> Bools:
    """Which cells match as a whole, in any letter case."""
    return np.array(text.str.fullmatch(f"(?:{pattern})", case=False), dtype=bool)


def make_columns(headers: list[tuple[str, ...]]) -> tuple[Column, ...]:
    """Columns with unique names. One with no header is called by its number."""
    columns: dict[str, Column] = {}
    for position, parts in enumerate(headers):
        name = " ".join(parts) or f"Column {position + 1}"
        while name in columns:
            name = f"{name} (column {position + 1})"
        columns[name] = Column(position, name, parts)
    return tuple(columns.values())
