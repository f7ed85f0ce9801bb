"""Doubts that take several layers to see: one that lies elsewhere, or on a datum with no known shift."""

from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.assembly.overlap import Judged, missed_layers
from frontier.earth.datums import datum_name, shift_accuracy
from frontier.earth.plausibility import (
    is_far_outside,
    looks_like_degrees,
    looks_surveyed,
    spread,
    unknown_unit,
)
from frontier.earth.systems import coordinate_system, layer_system
from frontier.model import wording
from frontier.model.layers import DEGREES, Points, Shapes
from frontier.model.problem import Problem

NOTABLE_SHIFT = 1.0  # metres
SHAPES_SAMPLED = 200


def with_agreement(problem: Problem, inputs: Inputs) -> Problem:
    """The problem with warnings and notices on how its layers fit their systems and each other."""
    layers = _judged(inputs)
    notices, datum_warnings = _datum_shifts(problem, inputs, layers)
    warnings = [
        *_bare_numbers(inputs.communities),
        *(text for judged in layers for text in _misfits(judged)),
        *missed_layers(problem, inputs, layers),
        *datum_warnings,
    ]
    return replace(problem, notices=(*problem.notices, *notices), warnings=(*problem.warnings, *warnings))


def _judged(inputs: Inputs) -> list[Judged]:
    roles: list[tuple[str, str, Points | Shapes | None, float | None]] = [
        ("communities", "the communities", inputs.communities, None),
        *(("protect", "the protected points", layer, None) for layer in inputs.protect or ()),
        *(("existing", "the existing facilities", layer, None) for layer in inputs.existing),
        *(("boundary", "", layer, None) for layer in inputs.boundary),
        *(("exclude", "", layer, 0.0) for layer in inputs.exclude),
        *(("away", "", layer, distance) for layer, distance in inputs.away),
        *(("near", "", layer, distance) for layer, distance in inputs.near),
        ("candidates", "the candidates", inputs.candidates, None),
        ("roads", "", inputs.roads, None),
    ]
    judged = []
    for role, unlabelled, layer, distance in roles:
        if layer is not None:
            label = layer.label or unlabelled
            crs, _ = layer_system(layer, label, inputs.communities)
            judged.append(Judged(role, layer, label, crs, distance))
    return judged


def _bare_numbers(communities: Points) -> list[str]:
    """A reader has judged the x and y of a file, since only it knows the formats that are bare planes."""
    if communities.crs is None and communities.label is None and looks_surveyed(communities.xy):
        return unknown_unit(communities.xy, "the communities")
    return []


def _misfits(judged: Judged) -> list[str]:
    """A warning if a layer's numbers do not suit the system that it is said to be in."""
    layer, crs = judged.layer, judged.crs
    if crs in (None, DEGREES):
        return []
    if isinstance(layer, Points):
        xy = layer.xy
    else:
        xy = shapely.get_coordinates(spread(np.array(layer.shapes, dtype=object), SHAPES_SAMPLED))
    system = coordinate_system(str(crs))
    if looks_like_degrees(xy, str(crs)):
        return [
            f"The numbers in {judged.label} look like degrees, but are read as {system.name}. If they are "
            "longitude and latitude, give the system EPSG:4326 (--crs)."
        ]
    if not is_far_outside(xy, str(crs)):
        return []
    swapped = not is_far_outside(xy[:, ::-1], str(crs))
    advice = "They fit it with x and y swapped" if swapped else "Check the system and its unit"
    return [
        f"The coordinates in {judged.label} lie far outside the area where {system.name} is used. {advice}."
    ]


def _datum_shifts(problem: Problem, inputs: Inputs, layers: list[Judged]) -> tuple[list[str], list[str]]:
    """Notices and warnings. Layers on one datum all move together, so only a mix can break a setback."""
    by_datum: dict[str, list[Judged]] = {}
    for judged in layers:
        if judged.crs is not None:
            by_datum.setdefault(datum_name(judged.crs), []).append(judged)
    is_mixed = len({*by_datum, *([datum_name(DEGREES)] if inputs.on_land else [])}) > 1
    notices, warnings = [], []
    for datum, group in by_datum.items():
        metres = max(shift_accuracy(crs, problem.demand.lonlat) for crs in {str(one.crs) for one in group})
        labels = wording.listed(list(dict.fromkeys(one.label for one in group)))
        unknown = f"No shift is known from {datum}, the datum of {labels}, to WGS 84"
        if metres == np.inf and is_mixed:
            warnings.append(
                f"{unknown}, so the layers may lie hundreds of metres off each other, and setbacks may be "
                "broken by as much. Convert them to one system with your own agency's parameters."
            )
        elif metres == np.inf:
            notices.append(
                f"{unknown}. Distances hold, but longitudes and latitudes may be hundreds of metres off."
            )
        elif metres > NOTABLE_SHIFT:
            notices.append(
                f"The shift from {datum}, the datum of {labels}, to WGS 84 is accurate to about {metres:g} m."
            )
    return notices, warnings
