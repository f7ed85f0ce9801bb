"""Telling a file's format by its content, and choosing among its sheets or layers."""

import re
from dataclasses import replace

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.formats import archive, geopackage, shapefile, tsplib, workbook
from frontier.reading.formats.delimited import read_delimited
from frontier.reading.formats.encoding import decode
from frontier.reading.formats.geojson import read_geojson
from frontier.reading.guards import check_file_size
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source, stem, suffix

_FENCED = re.compile(r"\A\s*?```\w*(?=[\r\n])")
_FORMATS = "CSV or other text tables, Excel workbooks, GeoJSON, GeoPackages and shapefiles"


def sheets_of(source: Source) -> list[LazySheet]:
    """A file's sheets or layers, of which there is at least one."""
    check_file_size(source.name, len(source.data))
    sheets = _zipped_sheets(source) if source.data.startswith(archive.MAGIC) else _sheets(source)
    if not sheets:
        raise InputError(f"{source.name} holds no table or layer; Frontier reads {_FORMATS}.")
    return sheets


def _zipped_sheets(source: Source) -> list[LazySheet]:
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


def _sheets(source: Source) -> list[LazySheet]:
    if source.data.startswith(geopackage.MAGIC):
        return geopackage.layers(source)
    if source.data.startswith(workbook.OLD_MAGIC):
        return workbook.sheets(source)
    if source.data.startswith(shapefile.MAGIC):
        return [LazySheet("", lambda _: shapefile.read_shapefile(source))]
    return [LazySheet("", lambda choices: _read_text(source, choices))]


def _read_text(source: Source, choices: Choices) -> Sheet:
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
