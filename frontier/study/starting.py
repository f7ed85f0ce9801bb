"""The rules and roads that a study starts with when it is given an OpenStreetMap extract."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from frontier.earth.systems import convert
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.model.units import SETBACK, is_setback
from frontier.reading import Choices, Source
from frontier.reading.osm import cut_extract, empty_layers, is_extract
from frontier.study.layers import Layer, read_layer

# For each layer of an extract: its role and its distance.
STARTING_RULES = {
    "outline": ("boundary", None),
    "homes": ("away", SETBACK),
    "water": ("away", "100 m"),
    "reserves": ("exclude", None),
    "airfields": ("exclude", None),
    "roads": ("roads", None),
}
MEANINGS = {
    "outline": "stay inside the outline",
    "homes": "keep the setback from homes",
    "water": "keep 100 m from rivers, streams, canals and lakes",
    "reserves": "stay outside reserves",
    "airfields": "stay off airfields",
}
NEVER_LAW = "These are starting values, not the law: change them to the rules that apply."


def cut_to(extract: Source, boundaries: Sequence[Layer]) -> Source:
    """The extract, to be read only around the planner's own boundaries, if there are any."""
    if not is_extract(extract):
        raise InputError(f"{extract.name} is not an OpenStreetMap extract (.osm.pbf or .osm).")
    areas = [layer.data for layer in boundaries if isinstance(layer.data, Shapes) and layer.data.crs]
    corners = [convert(shapely.get_coordinates(list(each.shapes)), str(each.crs)) for each in areas]
    if not corners:
        return extract
    west, south, east, north = shapely.total_bounds([shapely.multipoints(xy) for xy in corners])
    return cut_extract(extract, (west, south, east, north))


def starting_layers(extract: Source, replaced: Sequence[str] = ()) -> list[Layer]:
    """A layer for each starting rule, but for those that the planner has `replaced` with their own."""
    empty = empty_layers(extract)
    wanted = [name for name in STARTING_RULES if name not in replaced]
    layers = [_starting_layer(extract, name) for name in wanted if name not in empty]
    missing = [name for name in wanted if name in empty]
    if not (layers and missing):
        return layers
    notice = f"{extract.name} has nothing under {wording.listed(missing, 9)}, so that gives no rule."
    first = layers[0].data
    assert not isinstance(first, Points)
    return [replace(layers[0], data=replace(first, notices=(notice, *first.notices))), *layers[1:]]


def starting_notices(layers: Sequence[Layer]) -> list[str]:
    """Which starting rules these layers still hold unchanged, and that they are not the law."""
    whole = [layer for layer in layers if layer.is_from_extract and not layer.choices.filters]
    held = {(layer.choices.sheet, layer.role, layer.distance) for layer in whole}
    kept = [MEANINGS[name] for name in MEANINGS if (name, *STARTING_RULES[name]) in held]
    return [f"By the starting rules, sites {wording.listed(kept, 9)}. {NEVER_LAW}"] if kept else []


def _starting_layer(extract: Source, name: str) -> Layer:
    role, distance = STARTING_RULES[name]
    return read_layer(role, extract, Choices(sheet=name), distance)


def protects_homes(layers: Sequence[Layer]) -> bool:
    """Whether D is measured from homes. Communities gathered from them then need no setback."""
    return any(
        is_setback(layer.distance) and getattr(layer.data, "theme", None) == "homes" for layer in layers
    )
