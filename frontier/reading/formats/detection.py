"""Telling a file's format by its content, and choosing among its sheets or layers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from frontier.model.errors import InputError
from frontier.model.wording import named, quoted
from frontier.reading.choices import Choices
from frontier.reading.formats import archive, geopackage, shapefile, tsplib, workbook
from frontier.reading.formats.delimited import read_delimited
from frontier.reading.formats.encoding import decode
from frontier.reading.formats.geojson import read_geojson
from frontier.reading.guards import check_file_size, refusing_damage
from frontier.reading.sheet import Sheet, Table
from frontier.reading.source import Source, stem, suffix

_FENCED = re.compile(r"\A\s*?```\w*(?=[\r\n])")
_FORMATS = "CSV or other text tables, Excel workbooks, GeoJSON, GeoPackages and shapefiles"


@dataclass(frozen=True)
class Chosen:
    """A table, the name of its sheet, and the names of all the file's sheets."""

    table: Table
    name: str
    names: tuple[str, ...]


def choose_sheet(source: Source, choices: Choices, suits: Callable[[Table], bool]) -> Chosen:
    """The chosen sheet, or else the first that suits, or else the largest."""
    check_file_size(source.name, len(source.data))
    with refusing_damage(source.name):
        sheets = _zipped_sheets(source) if source.data.startswith(archive.MAGIC) else _sheets(source)
        if not sheets:
            raise InputError(f"{source.name} holds no table or layer; Frontier reads {_FORMATS}.")
        names = tuple(sheet.name for sheet in sheets if sheet.name)
        if choices.sheet and names:
            sheet = _find(source.name, sheets, choices.sheet)
            return Chosen(sheet.load(choices), sheet.name, names)
        name, table = _best(sheets, choices, suits)
    if len(names) > 1:
        others = named(other for other in names if other != name)
        notice = f"{source.name}: read {quoted(name)}, not {others} (--sheet)."
        table = replace(table, notices=(notice, *table.notices))
    return Chosen(table, name, names)


def _best(sheets: list[Sheet], choices: Choices, suits: Callable[[Table], bool]) -> tuple[str, Table]:
    largest: tuple[str, Table] | None = None
    for sheet in sheets:
        table = sheet.load(choices)
        if suits(table):
            return sheet.name, table
        if largest is None or _promise(table) > _promise(largest[1]):
            largest = sheet.name, table
    assert largest is not None
    return largest


def _promise(table: Table) -> tuple[bool, int]:
    return table.shapes is not None, len(table.cells)


def _find(label: str, sheets: list[Sheet], name: str) -> Sheet:
    alike = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
    if not alike:
        names = named((sheet.name for sheet in sheets), 25)
        raise InputError(f"{label} has no sheet or layer {quoted(name)} (--sheet), only {names}.")
    return min(alike, key=lambda sheet: sheet.name != name)


def _zipped_sheets(source: Source) -> list[Sheet]:
    package = archive.open_archive(source)
    if workbook.is_workbook(package):
        workbook.check_extents(source.name, package)
        return workbook.sheets(source)
    members = archive.members(package)
    short = [stem(member.name.rpartition("/")[2]) for member in members]
    found = []
    for member, name in zip(members, short, strict=True):
        name = name if short.count(name) == 1 else member.name
        for sheet in _sheets(replace(member, name=f"{source.name}, file {quoted(member.name)}")):
            found.append(replace(sheet, name=f"{name}/{sheet.name}" if sheet.name else name))
    return found


def _sheets(source: Source) -> list[Sheet]:
    if source.data.startswith(geopackage.MAGIC):
        return geopackage.layers(source)
    if source.data.startswith(workbook.OLD_MAGIC):
        return workbook.sheets(source)
    if source.data.startswith(shapefile.MAGIC):
        return [Sheet("", lambda _: shapefile.read_shapefile(source))]
    return [Sheet("", lambda choices: _read_text(source, choices))]


def _read_text(source: Source, choices: Choices) -> Table:
    name = source.name
    text, notices = decode(name, source.data)
    if _FENCED.match(text):
        text = _FENCED.sub("", text).rstrip().removesuffix("```")
    start = text[:2000].lstrip()
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if start.startswith("{") or suffix(name) in ("json", "geojson"):
        table = read_geojson(name, text)
    elif re.match(r"<[?!a-zA-Z]|%PDF", start) or len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > 5:
        raise InputError(f"{name} is in a format that Frontier does not read; it reads {_FORMATS}.")
    elif tsplib.MARK in text[:2000]:
        table = tsplib.read_tsplib(name, text)
    else:
        table = read_delimited(name, text, choices)
    return replace(table, notices=(*notices, *table.notices))
