"""A file's bytes, from a path or from a browser upload."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.model.wording import named
from frontier.reading.guards import check_file_size, check_unpacked_size

SIDECAR_SUFFIXES = ("dbf", "shx", "prj", "cpg")
GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]", re.IGNORECASE)
_LOG, _LOG_INDEX = "gpkg-wal", "gpkg-shm"  # SQLite keeps them beside a GeoPackage that is open
RASTER_SUFFIXES = ("tif", "tiff", "hgt", "asc")
WORLD_FILES = ("tfw", "tifw")
_LAZY = ("tif", "tiff", "asc")
_HEAD = 4096
SUFFIXES: tuple[str, ...] = (
    *("csv", "tsv", "txt", "tsp", "wkt", "xlsx", "xlsm", "xls", "ods", "parquet", "geoparquet"),
    *("geojson", "json", "topojson", "geojsonl", "jsonl", "ndjson", "kml", "kmz", "fgb"),
    *("pbf", "osm", "gz", "bz2"),
    *("gpkg", _LOG, _LOG_INDEX, "shp", *SIDECAR_SUFFIXES, "zip"),
    *RASTER_SUFFIXES,
    *WORLD_FILES,
)


@dataclass(frozen=True)
class Source:
    """One file. `companions` are the other parts of a shapefile, GeoPackage, File Geodatabase or raster.

    A raster on disk may be of any size, so it stays at its `path`, and `data` is only its start.
    """

    name: str
    data: bytes = field(repr=False)
    companions: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)
    path: Path | None = None


def open_source(path: str | os.PathLike[str]) -> Source:
    """Read a file with its other parts, a File Geodatabase, or a folder with one shapefile."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A file must be given by its path, not as a {type(path).__name__}.")
    try:
        file = Path(path)
        if file.is_dir() and suffix(file.name) == "gdb":
            return _geodatabase(file)
        if file.is_dir():
            file = _only_shapefile(file)
        is_lazy = suffix(file.name) in _LAZY and file.is_file() and not _head(file).startswith(b"PK")
        data = _head(file) if is_lazy else _read(file)
        neighbours = sorted(file.parent.iterdir()) if suffix(file.name) in ("shp", *RASTER_SUFFIXES) else []
        parts = [(part.name, _read(part)) for part in neighbours if is_part(part.name, file.name)]
        if suffix(file.name) == "gpkg":
            log = Path(f"{file.resolve()}-wal")
            parts.append((f"{file.name}-wal", _read(log) if log.is_file() else b""))
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path}.") from error
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from error
    source = group_uploads([(file.name, data), *parts])[0]
    return replace(source, path=file.resolve()) if is_lazy else source


def group_uploads(files: Sequence[tuple[str, bytes]]) -> list[Source]:
    """One source for each file, with the parts of a shapefile or a GeoPackage joined."""
    for name, data in files:
        check_file_size(name, len(data))
        if suffix(name) in SIDECAR_SUFFIXES and not any(is_part(name, main) for main, _ in files):
            raise InputError(f"{name} is one part of a shapefile, and {stem(name)}.shp is needed with it.")
        if suffix(name) in WORLD_FILES and not any(is_part(name, main) for main, _ in files):
            raise InputError(f"{name} only places a raster, and {stem(name)}.tif is needed with it.")
        if suffix(name) in (_LOG, _LOG_INDEX) and not any(main == name[:-4] for main, _ in files):
            raise InputError(f"{name} holds only recent edits, and {name[:-4]} is needed with it.")
    return join_parts(files)


def join_parts(files: Sequence[tuple[str, bytes]]) -> list[Source]:
    return [
        Source(name, data, tuple(part for part in files if is_part(part[0], name)))
        for name, data in files
        if suffix(name) not in (*SIDECAR_SUFFIXES, *WORLD_FILES, _LOG, _LOG_INDEX)
    ]


def is_geodatabase(source: Source) -> bool:
    return any(GEODATABASE_PART.fullmatch(name) for name, _ in source.companions)


def suffix(name: str) -> str:
    return name.rpartition(".")[2].lower()


def stem(name: str) -> str:
    return name.rpartition(".")[0]


def is_part(name: str, main: str) -> bool:
    if suffix(name) == _LOG:
        return name == f"{main}-wal"
    sidecars = {"shp": SIDECAR_SUFFIXES, **dict.fromkeys(RASTER_SUFFIXES, ("prj", *WORLD_FILES))}.get(
        suffix(main), ()
    )
    return suffix(name) in sidecars and stem(name).lower() == stem(main).lower()


def _geodatabase(folder: Path) -> Source:
    parts = sorted(part for part in folder.iterdir() if GEODATABASE_PART.fullmatch(part.name))
    check_unpacked_size(folder.name, sum(part.stat().st_size for part in parts))
    return Source(folder.name, b"", tuple((part.name, part.read_bytes()) for part in parts))


def _only_shapefile(folder: Path) -> Path:
    found = sorted(file for file in folder.glob("[!.]*") if suffix(file.name) == "shp")
    if len(found) != 1:
        content = f"the shapefiles {named(file.name for file in found)}" if found else "no shapefile"
        raise InputError(f"{folder} is a folder with {content}; name the file to read.")
    return found[0]


def _head(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(_HEAD)


def _read(file: Path) -> bytes:
    check_file_size(file.name, file.stat().st_size)
    with file.open("rb") as stream:
        return stream.read(limits.MAX_FILE_BYTES + 1)  # a pipe reports no size
