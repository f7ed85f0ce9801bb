"""Give a problem the barriers that its access tracks go round."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.assembly.rules import with_land
from frontier.earth.reprojection import reprojected
from frontier.earth.shapes import clipped
from frontier.earth.systems import layer_system
from frontier.land.land import land_of
from frontier.land.region import study_bounds
from frontier.model import wording
from frontier.model.barriers import Barriers
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.steps import step
from frontier.model.units import METRES
from frontier.travel.roads import Roads
from frontier.travel.roads.access import DETOUR, open_spans
from frontier.travel.roads.entrances import are_reachable

CLEARANCE = 1_000  # grains, which are 10 cm on the earth
LONGEST_EDGE = 200.0  # metres, over which an edge bends by under a millimetre on its way to the map
ROUND_BARRIERS = "takes the shortest way round the barriers"
WITH_RISE = ", and counts as at least ten times its rise or fall"


def with_barriers(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose tracks heed its barriers and terrain, less the candidates that no track reaches."""
    roads = problem.travel
    if not isinstance(roads, Roads) or not (inputs.barrier or problem.terrain):
        return problem
    terms = (ROUND_BARRIERS if inputs.barrier else roads.access_terms) + (
        WITH_RISE if problem.terrain else ""
    )
    problem = replace(problem, travel=replace(roads, access_terms=terms))
    if inputs.barrier:
        step("Laying the barriers")
        with ThreadPoolExecutor(1) as aside:  # every study goes on to need its land, which no barrier changes
            aside.submit(land_of, problem)
            problem = _with_layers(problem, roads, inputs)
            spans = open_spans(problem, roads.main)
        if len(spans) == 0:
            labels = wording.listed([layer.label for layer in inputs.barrier])
            raise InputError(f"Every road lies inside the barriers of {labels}, so no gate can open.")
    return _with_reachable_candidates(problem, roads)


def _with_layers(problem: Problem, roads: Roads, inputs: Inputs) -> Problem:
    projection, beyond = problem.projection, (1 + DETOUR) * roads.reach(problem)
    window = shapely.box(*study_bounds(problem) + beyond * np.array([-1, -1, 1, 1]))
    metres = 1.01 * (projection.radius + beyond * METRES[projection.units]) if projection else 0.0
    systems, parts, notices, warnings, bend = [], [], [], [], 0.0
    for layer in inputs.barrier:
        crs, assumed = layer_system(layer, layer.label, inputs.communities)
        placed = reprojected(layer, crs, projection, metres, step=LONGEST_EDGE)
        near = clipped(placed.parts, window)[0]
        is_point = shapely.get_dimensions(near) == 0
        if is_point.any():
            points = wording.counted(int(is_point.sum()), "point")
            warnings.append(
                f"Only lines and polygons are barriers, which leaves out {points} in {layer.label}."
            )
        elif len(near) == 0 and layer.theme is None:
            warnings.append(f"No barrier in {layer.label} is near the study area, so it stops no track.")
        systems.append(crs if projection else None)
        parts.append(near[~is_point])
        notices.extend(assumed)
        bend = max(bend, placed.bend)
    barriers = Barriers(
        inputs.barrier, tuple(systems), np.concatenate(parts), CLEARANCE * roads.main.grain + bend
    )
    return replace(
        problem,
        barriers=barriers,
        notices=(*problem.notices, *notices),
        warnings=(*problem.warnings, *warnings),
    )


def _with_reachable_candidates(problem: Problem, roads: Roads) -> Problem:
    listed = problem.candidates
    if listed is None or listed.parcels is not None:
        return problem
    keep = are_reachable(problem, roads.main, listed.places.projected, roads.reach(problem))
    if keep.all():
        return problem
    points = (listed.places.subset(keep), listed.listed[keep])
    return with_land(problem, points, len(keep), "are beyond the reach of every access track")
