"""Give a study other communities or layers, and tell which of its layers then lie elsewhere."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.earth.systems import convert
from frontier.model.arrays import Floats
from frontier.model.layers import Points, Shapes
from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.study.starting import protects_homes, starting_layers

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
        roles = {layer.role for layer in others}
        others += starting_layers(
            source, ["outline"] * ("boundary" in roles) + ["roads"] * ("roads" in roles)
        )
        communities = replace(communities, distance=None) if protects_homes(others) else communities
    layers = (communities, *others)
    if scenario.is_example:
        return Scenario(source.name, layers, units=scenario.units, on_land=None)
    return replace(scenario, title=source.name, layers=layers)


def alone(communities: Layer, units: str) -> Scenario:
    """A scenario with nothing but what the file of these communities brings."""
    return with_communities(Scenario("", (communities,), units=units, on_land=None), communities)


def with_new_layer(scenario: Scenario, new: Layer, old: Layer | None = None) -> Scenario:
    """The scenario with a layer in place of `old`, if any, and in use.

    Sites may lie inside any boundary, so a planner's own replaces the outline of an example or an extract.
    """
    is_new_role = old is None or old.role != new.role
    if is_new_role and new.role == "boundary":
        scenario = scenario.without(*(layer for layer in scenario.layers_in("boundary") if not layer.is_own))
    if is_new_role and new.role == "roads" and not scenario.is_by_road:
        scenario = replace(scenario, travel=None)
    return scenario.with_layer(new, old)


def layers_elsewhere(scenario: Scenario) -> list[Layer]:
    """The layers that lie apart from the communities, by over half the communities' own extent."""
    low, high = _extent(scenario.communities)
    found = []
    for layer in scenario.layers:
        if isinstance(layer.data, Points | Shapes) and (layer.data.crs is None) == (
            scenario.communities.crs is None
        ):
            other_low, other_high = _extent(layer.data)
            if np.maximum(low - other_high, other_low - high).max() > (high - low).max() / 2:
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
