"""Pattern search (Hooke and Jeeves, 1961): move sites to better locations nearby, in ever smaller steps."""

import math
from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.solver.spaces.space import Space, separation

SHRINK = 4.0
LONG_MOVE = 0.6  # of the radius: a site that moves so far may have farther to go
MOST_ROUNDS = 40
NEIGHBOURS = 50  # about how many a space gives for one location

Improve = Callable[[Floats, float], Floats]


def extent(problem: Problem) -> float:
    """The size of the area that the communities cover or, if they are in one place, of the land.

    Sites that keep apart spread further.
    """
    west, south, east, north = problem.region.bounds
    size = float(np.ptp(problem.demand.projected, axis=0).max()) or float(max(east - west, north - south))
    return max(size, 3 * separation(problem))


def site_spacing(problem: Problem, p: int) -> float:
    """About how far apart p sites stand."""
    return extent(problem) / math.sqrt(p)


def pattern_search(
    space: Space, sites: Floats, improve: Improve, radius: float, least_radius: float
) -> Floats:
    """The sites after `improve(sites, radius)` at radii that fall to `least_radius`.

    `improve` gives the sites in the same order, each where it was or at one of `space.neighbours`.
    """
    for _ in range(MOST_ROUNDS):
        before, sites = sites, improve(sites, radius)
        if space.is_finite:
            if np.array_equal(before, sites):
                break
        elif np.hypot(*(sites - before)[:, :2].T).max() < LONG_MOVE * radius:
            radius /= SHRINK
            if radius < least_radius:
                break
    return sites
