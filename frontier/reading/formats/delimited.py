"""CSV and other text tables."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest

import pandas as pd

from frontier.model.errors import InputError
from frontier.model.limits import MAX_FILE_BYTES
from frontier.model.wording import counted, listed
from frontier.reading.choices import Choices
from frontier.reading.guards import check_grid
from frontier.reading.header import split_header
from frontier.reading.numbers import numbers_in
from frontier.reading.positions import WKT
from frontier.reading.sheet import Sheet, as_text

_SEPARATORS = "\t;|, "  # the earlier wins a tie: a comma may be a decimal mark, and a space padding
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_BETWEEN_WORDS = re.compile(r"[^\W\d_][;|,]\S|\S[;|,][^\W\d_]")  # then spaces are part of names
_CHUNK_ROWS = 10_000

csv.field_size_limit(MAX_FILE_BYTES)  # GIS exports keep whole outlines in one cell


def read_delimited(name: str, text: str, choices: Choices) -> Sheet:
    check_grid(name, text.count("\n") // 2, 1)  # before any parsing; every other line may be blank
    declared = _SEPARATOR_LINE.match(text)
    separator = declared[1] if declared else _separator(text)
    data = text[declared.end() if declared else 0 :].encode()
    try:
        grid, widths = _grid(name, _records(name, data, separator, strict=True))
    except csv.Error:
        grid, widths = _grid(name, _records(name, data, separator, strict=False))
    columns, cells, header = split_header(grid, choices)
    if cells.empty:
        return Sheet(name, columns, cells, separator=separator, grid=grid)
    widths_of_data = widths[cells.index]
    usual = int(widths_of_data.mode().iloc[0])
    width = int(widths[header].max()) if header else usual
    # Spaces leave no trace of an empty value, so there a short row has shifted too.
    shifted = (widths_of_data < width) & (separator == " ")
    for position in range(width, cells.shape[1]):
        shifted |= as_text(cells[position]) != ""
    if (number := next(_with_numbers(cells[shifted]), None)) is not None:
        raise InputError(
            f"{name}, row {number}: it has {widths[number]} values for {width} columns; "
            f"a value that is empty or contains the separator {separator!r} needs quotation marks."
        )
    short = list(_with_numbers(cells[widths_of_data < min(width, usual)]))
    notice = (
        f"{name}: {counted(len(short), 'row')} had too few values, taken to be missing at the end; "
        f"check row {listed(short)}."
    )
    return Sheet(
        name, columns[:width], cells.iloc[:, :width], (notice,) if short else (), separator, grid=grid
    )


def _with_numbers(cells: pd.DataFrame) -> Iterator[int]:
    """The rows that look like data rather than remarks."""
    rows = zip(cells.index, cells.values.tolist(), strict=True)
    return (number for number, row in rows if _has_two_numbers(row))


def _has_two_numbers(row: list[str]) -> bool:
    return numbers_in([cell.strip() for cell in row]) >= 2


def _separator(text: str) -> str:
    """The separator that gives most rows of a common length two numbers, and then most rows one length."""
    if WKT.match(text.lstrip()[:100]) and text.partition("\n")[0].rstrip().endswith(")"):
        return "\t"  # a bare shape on each line
    lines = [line.strip(" ") for line in text[:200_000].splitlines() if line.strip()][:200]

    def score(separator: str) -> tuple[int, int, int]:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        numeric = [len(row) for row in rows if _has_two_numbers(row)]
        return sum(widths[width] > 1 for width in numeric), max(widths.values(), default=0), len(numeric)

    joined = sum(bool(_BETWEEN_WORDS.search(_QUOTED.sub("q", line))) for line in lines)
    return max(_SEPARATORS.strip(" ") if 2 * joined > len(lines) else _SEPARATORS, key=score)


def _records(
    name: str, data: bytes, separator: str, *, strict: bool
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The rows that are not blank, with the lines that they start on.

    A quotation mark that is never closed swallows the rows after it, so a value may span lines only in a
    file whose quoting is flawless, and only if it does not look like a row itself.
    """
    stream = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    lines = map(_single_spaced, stream) if separator == " " else stream
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    start = 1
    for row in reader:
        end = reader.line_num
        if end > start and (not strict or any(_hides_a_row(cell, separator) for cell in row)):
            raise InputError(
                f"{name}, row {start}: a quotation mark opens a value and is not closed in its row."
            )
        if "".join(row).strip():
            yield start, tuple(row)  # the garbage collector soon ignores tuples of text
        start = end + 1


def _single_spaced(line: str) -> str:
    return " ".join(line.split()).removeprefix("# ") + "\n"


def _hides_a_row(cell: str, separator: str) -> bool:
    values = cell.partition("\n")[0].split(separator)
    return "\n" in cell and separator != " " and _has_two_numbers(values[1:])


def _grid(name: str, records: Iterator[tuple[int, tuple[str, ...]]]) -> tuple[pd.DataFrame, pd.Series]:
    """The cells, and how many each row had. Chunks keep few Python strings alive at a time."""
    chunks, widths, widest = [], list[int](), 0
    while chunk := dict(islice(records, _CHUNK_ROWS)):
        widths += map(len, chunk.values())
        widest = max(widest, *widths[-len(chunk) :])
        check_grid(name, len(widths), widest)
        columns = dict(enumerate(zip_longest(*chunk.values(), fillvalue="")))
        chunks.append(pd.DataFrame(columns, index=list(chunk), dtype="str"))
    if not chunks:
        raise InputError(f"{name} is empty.")
    grid = pd.concat(chunks).fillna("")
    return grid, pd.Series(widths, index=grid.index)
