"""Build a checked Problem from layers and options."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frontier.assembly import arguments
from frontier.assembly.agreement import with_agreement
from frontier.assembly.arguments import LayerLike, as_areas, as_points, as_shapes, each, pairs, rule_distance
from frontier.assembly.inputs import Box, Inputs
from frontier.assembly.overlay import overlaid_problem
from frontier.assembly.travel import travel_name, with_travel
from frontier.model.checks import flag, one_of
from frontier.model.errors import InputError
from frontier.model.objective import OBJECTIVES, Objective
from frontier.model.problem import Problem
from frontier.model.units import METRES, Quantity, area_in, distance_in

USUAL_ACCESS = "1km"


def make_problem(
    communities: LayerLike,
    *,
    box: Box | None = None,
    boundary: LayerLike = None,
    exclude: LayerLike = (),
    protect: LayerLike = None,
    existing: LayerLike = None,
    units: str = "km",
    away: Any = (),
    near: Any = (),
    site_area: Quantity | None = None,
    on_land: bool = False,
    candidates: LayerLike = None,
    travel: str | None = None,
    roads: LayerLike = None,
    max_access: Quantity | None = None,
    speeds: Mapping[str, float] | None = None,
    trips: Any = None,
    objective: str = "total",
    max_trip: Quantity | None = None,
    capacity: float | None = None,
) -> Problem:
    """Check and project the input. The options are those of the command line, and docs/python.md lists them.

    `boundary`, `exclude`, `protect` and `existing` take a layer or a list of layers. `away` and `near` take
    pairs of a layer and a distance, which for `away` may be "D".
    """
    communities = as_points(communities, "communities")
    crs, units = communities.crs, one_of(units, METRES, "The unit")
    unit = units if crs else None
    name = travel_name(
        travel, roads=roads, trips=trips, candidates=candidates, max_access=max_access, speeds=speeds
    )
    if max_access is None:
        max_access = USUAL_ACCESS if crs else 1.0
    inputs = Inputs(
        communities=communities,
        units=units,
        box=arguments.as_box(box),
        boundaries=each(boundary, lambda layer: as_areas(layer, "boundary", crs)),
        exclude=each(exclude, lambda layer: as_areas(layer, "exclude", crs)),
        protect=None if protect is None else each(protect, lambda layer: as_points(layer, "protect", crs)),
        existing=each(existing, lambda layer: as_points(layer, "existing", crs)),
        away=tuple(
            (as_shapes(layer, "away", crs), rule_distance(distance, "away", unit))
            for layer, distance in pairs(away, "away")
        ),
        near=tuple(
            (as_shapes(layer, "near", crs), distance_in(unit, distance, "The distance in `near`"))
            for layer, distance in pairs(near, "near")
        ),
        site_radius=0.0
        if site_area is None
        else math.sqrt(area_in(unit, site_area, "The site area") / math.pi),
        on_land=flag(on_land, "on_land"),
        candidates=None if candidates is None else arguments.as_candidates(candidates, "candidates", crs),
        travel=name,
        roads=None if roads is None else as_shapes(roads, "roads", crs),
        max_access=distance_in(unit, max_access, "The longest access track"),
        speeds=arguments.as_speeds(speeds),
        trips=None if trips is None else arguments.as_trip_table(trips),
        objective=Objective(
            name=one_of(objective, OBJECTIVES, "The objective"),
            max_trip=_trip_limit(max_trip, name, unit),
            capacity=arguments.as_limit(capacity, "The capacity"),
        ),
    )
    problem = with_agreement(with_travel(overlaid_problem(inputs), inputs), inputs)
    if problem.has_capacities and not problem.objective.is_total:
        raise InputError(
            f"Capacities cannot be combined with the objective {objective}: "
            "make total travel least, with a limit on the longest trip (--max-trip)."
        )
    return _with_what_layers_tell(problem, inputs)


def _trip_limit(value: Quantity | None, travel: str, unit: str | None) -> float:
    """The limit in the unit of trips."""
    what = "The trip limit"
    if isinstance(value, str) and travel in ("road-time", "table"):
        number = value.removesuffix("min") if travel == "road-time" else value
        try:
            value = float(number)
        except ValueError:
            wanted = (
                "a number of minutes" if travel == "road-time" else "a bare number, like the table's costs"
            )
            raise InputError(f"{what} must be {wanted}, not '{value}'.") from None
    return arguments.as_limit(distance_in(unit, value, what) if isinstance(value, str) else value, what)


def _with_what_layers_tell(problem: Problem, inputs: Inputs) -> Problem:
    layers = [*inputs.layers, *([inputs.trips] if inputs.trips else [])]
    notices = [text for layer in layers for text in layer.notices]
    warnings = [text for layer in layers for text in layer.warnings]
    credits = [layer.credit for layer in layers if layer.credit]
    return replace(
        problem,
        notices=tuple(dict.fromkeys([*notices, *problem.notices])),
        warnings=tuple(dict.fromkeys([*warnings, *problem.warnings])),
        credits=tuple(dict.fromkeys([*credits, *problem.credits])),
    )
