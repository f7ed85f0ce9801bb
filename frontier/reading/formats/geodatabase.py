"""Esri File Geodatabases, which are folders and so come zipped."""

from dataclasses import replace
from functools import partial

from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.crs import own_system
from frontier.reading.formats.gdal import list_layers, private_files, read_layer
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import GEODATABASE_PART, Source

_FOLDER = "layers.gdb"


def layers(source: Source) -> list[LazySheet]:
    """The layers of shapes, then the plain tables."""
    with private_files(_files(source)) as folder:
        found = sorted(list_layers(str(folder / _FOLDER)), key=lambda layer: not layer[1])
    return [LazySheet(name, partial(_read, source, name, alone=len(found) == 1)) for name, _ in found]


def _read(source: Source, layer: str, _: Choices, *, alone: bool) -> Sheet:
    label = source.name if alone else f"{source.name}, layer {quoted(layer)}"
    with private_files(_files(source)) as folder:
        sheet = read_layer(label, str(folder / _FOLDER), "OpenFileGDB", layer)
    return replace(sheet, crs=own_system(sheet.crs, label))


def _files(source: Source) -> dict[str, bytes]:
    parts = ((name.lower(), data) for name, data in source.companions)
    return {f"{_FOLDER}/{name}": data for name, data in parts if GEODATABASE_PART.fullmatch(name)}
