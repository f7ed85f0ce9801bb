"""Costs in a trip table that look like a router's code for no route."""

import re

import numpy as np
import shapely

from frontier.model.arrays import Floats, Geometries
from frontier.model.problem import Problem
from frontier.model.units import METRES
from frontier.model.wording import counted, quoted

NEAR_SHARE, NEAR_METRES = 0.05, 500.0  # of the study's extent, and on the earth: a trip that may round to 0
LEAP, LEAP_TO_NINES = 20, 2  # times the next cost
MOST_ZEROS = 10_000  # that are looked at


def no_route_doubts(
    problem: Problem, costs: Floats, shapes: Geometries, names: list[str], label: str
) -> list[str]:
    """A warning for each. `costs` has a row for each facility, as have its `shapes` and `names`."""
    doubts = []
    for code, (facilities, communities) in (_far_zeros(problem, costs, shapes), _outlier(costs)):
        if len(facilities):
            start, end = problem.demand.given.name(communities[0]), names[facilities[0]]
            example = f"from {quoted(start)} to {quoted(end)}"
            doubts.append(
                f"In {label}, the cost is {code:.12g} for {counted(len(facilities), 'trip')}, such as that "
                f"{example}, and is taken as a true cost. If it stands for no route, say so (::--no-route)."
            )
    return doubts


def _far_zeros(problem: Problem, costs: Floats, shapes: Geometries) -> tuple[float, np.ndarray]:
    homes = problem.demand.projected
    pairs = np.argwhere(costs == 0)[:MOST_ZEROS].T
    near = NEAR_SHARE * float(np.ptp(homes, axis=0).max())
    if problem.units:
        near = max(near, NEAR_METRES / METRES[problem.units])
    return 0.0, pairs[:, shapely.distance(shapes[pairs[0]], shapely.points(homes[pairs[1]])) > near]


def _outlier(costs: Floats) -> tuple[float, np.ndarray]:
    top = float(costs.max(where=costs < np.inf, initial=0.0))
    below = float(costs.max(where=costs < top, initial=0.0))
    leap = LEAP_TO_NINES if re.fullmatch(r"9{3,}(\.9+)?", f"{top:.15g}") else LEAP
    is_code = below > 0 and top > leap * below and top >= 999
    return top, np.argwhere(costs == top).T if is_code else np.empty((2, 0), np.int64)
