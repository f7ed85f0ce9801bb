"""An extract's layers as sheets. One parse serves nearly all."""

from collections.abc import Hashable
from functools import partial

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.memo import memoize
from frontier.model.wording import counted, quoted
from frontier.reading.choices import Choices
from frontier.reading.filters import filtered
from frontier.reading.guards import check_points, check_vertices, refusing_damage
from frontier.reading.json_text import collector_paused
from frontier.reading.osm.files import OVERPASS_ADVICE, cut_of
from frontier.reading.osm.layers import finished
from frontier.reading.osm.metres import widened
from frontier.reading.osm.outline import outline_of, outline_title
from frontier.reading.osm.parsing import Found, Parsed, parse
from frontier.reading.osm.tags import COLUMNS, LAYERS
from frontier.reading.sheet import LazySheet, Sheet, make_columns
from frontier.reading.source import Source

CREDIT = "© OpenStreetMap contributors, https://www.openstreetmap.org/copyright"
TITLES = {
    "power_lines": "power lines",
    "sea": "the sea",
    "in_use": "land in use",
    "industrial": "industrial land",
}
COVER = ("forest", "industrial")  # large, and in no starting rule, so they are read only when asked for
CUT_MARGIN = 5_000.0  # metres around a cut, for the homes and roads that bear on sites near its edge


def sheets(source: Source) -> list[LazySheet]:
    """The layers that every extract offers."""
    return [LazySheet(layer, partial(_load, source, layer)) for layer in LAYERS]


def has_rows(source: Source, choices: Choices) -> bool:
    """Whether the chosen layer has anything that passes the filters."""
    sheet = layer_of(source, choices.sheet or "outline")
    try:
        return len(sheet.cells) > 0 and len(filtered(sheet, choices.filters).cells) > 0
    except InputError:
        return False


def layer_of(source: Source, layer: str) -> Sheet:
    """One layer."""
    return _cover(source)[layer] if layer in COVER else layers_of(source)[layer]


def layers_of(source: Source) -> dict[str, Sheet]:
    """Every layer but those of land cover, by its name."""
    return memoize(("extract", *_key(source)), lambda: _layers(source))


def _key(source: Source) -> tuple[Hashable, ...]:
    """Bytes remember their hash, so many layers cost one pass over the file."""
    return source.name, len(source.data), hash(source.data), cut_of(source)


def _load(source: Source, layer: str, _: Choices) -> Sheet:
    sheet = layer_of(source, layer)
    check_points(sheet.label, len(sheet.cells))
    check_vertices(sheet.label, int(shapely.get_num_coordinates(sheet.shapes).sum()))
    return sheet


def _layers(source: Source) -> dict[str, Sheet]:
    name, cut = source.name, cut_of(source)
    parsed = _parsed(source, tuple(layer for layer in LAYERS if layer not in COVER))
    if not any(found.rows or found.broken for found in parsed.layers.values()):
        if parsed.remark:
            raise InputError(f"{name} is empty, as the server gave up: {quoted(parsed.remark)}.")
        if parsed.torn:
            raise InputError(f"{name} has ways without their nodes. {OVERPASS_ADVICE}")
        where = "" if cut is None else " in or near the boundary"
        raise InputError(f"{name} has no homes, roads or other features that Frontier uses{where}.")
    outline, notices = outline_of(name, parsed, cut)
    land = next(iter(outline.shapes), None)
    layers = {"outline": _sheet(source, parsed, "outline", outline, notices, [])}
    for layer in list(parsed.layers)[1:]:
        layers[layer] = _sheet(source, parsed, layer, *finished(name, layer, parsed, land))
    return layers


def _cover(source: Source) -> dict[str, Sheet]:
    def read() -> dict[str, Sheet]:
        land = next(iter(np.asarray(layers_of(source)["outline"].shapes)), None)
        parsed = _parsed(source, COVER)
        return {
            layer: _sheet(source, parsed, layer, *finished(source.name, layer, parsed, land))
            for layer in COVER
        }

    return memoize(("extract's cover", *_key(source)), read)


def _parsed(source: Source, layers: tuple[str, ...]) -> Parsed:
    cut = cut_of(source)
    with refusing_damage(source.name), collector_paused():
        return parse(source, None if cut is None else widened(shapely.box(*cut), CUT_MARGIN), layers)


def _sheet(
    source: Source, parsed: Parsed, layer: str, found: Found, notices: list[str], warnings: list[str]
) -> Sheet:
    name, shared = source.name, []
    if cut_of(source) is not None:
        shared.append(f"{name}: read only what lies within {CUT_MARGIN / 1000:g} km of the boundary's box.")
    if parsed.torn:
        shared.append(f"{name} lacks some nodes of {counted(parsed.torn, 'way')}; the known parts are used.")
    if parsed.remark:
        warnings = [f"{name} may be incomplete, as the server gave up: {quoted(parsed.remark)}.", *warnings]
    titles = ["name", "highway" if layer == "roads" else "kind", *COLUMNS[layer]]
    if layer == "roads":
        titles += sorted(set().union(*found.rows).difference(titles))
    columns = {position: [row.get(title, "") for row in found.rows] for position, title in enumerate(titles)}
    return Sheet(
        label=f"{name}, layer {quoted(layer)}",
        columns=make_columns([(title,) for title in titles]),
        cells=pd.DataFrame(columns, range(1, len(found.rows) + 1), dtype="str"),
        notices=(*shared, *notices),
        warnings=tuple(warnings),
        shapes=np.fromiter(found.shapes, object, len(found.shapes)),
        crs=DEGREES,
        theme=None if layer in ("outline", "places") else layer,
        credit=CREDIT,
        title=outline_title(found) if layer == "outline" else TITLES.get(layer, layer),
    )
