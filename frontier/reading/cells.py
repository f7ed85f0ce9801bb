"""The columns that a reading does not use, kept so that results join back to their source."""

import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from frontier.model.arrays import Ints
from frontier.model.layers import Cell, Columns
from frontier.reading import vocabulary
from frontier.reading.sheet import Column, Sheet, matching

_WHOLE = r"|0|-?[1-9][0-9]{0,14}"
_DECIMAL = rf"{_WHOLE}|-?(?:0|[1-9][0-9]{{0,14}})\.[0-9]+"
_SHORTEST_CODE = 5  # numbers that all have this many digits or more are postcodes or the like
_EXACT = 2.0**53


def other_columns(sheet: Sheet, used: Iterable[Column | None], rows: Ints) -> Columns:
    """The cells of these rows as JSON can hold them, with None for an empty one."""
    left_out = {*used, *sheet.spent}
    found = {}
    for column in sheet.columns:
        if column not in left_out:
            cells = _cells(sheet, column, sheet.cells[column.position].iloc[rows])
            if column.parts or any(cell is not None for cell in cells):
                found[column.name] = cells
    return found


def _cells(sheet: Sheet, column: Column, cells: pd.Series) -> list[Cell]:
    if cells.dtype.kind in "iub":
        return list(cells.tolist())
    if cells.dtype.kind == "f":
        return _numbers(np.array(cells, dtype=float))
    if not isinstance(cells.dtype, pd.StringDtype):
        return [_cell(cell) for cell in cells.tolist()]
    text = cells.fillna("").str.strip()
    owners, distinct = pd.factorize(text)
    values: list[Cell] = [cell or None for cell in distinct.tolist()]
    if sheet.separator and _are_quantities(sheet, column, pd.Series(distinct)):
        values = _numbers(np.array([cell or "nan" for cell in values], dtype=float))
    return list(np.array(values, dtype=object)[owners].tolist())


def _are_quantities(sheet: Sheet, column: Column, text: pd.Series) -> bool:
    """A text file has no types, so its cells stay text unless they are plainly numbers and no codes."""
    if vocabulary.mentions(column.name, f"{vocabulary.CODE}|{vocabulary.AREA_CODE}"):
        return False
    if matching(text, _WHOLE).all():
        widths = set(text.str.len().tolist()) - {0}
        return len(widths) > 1 or min(widths, default=_SHORTEST_CODE) < _SHORTEST_CODE
    return sheet.separator == "," and bool(matching(text, _DECIMAL).all())


def _numbers(values: np.ndarray) -> list[Cell]:
    """Whole numbers stay whole, though a gap has turned their column into floats."""
    known = np.isfinite(values)
    given = values[known]
    are_whole = (given == np.round(given)).all() and (np.abs(given) < _EXACT).all()
    cells = np.full(len(values), None, dtype=object)
    cells[known] = given.astype(np.int64) if are_whole else given
    return list(cells.tolist())


def _cell(cell: Any) -> Cell:
    if isinstance(cell, np.ndarray | np.generic):
        cell = cell.tolist()
    if cell is None or isinstance(cell, bool | int):
        return cell
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return None
        return int(cell) if cell.is_integer() and abs(cell) < _EXACT else cell
    if isinstance(cell, list | dict):
        return json.dumps(cell, ensure_ascii=False, default=str)
    return cell.hex() if isinstance(cell, bytes) else str(cell).strip() or None
