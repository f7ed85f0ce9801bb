"""What a user can decide about a file."""

import codecs
import re
from dataclasses import dataclass, fields
from typing import Literal

from frontier.model.checks import flag
from frontier.model.errors import InputError
from frontier.model.wording import quoted

Role = Literal[
    "communities", "protect", "existing", "candidates", "boundary", "exclude", "away", "near", "roads"
]

_NO_ENCODINGS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "charmap")
_WIDER = {"shift_jis": "cp932", "gb2312": "gbk", "big5": "cp950", "euc_kr": "cp949", "tis-620": "cp874"}


@dataclass(frozen=True)
class Choices:
    """Columns, sheet, rows and coordinate system. None leaves the choice to the reader.

    `weight=""` gives every point weight 1, and `name=""` leaves the points unnamed. `sheet` is also the
    layer of a GIS file or a zip. `crs` says what x and y are, or what a GIS file with no system is; with
    `crs_overrules`, it also replaces a file's own. `decimal` is the mark that settles cells such as 1,234.
    `filters` are texts such as "highway=primary,secondary" or "pop>=0", and a row must pass them all.
    """

    x: str | None = None
    y: str | None = None
    lon: str | None = None
    lat: str | None = None
    weight: str | None = None
    name: str | None = None
    sheet: str | None = None
    crs: str | None = None
    protect_column: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    capacity_column: str | None = None
    filters: tuple[str, ...] = ()
    crs_overrules: bool = False

    def __post_init__(self) -> None:
        self.__dict__.update(
            crs=_system_text(self.crs),
            filters=_texts(self.filters),
            crs_overrules=flag(self.crs_overrules, "crs_overrules"),
        )
        for option in TEXT_OPTIONS:
            if not isinstance(value := getattr(self, option), str | None):
                raise InputError(f"The choice `{option}` must be a text, not {quoted(value)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not '{self.decimal}'.")
        if self.encoding and codec(self.encoding) is None:
            raise InputError(
                f"The encoding {quoted(self.encoding)} (--encoding) is not a known one, such as utf-8, "
                "cp1252 or shift-jis."
            )


TEXT_OPTIONS = tuple(field.name for field in fields(Choices) if field.default is None)


def codec(name: str) -> str | None:
    """Python's name for a text encoding, also as a .cpg file spells it: 65001, ANSI 1252 or 88591."""
    text = name.strip().lower()
    if iso := re.fullmatch(r"(?:iso)?[ _-]?8859[ _-]?(\d+)", text):
        text = f"iso8859-{iso[1]}"
    elif page := re.fullmatch(r"(?:ansi|oem|windows|win|cp)?[ _-]?(\d{3,5})", text):
        text = {"65001": "utf-8", "28591": "iso8859-1"}.get(page[1], f"cp{page[1]}")
    try:
        found = codecs.lookup(text).name
        "".encode(found)  # refuses codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        return None
    return None if found in _NO_ENCODINGS else _WIDER.get(found, found)


def _system_text(crs: object) -> object:
    """An EPSG number or a pyproj system becomes text."""
    if isinstance(crs, int) and not isinstance(crs, bool):
        return f"EPSG:{crs}"
    return crs.to_string() if hasattr(crs, "to_wkt") and hasattr(crs, "to_string") else crs


def _texts(filters: object) -> tuple[str, ...]:
    found = tuple(filters) if isinstance(filters, list | tuple) else (filters,)
    if not all(isinstance(text, str) for text in found):
        raise InputError(f"`filters` must be texts such as 'year=2019', not {quoted(filters)}.")
    return found


GUESS = Choices()
