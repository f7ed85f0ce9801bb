"""An extract's layers as sheets. One parse serves them all."""

import hashlib
from functools import partial

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.memo import memoize
from frontier.model.wording import counted, quoted
from frontier.reading.choices import Choices
from frontier.reading.guards import check_points, check_vertices, refusing_damage
from frontier.reading.osm.files import cut_of
from frontier.reading.osm.layers import broken_areas, finished
from frontier.reading.osm.metres import widened
from frontier.reading.osm.outline import outline_of, outline_title
from frontier.reading.osm.parsing import Found, parse
from frontier.reading.osm.tags import COLUMNS, LAYERS
from frontier.reading.sheet import LazySheet, Sheet, make_columns
from frontier.reading.source import Source

CREDIT = "© OpenStreetMap contributors, https://www.openstreetmap.org/copyright"
CUT_MARGIN = 5_000.0  # metres around a cut, for the homes and roads that bear on sites near its edge


def sheets(source: Source) -> list[LazySheet]:
    """The layers that every extract offers."""
    return [LazySheet(layer, partial(_load, source, layer)) for layer in LAYERS]


def empty_layers(source: Source) -> tuple[str, ...]:
    """The layers of which an extract has nothing."""
    return tuple(layer for layer, sheet in layers_of(source).items() if len(sheet.cells) == 0)


def layers_of(source: Source) -> dict[str, Sheet]:
    """Every layer by its name."""
    key = ("extract", source.name, hashlib.sha256(source.data).digest(), cut_of(source))
    return memoize(key, lambda: _layers(source))


def _load(source: Source, layer: str, _: Choices) -> Sheet:
    sheet = layers_of(source)[layer]
    check_points(sheet.label, len(sheet.cells))
    check_vertices(sheet.label, int(shapely.get_num_coordinates(sheet.shapes).sum()))
    return sheet


def _layers(source: Source) -> dict[str, Sheet]:
    name, cut = source.name, cut_of(source)
    with refusing_damage(name):
        parsed = parse(source, None if cut is None else widened(shapely.box(*cut), CUT_MARGIN))
    if not any(found.rows or found.broken for found in parsed.layers.values()):
        where = "" if cut is None else " in or near the boundary"
        raise InputError(f"{name} has no homes, roads or other features that Frontier uses{where}.")
    shared = []
    if cut is not None:
        shared.append(f"{name}: read only what lies within {CUT_MARGIN / 1000:g} km of the boundary's box.")
    if parsed.torn:
        shared.append(f"{name} lacks some nodes of {counted(parsed.torn, 'way')}; the known parts are used.")
    outline, notices = outline_of(name, parsed, cut)
    land = next(iter(outline.shapes), None)
    layers = {"outline": _sheet(name, "outline", outline, [*shared, *notices], [])}
    for layer in LAYERS[1:]:
        found, notices = finished(name, layer, parsed.layers[layer])
        warnings = broken_areas(name, layer, parsed.layers[layer], land)
        layers[layer] = _sheet(name, layer, found, [*shared, *notices], warnings)
    return layers


def _sheet(name: str, layer: str, found: Found, notices: list[str], warnings: list[str]) -> Sheet:
    titles = ("name", "highway" if layer == "roads" else "kind", *COLUMNS[layer])
    cells = pd.DataFrame(found.rows, range(1, len(found.rows) + 1), range(len(titles)), dtype="str")
    return Sheet(
        label=f"{name}, layer {quoted(layer)}",
        columns=make_columns([(title,) for title in titles]),
        cells=cells.fillna(""),
        notices=tuple(notices),
        warnings=tuple(warnings),
        shapes=np.array(found.shapes, dtype=object),
        crs=DEGREES,
        theme=None if layer in ("outline", "places") else layer,
        credit=CREDIT,
        title=outline_title(found) if layer == "outline" else layer,
    )
