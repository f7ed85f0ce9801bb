"""True distances for a set of sites. Every figure that a user sees is measured here, from the sites alone."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from frontier.model.arrays import Bools, Floats, Ints, frozen
from frontier.model.derived import derived
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE, Plan

PAIRS_AT_ONCE = 1_000_000


def measured_plan(problem: Problem, sites: Floats, D: float) -> Plan:
    """The plan with these sites, given in ground coordinates."""
    flat = problem.to_flat(sites)
    site, distance = assignment(problem, sites, flat)
    loads = np.bincount(site, problem.weights, len(flat) + len(problem.existing))[len(problem.existing) :]
    clearance = nearest_protected(problem, sites, flat)[1].min(initial=np.inf)
    travel = float((problem.weights * distance).sum())
    useful = int(np.count_nonzero(loads))
    return Plan(D, frozen(sites), frozen(flat), problem.digest, travel, float(clearance), useful)


def assignment(problem: Problem, sites: Floats, flat: Floats) -> tuple[Ints, Floats]:
    """Each community's nearest facility and its distance. Existing ones are numbered first, and win ties."""
    if len(problem.existing):
        sites, flat = np.vstack([problem.existing.ground, sites]), np.vstack([problem.existing.flat, flat])
    demand = problem.demand
    nearest, distance = np.empty(len(demand), np.int64), np.empty(len(demand))
    rows = max(1, PAIRS_AT_ONCE // len(flat))
    for first in range(0, len(demand), rows):
        part = slice(first, first + rows)
        table = cdist(demand.flat[part], flat, "sqeuclidean")
        if problem.frame:
            # The map can rank two sites wrongly, but only if they are within its distortion of each other.
            i, j = np.nonzero(table <= table.min(axis=1, keepdims=True) / problem.shrink**2)
            table.fill(np.inf)
            table[i, j] = problem.frame.distances(demand.ground[part][i], sites[j]) ** 2
        nearest[part] = table.argmin(axis=1)
        distance[part] = table[np.arange(len(table)), nearest[part]]
    return nearest, np.sqrt(distance)


def nearest_protected(problem: Problem, sites: Floats, flat: Floats) -> tuple[Ints, Floats]:
    """Each site's nearest protected point and its distance, which is infinite if there is none."""
    distance, nearest = _finder(problem).query(flat)
    if problem.frame and len(problem.protected):
        rivals = _finder(problem).query_ball_point(flat, distance / problem.frame.shrink + 1e-12)
        for k, found in enumerate(rivals):
            true = problem.frame.distances(problem.protected.ground[found], sites[[k] * len(found)])
            nearest[k], distance[k] = found[true.argmin()], true.min()
    return nearest, distance


def protected_within(problem: Problem, flat: Floats, reach: float) -> list[list[int]]:
    """For each site, the protected points within `reach` of it on the map."""
    return list(_finder(problem).query_ball_point(flat, reach))


def too_close(problem: Problem, D: float) -> Bools:
    """Which existing facilities break the setback D."""
    distance = nearest_protected(problem, problem.existing.ground, problem.existing.flat)[1]
    return distance < D * (1 - SETBACK_TOLERANCE)


def close_existing(problem: Problem, D: float) -> Problem:
    """The problem without the existing facilities that break the setback D."""
    return replace(problem, existing=problem.existing.subset(~too_close(problem, D)))


def _finder(problem: Problem) -> KDTree:
    return derived(("finder", problem.land_digest), lambda: KDTree(problem.protected.flat))
