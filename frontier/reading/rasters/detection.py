"""Telling a raster by its content, and finding those in a zip."""

import re
from dataclasses import replace
from zipfile import ZipFile, ZipInfo

from frontier.model.errors import InputError
from frontier.model.wording import named, quoted
from frontier.reading.formats import archive
from frontier.reading.guards import refusing_damage
from frontier.reading.source import RASTER_SUFFIXES, Source, is_part, stem, suffix

FORMATS = "GeoTIFF, SRTM .hgt or Esri .asc"
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ESRI = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(?:(?:ncols|nrows|[xy]llc\w+|cellsize)[ \t]+[-+.\de]+\s+){3}", re.IGNORECASE
)
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a")
_LINKS = re.compile(rb"<(?:VRTDataset|GDAL_WM\w+|WCS_GDAL|GDALTileIndexDataset|MRF_META)\b", re.IGNORECASE)
_VECTORS = ("shp", "gpkg", "geojson", "kml", "fgb", "pbf", "osm", "gdbtable")
_HEAD = 4096


def driver_of(source: Source) -> str | None:
    """GDAL's name for the file's format, if it is one of the rasters that are read."""
    if source.data.startswith(_TIFF):
        return "GTiff"
    if _ESRI.match(source.data[:_HEAD]):
        return "AAIGrid"
    return "SRTMHGT" if suffix(source.name) == "hgt" and not _is_refused(source) else None


def is_raster(source: Source) -> bool:
    """Whether a file is meant as a raster, or is a zip of rasters with no other layer."""
    if not source.data.startswith(archive.MAGIC):
        return bool(driver_of(source)) or _is_refused(source) or suffix(source.name) in ("tif", "tiff")
    with refusing_damage(source.name):
        package = archive.open_archive(source)
    suffixes = {suffix(name) for name in package.namelist()}
    return bool(_entries(package)) and suffixes.isdisjoint(_VECTORS)


def raster_names(source: Source) -> tuple[str, ...]:
    """The names of the rasters in a zip. Empty for a single file."""
    if not source.data.startswith(archive.MAGIC):
        return ()
    return tuple(map(_name, _entries(archive.open_archive(source))))


def raster_files(source: Source, name: str | None) -> list[tuple[str, Source]]:
    """The file, or those in a zip, or the one there with this name. Each comes with a label for messages."""
    if not source.data.startswith(archive.MAGIC):
        if name and name.casefold() != stem(source.name).casefold():
            raise InputError(
                f"{source.name} is one raster, so it has no layer {quoted(name)}. Choose its cells by their "
                "values, as in ::value=12,13."
            )
        return [(source.name, source)]
    with refusing_damage(source.name):
        package = archive.open_archive(source)
        entries = _entries(package)
        chosen = [entry for entry in entries if not name or _name(entry).casefold() == name.casefold()]
        if not chosen:
            found = (
                f"no raster {quoted(name)}, only {named(map(_name, entries), 25)}" if entries else "no raster"
            )
            raise InputError(f"{source.name} holds {found}.")
        return [
            (f"{source.name}, file {quoted(entry.filename)}", _unpacked(package, entry)) for entry in chosen
        ]


def checked_driver(source: Source, label: str) -> str:
    """The file's driver, or an error that says what the file is."""
    if driver := driver_of(source):
        return driver
    if _LINKS.search(source.data[:_HEAD]) or suffix(source.name) == "vrt":
        raise InputError(
            f"{label} refers to other files or to a server, which Frontier does not follow: give the tiles "
            "themselves, or save it as a GeoTIFF."
        )
    if source.data.startswith(_PICTURES):
        raise InputError(f"{label} is a picture, and holds no heights or classes: give a {FORMATS} file.")
    if suffix(source.name) in RASTER_SUFFIXES:
        raise InputError(f"{label} is {'damaged, or not what its name says' if source.data else 'empty'}.")
    raise InputError(f"{label} is no raster that Frontier reads: give a {FORMATS} file.")


def _is_refused(source: Source) -> bool:
    head = source.data[:_HEAD]
    is_link = head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and _LINKS.search(head)
    return bool(is_link) or head.startswith(_PICTURES) or suffix(source.name) == "vrt"


def _entries(package: ZipFile) -> list[ZipInfo]:
    visible = [entry for entry in package.infolist() if not _file_name(entry).startswith(".")]
    rasters = [entry for entry in visible if suffix(entry.filename) in RASTER_SUFFIXES]
    return rasters or [entry for entry in visible if suffix(entry.filename) == "vrt"]


def _unpacked(package: ZipFile, entry: ZipInfo) -> Source:
    def source_of(member: ZipInfo) -> Source:
        with package.open(member) as stream:
            return Source(_file_name(member), stream.read(member.file_size))

    parts = [source_of(part) for part in package.infolist() if is_part(part.filename, entry.filename)]
    return replace(source_of(entry), companions=tuple((part.name, part.data) for part in parts))


def _name(entry: ZipInfo) -> str:
    return stem(_file_name(entry))


def _file_name(entry: ZipInfo) -> str:
    return entry.filename.replace("\\", "/").rpartition("/")[2]
