"""A road layer's cells as tags: text in lower case, whichever program wrote them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Bools, Ints
from frontier.model.layers import Cell
from frontier.model.roads import RoadLayer, bare_title, plain_columns

SHAPEFILE_TITLE = 10  # letters that a shapefile keeps of a column's title
_NOTHING = ("nan", "null", "<na>", "<null>", "n/a", "na")


@dataclass(frozen=True, eq=False)
class Tag:
    """A column's distinct `values`, and each line's among them in `codes`. `title` is None for no column."""

    title: str | None
    values: list[str]
    codes: Ints

    def map(self, meaning: Callable[[str], object], dtype: type) -> NDArray[Any]:
        """The meaning of each line's value."""
        return np.array([meaning(value) for value in self.values], dtype)[self.codes]

    def where(self, test: Callable[[str], object]) -> Bools:
        """The lines whose value passes a test."""
        return self.map(lambda value: bool(test(value)), bool)

    def among(self, *values: str) -> Bools:
        """The lines that have one of these values."""
        return self.where(values.__contains__)


def tag(layer: RoadLayer, name: str) -> Tag:
    """An OpenStreetMap tag, from its column or from the one in which GDAL packs the other tags."""
    titles = {title.lower().replace(":", "_"): title for title in layer.columns}
    key = name.replace(":", "_")
    for spelling in (key, name[:SHAPEFILE_TITLE]):  # a cut title tells no subkeys apart
        if spelling in titles and (spelling == key or ":" not in name):
            return column(layer, titles[spelling])
    if "other_tags" not in titles:
        return column(layer, None)
    pattern = re.compile(f'"{name}"=>"([^"]*)"')
    matches = (pattern.search(str(cell)) for cell in layer.columns[titles["other_tags"]])
    return _coded(name, [match[1] if match else None for match in matches])


def chosen(layer: RoadLayer, field: str, name: str | None = None) -> Tag:
    """The column that a field of the layer names, or else the plain one, or else the tag `name`."""
    title = getattr(layer, field)
    if title is None:
        title = plain_columns(layer.columns)[field]
    return tag(layer, name) if title is None and name else column(layer, title)


def column(layer: RoadLayer, title: str | None) -> Tag:
    """A column by its exact title."""
    if not title:
        return Tag(None, [""], np.zeros(len(layer.shapes), np.int64))
    return _coded(title, layer.columns[title])


def is_from_openstreetmap(layer: RoadLayer) -> bool:
    """Whether the lines were drawn there, where roads meet only if they share a vertex."""
    return any(bare_title(title) in ("highway", "fclass") for title in layer.columns)


def _coded(title: str, cells: Sequence[Cell]) -> Tag:
    numbers = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    return Tag(title, [_text(cell) for cell in numbers], codes)


def _text(cell: Cell) -> str:
    """OSMnx lists the values of the ways that it merged, and bars part them here."""
    text = "" if cell is None else f"{cell:g}" if isinstance(cell, float) else str(cell).strip().lower()
    if text.startswith("[") and text.endswith("]"):
        parts = (_text(part.strip(" '\"")) for part in text[1:-1].split(","))
        return "|".join(dict.fromkeys(filter(None, parts)))
    return "" if text in _NOTHING else text
