"""Zip files, read in memory. A member's name is only ever a label, never a path."""

import io
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from frontier.model.errors import InputError
from frontier.reading.guards import check_unpacked_size
from frontier.reading.source import SIDECAR_SUFFIXES, Source, join_parts, suffix

MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_MAX_MEMBERS = 2_000
_ENCRYPTED = 0x1
_PREFERRED = (("shp", "gpkg", "geojson", "csv", "tsv", *SIDECAR_SUFFIXES), ("json", "txt", "tsp"))


def open_archive(source: Source) -> ZipFile:
    """Open a zip whose members are safe to unpack."""
    package = ZipFile(io.BytesIO(source.data))
    entries = package.infolist()
    check_unpacked_size(source.name, sum(entry.file_size for entry in entries))
    if len(entries) > _MAX_MEMBERS:
        raise InputError(f"{source.name} holds more than the limit of {_MAX_MEMBERS:,} files.")
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise InputError(f"{source.name} is protected by a password; save it without one.")
    if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in entries):
        raise InputError(f"{source.name} uses an unusual compression; unpack it, or zip it the standard way.")
    return package


def members(package: ZipFile) -> list[Source]:
    """The GIS files in a zip, then its tables. Beside those, .json and .txt files are only documentation."""
    entries = [entry for entry in package.infolist() if not entry.filename.rpartition("/")[2].startswith(".")]
    for suffixes in _PREFERRED:
        found = [entry for ending in suffixes for entry in entries if suffix(entry.filename) == ending]
        if found:
            return join_parts([(entry.filename, _unpack(package, entry)) for entry in found])
    return []


def _unpack(package: ZipFile, entry: ZipInfo) -> bytes:
    with package.open(entry) as stream:
        return stream.read(entry.file_size)  # with a size, a member that understates its own stays bounded
