"""Zip files, read in memory. A member's name is only ever a label, never a path."""

import io
from collections import defaultdict
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from frontier.model.errors import InputError
from frontier.reading.guards import check_unpacked_size
from frontier.reading.source import GEODATABASE_PART, SIDECAR_SUFFIXES, Source, join_parts, suffix

MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_MAX_MEMBERS = 2_000
_ENCRYPTED = 0x1
_GIS_AND_TABLES = (
    "shp",
    "gpkg",
    "geojson",
    "csv",
    "tsv",
    "topojson",
    "kml",
    "kmz",
    "fgb",
    "parquet",
    "geoparquet",
)
_PREFERRED = (
    (*_GIS_AND_TABLES, "pbf", "osm", "gpkg-wal", *SIDECAR_SUFFIXES),
    ("xlsx", "xlsm", "xls", "ods", "json", "txt", "tsp"),
)


def open_archive(source: Source) -> ZipFile:
    """Open a zip whose members are safe to unpack."""
    package = ZipFile(io.BytesIO(source.data))
    entries = package.infolist()
    check_unpacked_size(source.name, unpacked_size(package))
    if len(entries) > _MAX_MEMBERS:
        raise InputError(f"{source.name} holds more than the limit of {_MAX_MEMBERS:,} files.")
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise InputError(f"{source.name} is protected by a password; save it without one.")
    if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in entries):
        raise InputError(f"{source.name} uses an unusual compression; unpack it, or zip it the standard way.")
    return package


def members(package: ZipFile) -> list[Source]:
    """The GIS files in a zip, then its tables. Beside those, workbooks, .json and .txt are documentation."""
    entries = [entry for entry in package.infolist() if not _file_name(entry).startswith((".", "~$"))]
    databases = _geodatabases(package, entries)
    for suffixes in _PREFERRED:
        found = [entry for ending in suffixes for entry in entries if suffix(entry.filename) == ending]
        if found or databases:
            return databases + join_parts([(entry.filename, _unpack(package, entry)) for entry in found])
    return []


def unpacked_size(package: ZipFile) -> int:
    return sum(entry.file_size for entry in package.infolist())


def _geodatabases(package: ZipFile, entries: list[ZipInfo]) -> list[Source]:
    folders = defaultdict(list)
    for entry in entries:
        if GEODATABASE_PART.fullmatch(name := _file_name(entry)):
            folders[entry.filename.removesuffix(name)[:-1]].append((name, _unpack(package, entry)))
    return [Source(folder or "layers.gdb", b"", tuple(parts)) for folder, parts in folders.items()]


def _file_name(entry: ZipInfo) -> str:
    return entry.filename.replace("\\", "/").rpartition("/")[2]


def _unpack(package: ZipFile, entry: ZipInfo) -> bytes:
    with package.open(entry) as stream:
        return stream.read(entry.file_size)  # with a size, a member that understates its own stays bounded
