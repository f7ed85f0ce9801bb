"""What a user can decide about a file."""

import codecs
import re
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from frontier.model.checks import flag
from frontier.model.errors import InputError
from frontier.model.wording import printable, quoted

Role = Literal[
    "communities",
    "protect",
    "existing",
    "candidates",
    "boundary",
    "exclude",
    "away",
    "near",
    "roads",
    "trips",
    "elevation",
    "barrier",
    "site_cost",
    "onward",
    "sites",
]
SPEED_UNITS = ("kmh", "mph")
HEIGHT_UNITS = ("m", "ft")
_USERS = {"roads": "a layer of roads", "trips": "a trip table", "elevation": "a raster of heights"}

_NO_ENCODINGS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "charmap")
_WIDER = {"shift_jis": "cp932", "gb2312": "gbk", "big5": "cp950", "euc_kr": "cp949", "tis-620": "cp874"}


def _part(flag: str, role: Role) -> Any:
    """A choice that is typed as `::--flag=VALUE`, and that only a layer in this role has a use for."""
    return field(default=None, metadata={"flag": flag, "role": role})


@dataclass(frozen=True)
class Choices:
    """Columns, sheet, rows and coordinate system. None leaves the choice to the reader.

    `weight=""` gives every point weight 1, and `name=""` leaves the points unnamed. `sheet` is also the
    layer of a GIS file or a zip. `crs` says what x and y are, or what a GIS file with no system is; with
    `crs_overrules`, it also replaces a file's own. `decimal` is the mark that settles cells such as 1,234.
    `filters` are texts such as "highway=primary,secondary" or "pop>=0", and a row must pass them all.

    `label` is what to call the layer. The fields after it are for roads, trip tables and heights. There, a
    column of "" says that the file has none that matters.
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
    label: str | None = None
    oneway_column: str | None = _part("--oneway", "roads")
    class_column: str | None = _part("--class", "roads")
    level_column: str | None = _part("--level", "roads")
    speed_column: str | None = _part("--speed", "roads")
    speed_unit: str | None = _part("--speed-unit", "roads")
    snap: str | None = _part("--snap", "roads")
    from_column: str | None = _part("--from", "trips")
    to_column: str | None = _part("--to", "trips")
    no_route: str | None = _part("--no-route", "trips")
    height_unit: str | None = _part("--units", "elevation")

    def __post_init__(self) -> None:
        self.__dict__.update(
            crs=_system_text(self.crs),
            filters=_texts(self.filters),
            crs_overrules=flag(self.crs_overrules, "crs_overrules"),
            snap=_number_text(self.snap),
            no_route=_number_text(self.no_route),
        )
        for option in PARTS.values():
            if not isinstance(value := getattr(self, option), str | None):
                raise InputError(f"The choice `{option}` must be a text, not {quoted(value)}.")
        self.__dict__.update(label=" ".join(printable(self.label or "").split()) or None)
        if self.speed_unit not in (None, *SPEED_UNITS):
            raise InputError(
                f"The unit of speeds (::--speed-unit) must be kmh or mph, not {quoted(self.speed_unit)}."
            )
        if self.height_unit not in (None, *HEIGHT_UNITS):
            raise InputError(
                f"The unit of heights (::--units) must be m or ft, not {quoted(self.height_unit)}."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not '{self.decimal}'.")
        if self.encoding and codec(self.encoding) is None:
            raise InputError(
                f"The encoding {quoted(self.encoding)} (--encoding) is not a known one, such as utf-8, "
                "cp1252 or shift-jis."
            )


# The field of `Choices` that each `::--flag=VALUE` sets.
PARTS = {
    each.metadata.get("flag", f"--{each.name.replace('_', '-')}"): each.name
    for each in fields(Choices)
    if each.default is None
}


def check_parts(name: str, choices: Choices, role: Role) -> None:
    """Refuse a choice that a file in this role has no use for."""
    for each in fields(Choices):
        if getattr(choices, each.name) is not None and each.metadata.get("role", role) != role:
            flag, user = each.metadata["flag"], _USERS[each.metadata["role"]]
            raise InputError(f"{name} is given a choice (::{flag}) that only {user} has a use for.")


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


def _number_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _texts(filters: object) -> tuple[str, ...]:
    found = tuple(filters) if isinstance(filters, list | tuple) else (filters,)
    if not all(isinstance(text, str) for text in found):
        raise InputError(f"`filters` must be texts such as 'year=2019', not {quoted(filters)}.")
    return found


GUESS = Choices()
