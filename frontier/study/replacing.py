"""Give a study other communities or layers, and tell which of its layers then lie elsewhere."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.earth.systems import convert
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import Points, Shapes
from frontier.reading import Source
from frontier.reading.osm import has_rows, is_extract
from frontier.study.layers import Layer, read_layer
from frontier.study.scenario import Scenario, title_of
from frontier.study.starting import LORRY_WEIGHT, SITE_AREA, cut_to, protects_homes, starting_layers

MOST_SAMPLED = 2_000


def with_communities(scenario: Scenario, communities: Layer) -> Scenario:
    """The scenario for a new file of communities. An example's layers go, and the planner's own stay.

    An extract brings its starting rules and roads, in place of any that an earlier extract brought.
    """
    source = communities.source
    assert source
    others = [layer for layer in scenario.layers if layer.role != "communities" and not layer.built_in]
    if communities.is_from_extract:
        others = [layer for layer in others if not layer.is_from_extract]
        has_roads = any(layer.role == "roads" for layer in others)
        others += map(_giving_way, starting_layers(source, ["roads"] * has_roads))
        communities = replace(communities, distance=None) if protects_homes(others) else communities
    layers = (communities, *others)
    if scenario.is_example:
        scenario = Scenario(title_of(source.name), layers, units=scenario.units, on_land=None)
    if communities.is_from_extract:
        lorry_weight = scenario.lorry_weight if has_roads else scenario.lorry_weight or LORRY_WEIGHT
        scenario = replace(scenario, site_area=scenario.site_area or SITE_AREA, lorry_weight=lorry_weight)
    return replace(scenario, title=title_of(source.name), layers=layers)


def alone(communities: Layer, units: str) -> Scenario:
    """A scenario with nothing but what the file of these communities brings."""
    return with_communities(Scenario("", (communities,), units=units, on_land=None), communities)


def with_new_layer(scenario: Scenario, new: Layer, old: Layer | None = None) -> Scenario:
    """The scenario with a layer in place of `old`, if any, and in use.

    Sites may lie inside any boundary, so the outline of an example or an extract gives way to another.
    """
    if new.source and any(each is not old and _same_reading(each, new) for each in scenario.layers):
        raise InputError(f"{new.label} is in the study already, in the same way.")
    is_new_role = old is None or old.role != new.role
    if is_new_role and new.role == "boundary":
        scenario = replace(
            scenario, layers=tuple(each if each is old else _giving_way(each) for each in scenario.layers)
        )
    if is_new_role and new.role == "roads" and not scenario.is_by_road:
        scenario = replace(scenario, travel=None)
    return scenario.with_layer(new, old)


def with_extracts_cut(scenario: Scenario) -> Scenario:
    """The scenario whose extracts are read around the planner's own boundaries, as those are now."""
    sources = {layer.source for layer in scenario.layers if layer.source and layer.is_from_extract}
    for source in sorted(sources, key=lambda each: each.name):
        if (cut := cut_for(scenario, source)) != source:
            scenario = _read_again(scenario, source, cut)
    return scenario


def cut_for(scenario: Scenario, source: Source) -> Source:
    """A file as the scenario reads it: an extract is cut to the planner's own boundaries."""
    own = [layer for layer in scenario.layers_in("boundary") if layer.is_own]
    return cut_to(replace(source, companions=()), own) if is_extract(source) else source


def without_layers(scenario: Scenario, *layers: Layer) -> Scenario:
    """The scenario without some layers, and without the options that only they gave a meaning."""
    scenario = scenario.without(*layers)
    if not scenario.layers_in("roads") and scenario.is_by_road:
        scenario = replace(scenario, travel=None)
    if not scenario.layers_in("candidates"):
        scenario = scenario.without(*scenario.layers_in("trips"))
    return scenario if scenario.layers_in("existing") else replace(scenario, close_within=0.0)


def _read_again(scenario: Scenario, old: Source, new: Source) -> Scenario:
    """Rules go if the new cut has nothing for them, and starting rules come if the old one had nothing."""
    starters = [layer for layer in scenario.layers if layer.role == "communities" or layer.gives_way]
    is_starting_study = any(layer.source == old for layer in starters)
    layers = []
    for layer in scenario.layers:
        if layer.source != old:
            layers.append(layer)
        elif layer.role == "communities" or has_rows(new, layer.choices):
            again = read_layer(layer.role, new, layer.choices, layer.second)
            layers.append(replace(layer, source=new, data=again.data))
    if is_starting_study:
        taken = ["roads"] * any(layer.role == "roads" for layer in layers)
        layers += [
            _giving_way(each) for each in starting_layers(new, taken) if not has_rows(old, each.choices)
        ]
    return replace(scenario, layers=tuple(layers))


def _same_reading(one: Layer, other: Layer) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in ("role", "second", "choices", "source"))


def _giving_way(layer: Layer) -> Layer:
    is_outline = layer.role == "boundary" and not layer.is_own and getattr(layer.data, "theme", None) is None
    return replace(layer, gives_way=True) if is_outline and not layer.gives_way else layer


def layers_elsewhere(scenario: Scenario) -> list[Layer]:
    """The layers that lie apart from the communities, by over half the communities' own extent."""
    low, high = _extent(scenario.communities)
    found = []
    for layer in scenario.layers:
        data = layer.data
        if isinstance(data, Points | Shapes) and bool(data.crs) == bool(scenario.communities.crs):
            other_low, other_high = _extent(data)
            apart = np.maximum(low - other_high, other_low - high).max()
            if (high - low).max() / 2 < apart < np.inf:  # a raster has no shapes, and so no extent
                found.append(layer)
    return found


def _extent(data: Points | Shapes) -> tuple[Floats, Floats]:
    """The corners of a layer's box, in degrees if it is on the earth."""
    xy = data.xy if isinstance(data, Points) else shapely.bounds(list(data.shapes)).reshape(-1, 2)
    xy = xy[:: len(xy) // MOST_SAMPLED + 1]
    if data.crs:
        xy = convert(xy, data.crs)
        xy = np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1]])
    xy = xy[np.isfinite(xy).all(axis=1)]
    return xy.min(axis=0, initial=np.inf), xy.max(axis=0, initial=-np.inf)
