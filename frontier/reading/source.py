"""A file's bytes, from a path or from a browser upload."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.model.wording import named
from frontier.reading.guards import check_file_size

SIDECAR_SUFFIXES = ("dbf", "shx", "prj", "cpg")
SUFFIXES: tuple[str, ...] = (
    *("csv", "tsv", "txt", "tsp", "wkt", "xlsx", "xlsm", "xls", "ods", "parquet", "geoparquet"),
    *("geojson", "json", "topojson", "geojsonl", "jsonl", "ndjson", "kml", "kmz", "fgb", "pbf", "osm"),
    *("gpkg", "gpkg-wal", "gpkg-shm", "shp", *SIDECAR_SUFFIXES, "zip"),
)
AREA_SUFFIXES = POINT_SUFFIXES = SUFFIXES


@dataclass(frozen=True)
class Source:
    """One file. `companions` are the names and bytes of a plain shapefile's other parts."""

    name: str
    data: bytes = field(repr=False)
    companions: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)


def open_source(path: str | os.PathLike[str]) -> Source:
    """Read a file, a shapefile with its other parts, or a folder that holds one shapefile."""
    try:
        file = Path(path)
        if file.is_dir():
            file = _only_shapefile(file)
        data = _read(file)
        neighbours = sorted(file.parent.iterdir()) if suffix(file.name) == "shp" else []
        parts = [(part.name, _read(part)) for part in neighbours if _is_part(part.name, file.name)]
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path}.") from error
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from error
    return group_uploads([(file.name, data), *parts])[0]


def group_uploads(files: Sequence[tuple[str, bytes]]) -> list[Source]:
    """One source for each file, with the parts of a shapefile joined."""
    for name, data in files:
        check_file_size(name, len(data))
        if suffix(name) in SIDECAR_SUFFIXES and not any(_is_part(name, main) for main, _ in files):
            raise InputError(f"{name} is one part of a shapefile, and {stem(name)}.shp is needed with it.")
    return join_parts(files)


def join_parts(files: Sequence[tuple[str, bytes]]) -> list[Source]:
    return [
        Source(name, data, tuple(part for part in files if _is_part(part[0], name)))
        for name, data in files
        if suffix(name) not in SIDECAR_SUFFIXES
    ]


def suffix(name: str) -> str:
    return name.rpartition(".")[2].lower()


def stem(name: str) -> str:
    return name.rpartition(".")[0]


def _is_part(name: str, main: str) -> bool:
    return (
        suffix(main) == "shp"
        and suffix(name) in SIDECAR_SUFFIXES
        and stem(name).lower() == stem(main).lower()
    )


def _only_shapefile(folder: Path) -> Path:
    found = sorted(file for file in folder.glob("[!.]*") if suffix(file.name) == "shp")
    if len(found) != 1:
        content = f"the shapefiles {named(file.name for file in found)}" if found else "no shapefile"
        raise InputError(f"{folder} is a folder with {content}; name the file to read.")
    return found[0]


def _read(file: Path) -> bytes:
    check_file_size(file.name, file.stat().st_size)
    with file.open("rb") as stream:
        return stream.read(limits.MAX_FILE_BYTES + 1)  # a pipe reports no size
