"""Which column holds what: the user's choice where there is one, else a guess from headers and cells."""

import re
import unicodedata

from frontier.model.errors import InputError
from frontier.model.wording import named, quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices, Role
from frontier.reading.header import tidy_header
from frontier.reading.numbers import looks_numeric
from frontier.reading.sheet import Column, Sheet
from frontier.reading.vocabulary import mentions

_PARCEL = r"parcel\w*|apn|pin|plot|lot|site|flurst\w*|flstkennz|idu|refcat|uprn|inspireid|cadast\w*"
_ID = r"(geo|obj|object|f|uu|parcel|inspire)?id|(parcel|plot|lot|site) ?(no|nr|num|number|code|ref)"
_ID += "|^(apn|pin|ref|idu)$|refcat|uprn|flstkennz"


def find_column(sheet: Sheet, name: str, option: str) -> Column:
    """The column with this name, or with this unique part of a header of several rows."""
    key = _key(name)
    for found in (
        [column for column in sheet.columns if column.name == name],
        [column for column in sheet.columns if _key(column.name) == key],
        [column for column in sheet.columns if key in map(_key, column.parts)],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            options = named(column.name for column in found)
            raise InputError(f"{sheet.label}: {quoted(name)} ({option}) fits several columns, {options}.")
    raise InputError(f"{sheet.label} has no column {quoted(name)} ({option}); {describe_columns(sheet)}.")


def describe_columns(sheet: Sheet) -> str:
    names = [column.name for column in sheet.columns]
    return f"its columns are {named(names, 25)}" if names else "it has no columns"


def holds_numbers(sheet: Sheet, column: Column) -> bool:
    cells = [c for c in sheet.sample(column) if not re.fullmatch(vocabulary.MISSING, c, re.IGNORECASE)]
    return bool(cells) and 2 * sum(map(looks_numeric, cells)) >= len(cells)


def plain_numbers(sheet: Sheet, taken: tuple[Column, ...] = ()) -> list[Column]:
    """The columns of numbers that are not plainly codes or row numbers."""
    return [
        column
        for column in sheet.columns
        if column not in taken
        and holds_numbers(sheet, column)
        and not mentions(column.name, vocabulary.CODE)
        and not _holds_codes(sheet.sample(column))
    ]


def name_column(sheet: Sheet, choices: Choices, taken: tuple[Column, ...]) -> Column | None:
    if choices.name is not None:
        return find_column(sheet, choices.name, "--name") if choices.name else None
    ranks = {column: _name_rank(sheet, column) for column in sheet.columns if column not in taken}
    return min((column for column in ranks if ranks[column]), key=ranks.__getitem__, default=None)


def id_column(sheet: Sheet, taken: tuple[Column, ...]) -> Column | None:
    """A column of IDs that nearly every row has. A parcel's own comes before one that a GIS counts up."""
    ids = [
        column
        for column in sheet.columns
        if column not in taken and mentions(column.name, _ID) and (sheet.text(column) != "").mean() > 0.9
    ]
    apart = [column for column in ids if 2 * sheet.text(column).nunique() > len(sheet.cells)]
    return min(apart, key=lambda column: not mentions(column.name, _PARCEL), default=None)


def capacity_column(sheet: Sheet, choices: Choices, role: Role) -> Column | None:
    if not choices.capacity_column or role not in ("existing", "candidates"):
        return None
    return find_column(sheet, choices.capacity_column, "--capacity-column")


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", tidy_header(name)).casefold()


def _holds_codes(cells: list[str]) -> bool:
    counts_rows = len(cells) > 2 and any(
        cells[:20] == [str(start + i) for i in range(len(cells[:20]))] for start in (0, 1)
    )
    return counts_rows or any(re.fullmatch(r"0\d+", cell) for cell in cells)


def _name_rank(sheet: Sheet, column: Column) -> tuple[float, ...]:
    """Lower is likelier, and empty means never: a plain "name", then what tells most rows apart."""
    own = column.parts[-1] if column.parts else ""
    if vocabulary.words(own) in (("name",), ("nom",), ("nombre",), ("nome",), ("naam",)):
        is_count = vocabulary.words(own) == ("nombre",) and holds_numbers(sheet, column)
        return () if is_count else (0,)
    is_name = mentions(own, vocabulary.NAME)
    if not (is_name or mentions(own, vocabulary.PLACE) or not own) or mentions(own, vocabulary.CODE):
        return ()
    cells = sheet.sample(column)
    if not cells or holds_numbers(sheet, column):
        return ()
    return (
        1,
        not own,
        len(set(cells)) < len(cells) / 2,
        not is_name,
        -round(len(set(cells)) / len(cells), 1),
    )
