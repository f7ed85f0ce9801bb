"""Move sites to better locations close by, in ever smaller steps."""

from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.solver.spaces.space import Space

SHRINK = 4.0
LONG_MOVE = 0.6  # of the reach: a site that moves so far may have farther to go
MOST_ROUNDS = 40
PRECISION = 1e-6  # of the extent

Improve = Callable[[Floats, float], Floats]


def extent(problem: Problem) -> float:
    """The size of the area that the communities cover or, if they are in one place, of the land."""
    west, south, east, north = problem.region.bounds
    return float(np.ptp(problem.demand.projected, axis=0).max()) or float(max(east - west, north - south))


def pattern_search(
    space: Space, locations: Floats, improve: Improve, reach: float, least_reach: float
) -> Floats:
    """The locations after `improve(locations, reach)` at reaches that fall to `least_reach`.

    `improve` gives the sites in the same order, each where it was or at a location of `space.around`.
    """
    for _ in range(MOST_ROUNDS):
        before, locations = locations, improve(locations, reach)
        if space.is_finite:
            if np.array_equal(before, locations):
                break
        elif np.hypot(*(locations - before)[:, :2].T).max() < LONG_MOVE * reach:
            reach /= SHRINK
            if reach < least_reach:
                break
    return locations
