"""Excel and OpenDocument workbooks."""

import io
import re
from functools import partial
from typing import IO
from zipfile import ZipFile

import pandas as pd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.guards import check_grid
from frontier.reading.header import split_header
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source

OLD_MAGIC = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")


def is_workbook(package: ZipFile) -> bool:
    return not {"xl/workbook.xml", "content.xml"}.isdisjoint(package.namelist())


def check_extents(name: str, package: ZipFile) -> None:
    """Refuse a sheet too large to hold: the library allocates the whole rectangle around its cells."""
    for entry in package.infolist():
        with package.open(entry) as stream:
            check_grid(name, *_extent(stream))


def sheets(source: Source) -> list[LazySheet]:
    """The worksheets, hidden ones last."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    except PasswordError as error:
        raise InputError(f"{source.name} is protected by a password; save it without one.") from error
    found = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    found.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    labels = [f"{source.name}, sheet {quoted(sheet.name)}" for sheet in found] if found[1:] else [source.name]
    return [
        LazySheet(sheet.name, partial(_read, book, sheet.name, label))
        for sheet, label in zip(found, labels, strict=False)
    ]


def _extent(stream: IO[bytes]) -> tuple[int, int]:
    rows = columns = 0
    unfinished = b""
    while block := stream.read(2**22):
        text, bracket, tail = (unfinished + block).rpartition(b"<")
        unfinished = (bracket + tail)[: 2**20]
        if cells := _FILLED_CELL.findall(text):
            rows = max(rows, *(int(row) for row in {row for _, row in cells}))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
    return rows, columns


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number


def _read(book: CalamineWorkbook, name: str, label: str, choices: Choices) -> Sheet:
    sheet = book.get_sheet_by_name(name)
    check_grid(label, sheet.height, sheet.width)
    first = sheet.start[0] + 1 if sheet.start else 1
    rows = {
        n: row for n, row in enumerate(sheet.to_python(), first) if any(str(cell).strip() for cell in row)
    }
    grid = pd.DataFrame(list(rows.values()), index=list(rows), dtype=object)
    columns, cells, _ = split_header(grid, choices)
    return Sheet(label, columns, cells, grid=grid, hides_errors=True)
