"""Telling a file's format by its content."""

import re
from dataclasses import replace
from functools import partial

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading import osm
from frontier.reading.choices import Choices
from frontier.reading.formats import (
    archive,
    flatgeobuf,
    geodatabase,
    geopackage,
    json_files,
    kml,
    shapefile,
    tsplib,
    workbook,
)
from frontier.reading.formats.delimited import read_delimited
from frontier.reading.formats.encoding import decode
from frontier.reading.guards import check_file_size, check_unpacked_size
from frontier.reading.json_text import collector_paused
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source, is_geodatabase, stem, suffix

_FENCED = re.compile(r"\A\s*?```\w*(?=[\r\n])")
_JSON = re.compile(r"(?:```\w*)?[\s\x1e]*(?:\{|\[\s*[\[{\]])")
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|head|body|table|meta|div)\b|mime-version:", re.IGNORECASE)
_PACKED = (b"\x1f\x8b", b"BZh9", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ")
_PARQUET = b"PAR1"
_FORMATS = (
    "CSV or other text tables, workbooks, GeoJSON and other JSON, GeoPackages, shapefiles, KML, File "
    "Geodatabases, FlatGeobuf, Parquet and OpenStreetMap extracts"
)


def sheets_of(source: Source, encoding: str | None = None) -> list[LazySheet]:
    """A file's sheets or layers, of which there is at least one."""
    check_file_size(source.name, len(source.data))
    sheets = _sheets(source, encoding)
    if not sheets:
        raise InputError(f"{source.name} holds no table or layer; Frontier reads {_FORMATS}.")
    return sheets


def _sheets(source: Source, encoding: str | None, *, in_a_zip: bool = False) -> list[LazySheet]:
    data = source.data
    if osm.is_extract(source):
        return osm.sheets(source)
    if data.startswith(archive.MAGIC):
        return _zipped_sheets(source, encoding, in_a_zip=in_a_zip)
    if is_geodatabase(source):
        return geodatabase.layers(source)
    if data.startswith(geopackage.MAGIC):
        return geopackage.layers(source)
    if data.startswith(workbook.OLD_MAGIC):
        return workbook.sheets(source)
    if data.startswith(shapefile.MAGIC):
        return [LazySheet("", partial(shapefile.read_shapefile, source))]
    if data.startswith(flatgeobuf.MAGIC):
        return [LazySheet("", lambda _: flatgeobuf.read_flatgeobuf(source))]
    if data.startswith(_PARQUET) and (data.endswith(_PARQUET) or b"\0" in data[:100]):
        from frontier.reading.formats.parquet import read_parquet  # pyarrow's reader is slow to import

        return [LazySheet("", lambda _: read_parquet(source))]
    if data.startswith(_PACKED):
        raise InputError(
            f"{source.name} is packed in a way that Frontier does not open; unpack it, or zip it."
        )
    if kml.is_kml(data):
        return kml.folders(source)
    start = data[:2000].replace(b"\0", b"").decode("ascii", "ignore")
    if b'"Topology"' in data and _JSON.match(start):  # the only text with layers
        return json_files.sheets(source.name, *_text(source, encoding))
    return [LazySheet("", partial(_read_text, source))]


def _zipped_sheets(source: Source, encoding: str | None, *, in_a_zip: bool) -> list[LazySheet]:
    package = archive.open_archive(source)
    if workbook.is_workbook(package):
        workbook.check_extents(source.name, package)
        return workbook.sheets(source)
    members = archive.members(package)
    inner = [member for member in members if member.data.startswith(archive.MAGIC)]
    if inner and in_a_zip:
        raise InputError(f"{source.name} is a zip in a zip that holds yet another; unpack it.")
    check_unpacked_size(source.name, sum(archive.unpacked_size(archive.open_archive(one)) for one in inner))
    if len(members) == 1 and kml.is_kml(members[0].data):
        return kml.folders(replace(members[0], name=source.name))
    short = [stem(member.name.rpartition("/")[2]) for member in members]
    found = []
    for member, name in zip(members, short, strict=True):
        name = name if short.count(name) == 1 else member.name
        labelled = replace(member, name=f"{source.name}, file {quoted(member.name)}")
        for lazy in _sheets(labelled, encoding, in_a_zip=True):
            found.append(replace(lazy, name=f"{name}/{lazy.name}" if lazy.name else name))
    return found


def _text(source: Source, encoding: str | None) -> tuple[str, list[str]]:
    text, notices = decode(source.name, source.data, encoding)
    if _FENCED.match(text):
        text = _FENCED.sub("", text).rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError(f"{source.name} is empty.")
    return text, notices


def _read_text(source: Source, choices: Choices) -> Sheet:
    name = source.name
    text, notices = _text(source, choices.encoding)
    start = text[:2000].lstrip()
    if start.startswith(("<", "MIME")) and _WEB_PAGE.search(start):
        raise InputError(
            f"{name} is a web page (HTML), whatever its name says. If it shows a table, open it in a "
            "spreadsheet and save it as CSV or xlsx; if not, the download failed."
        )
    if _JSON.match(start) or suffix(name) in ("json", "geojson"):
        with collector_paused():
            return replace(json_files.sheets(name, text, notices)[0].load(choices), is_decoded=True)
    if re.match(r"<[?!a-zA-Z]|%PDF", start) or len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > 5:
        raise InputError(f"{name} is in a format that Frontier does not read; it reads {_FORMATS}.")
    sheet = tsplib.read_tsplib(name, text) if tsplib.MARK in start else read_delimited(name, text, choices)
    return replace(sheet, notices=(*notices, *sheet.notices), is_decoded=True)
