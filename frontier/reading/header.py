"""Finding the header of a grid of cells, among titles, group names and units."""

import re
from collections import Counter

import pandas as pd

from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.numbers import looks_numeric, numbers_in
from frontier.reading.positions import is_position
from frontier.reading.sheet import Column, cell_text, make_columns

_SEARCHED_ROWS = 200
_MOST_ROWS_EACH_SIDE = 2
_TAG = re.compile(r"#[a-z]\w*(?:\s*\+\w+)*")  # of the Humanitarian Exchange Language
_Rows = dict[int, list[str]]


def split_header(grid: pd.DataFrame, choices: Choices) -> tuple[tuple[Column, ...], pd.DataFrame, list[int]]:
    """The columns, the data rows and the header's row numbers, for a grid with no blank rows."""
    top = grid.head(_SEARCHED_ROWS)
    rows = {
        n: [cell_text(cell) for cell in row] for n, row in zip(top.index, top.values.tolist(), strict=True)
    }
    main = _row_naming_coordinates(rows, choices) or _row_above_numbers(rows)
    if main is None:
        first = next((n for n, row in rows.items() if numbers_in(row) >= 2), 0)
        return make_columns([()] * grid.shape[1]), grid[grid.index >= first], []
    first = last = main
    while main - first < _MOST_ROWS_EACH_SIDE and _is_group_row(rows.get(first - 1), rows[first]):
        first -= 1
    while last - main < _MOST_ROWS_EACH_SIDE and _is_lower_row(
        rows.get(last + 1), rows[main], rows.get(last + 2, [])
    ):
        last += 1
    numbers = list(range(first, last + 1))
    levels = _spread_groups([[tidy_header(cell) for cell in rows[n]] for n in numbers])
    return make_columns(_join(levels, main - first + 1)), grid.loc[last + 1 :], numbers


def tidy_header(cell: str) -> str:
    """A header on one line, without a comment sign before it or a footnote mark after it."""
    text = " ".join(cell.split()).removeprefix("# ")
    return text if "(" in text else re.sub(r"(?<=\S) ?\d\)$", "", text)


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _coordinate_cells(row: list[str], choices: Choices) -> list[int]:
    """Where the row names coordinates, if it names both of a pair."""
    chosen = [name.strip().casefold() for name in (choices.x, choices.y, choices.lon, choices.lat) if name]
    found = [i for i, cell in enumerate(row) if cell.casefold() in chosen]
    if len(found) >= 2:
        return found
    for pair in ((vocabulary.LONGITUDE, vocabulary.LATITUDE), (vocabulary.X, vocabulary.Y)):
        across, up = (
            {i for i, cell in enumerate(row) if cell and vocabulary.mentions(cell, p)} for p in pair
        )
        if across - up and up - across:
            found += across ^ up
    return found if len(found) >= 2 else []


def _row_naming_coordinates(rows: _Rows, choices: Choices) -> int | None:
    """The best row to name coordinates before numbers appear under them: the fullest, then the first."""
    best: int | None = None
    positions: list[int] = []
    for number, row in rows.items():
        if numbers_in([row[i] for i in positions]) >= 2:
            break
        found = _coordinate_cells(row, choices)
        is_data = numbers_in(row) >= 2 and any(numbers_in(rows[n]) >= 2 for n in rows if n == number - 1)
        if found and not is_data and (best is None or _filled(row) > _filled(rows[best])):
            best, positions = number, found
    return best


def _row_above_numbers(rows: _Rows) -> int | None:
    """The fullest row above the first that looks like data."""
    usual = Counter(map(_filled, rows.values())).most_common(1)[0][0] if rows else 0
    above: list[int] = []
    for number, row in rows.items():
        numbers = [cell for cell in row if looks_numeric(cell)]
        only_years = all(map(_is_year, numbers)) and len(numbers) <= _filled(row) - 2 and not above
        only_years &= not any(map(is_position, row))
        if numbers_in(row) >= 2 and 2 * _filled(row) >= usual and not only_years:
            break
        if _filled(row) >= min(2, usual):
            above.append(number)
    fullest = max((_filled(rows[n]) for n in above), default=0)
    full = [n for n in above if _filled(rows[n]) == fullest]
    plainest = min(full, key=lambda n: (numbers_in(rows[n]), n), default=None)
    return next((n for n in full[:2] if not numbers_in(rows[n]) and _names_weight(rows[n])), plainest)


def _names_weight(row: list[str]) -> bool:
    return any(vocabulary.mentions(cell, f"{vocabulary.WEIGHT}|{vocabulary.POPULATION}") for cell in row)


def _is_year(cell: str) -> bool:
    return re.fullmatch(r"(19|20)\d\d", cell) is not None


def _is_group_row(row: list[str] | None, below: list[str]) -> bool:
    """A title fills one cell at the left, and a detail of the export two; group names reach further."""
    if row is None:
        return False
    start = next(i for i, cell in enumerate(below) if cell)
    completes = any(cell and not under for cell, under in zip(row, below, strict=True))
    return any(row[start + 2 :]) or (completes and _filled(row) > 1)


def _is_lower_row(row: list[str] | None, main: list[str], below: list[str]) -> bool:
    """Units, tags or labels, or names under the main row's group names."""
    if row is None or numbers_in([cell for cell in row if not _is_year(cell)]):
        return False
    if all(_TAG.fullmatch(cell) for cell in row if cell):
        return True
    under_coordinates = [row[i] for i in _coordinate_cells(main, Choices())]
    over_numbers = [cell for cell, under in zip(row, below, strict=False) if numbers_in([under])]
    if len(set(over_numbers)) >= (3 if under_coordinates else 2) and all(map(_is_label, over_numbers)):
        return True
    if under_coordinates and all(under_coordinates):
        are_units = all(re.fullmatch(vocabulary.UNIT, cell, re.IGNORECASE) for cell in under_coordinates)
        return are_units or bool(_coordinate_cells(under_coordinates, Choices()))
    return _filled(row) > 1 and any(cell and not above for cell, above in zip(row[1:], main[1:], strict=True))


def _is_label(cell: str) -> bool:
    return not re.fullmatch(vocabulary.MISSING, cell, re.IGNORECASE) and cell[0].isalpha()


def _spread_groups(levels: list[list[str]]) -> list[list[str]]:
    """Repeat each group name over the columns that it spans, as a merged cell shows it."""
    spread = [list(level) for level in levels]
    for depth, level in enumerate(spread[:-1]):
        for i in range(1, len(level)):
            has_members = any(lower[i - 1] and lower[i] for lower in levels[depth + 1 :])
            if has_members and not any(upper[i] for upper in levels[: depth + 1]):
                level[i] = level[i - 1]
    return spread


def _join(levels: list[list[str]], depth: int) -> list[tuple[str, ...]]:
    """Each column's parts. Those below `depth` count only where the name needs them to be unique."""
    stacks = list(zip(*levels, strict=True))
    uses = Counter(stack[:depth] for stack in stacks)
    needed = [s[:depth] if uses[s[:depth]] == 1 and any(s[:depth]) else s for s in stacks]
    return [tuple(dict.fromkeys(part for part in stack if part)) for stack in needed]
