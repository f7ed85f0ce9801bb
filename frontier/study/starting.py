"""The rules and roads that a study starts with when it is given an OpenStreetMap extract."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from frontier.earth.systems import convert
from frontier.model import wording
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.model.units import SETBACK
from frontier.reading import Choices, Source
from frontier.reading.osm import cut_extract, empty_layers, is_extract
from frontier.study.layers import Layer, read_layer

# For each layer of an extract: its role, its distance, and what that means.
STARTING_RULES = {
    "outline": ("boundary", None, "stay inside the outline"),
    "homes": ("away", SETBACK, "keep the setback from homes"),
    "water": ("away", "100 m", "keep 100 m from rivers, streams, canals and lakes"),
    "reserves": ("exclude", None, "stay outside reserves"),
    "airfields": ("exclude", None, "stay off airfields"),
    "roads": ("roads", None, "are reached by road"),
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
    layers, meanings = [], []
    for name in (name for name in wanted if name not in empty):
        role, distance, meaning = STARTING_RULES[name]
        layers.append(read_layer(role, extract, Choices(sheet=name), distance))
        meanings.append(meaning)
    if not layers:
        return []
    notices = [f"By the starting rules from {extract.name}, sites {wording.listed(meanings, 9)}. {NEVER_LAW}"]
    if missing := [name for name in wanted if name in empty]:
        notices.append(
            f"{extract.name} has nothing under {wording.listed(missing, 9)}, so that gives no rule."
        )
    first = layers[0].data
    assert not isinstance(first, Points)
    return [replace(layers[0], data=replace(first, notices=(*notices, *first.notices))), *layers[1:]]


def protects_homes(layers: Sequence[Layer]) -> bool:
    """Whether D is measured from homes. Communities gathered from them then need no setback."""
    return any(
        layer.distance == SETBACK and getattr(layer.data, "theme", None) == "homes" for layer in layers
    )
