"""True distances from facilities to what the setback protects."""

from dataclasses import replace

from scipy.spatial import KDTree

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.checks import amount
from frontier.model.derived import derived
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import SETBACK_TOLERANCE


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
    problem, D = checked_problem(problem), amount(D, "The setback D")
    return replace(problem, existing=problem.existing.subset(~too_close(problem, D)))


def _finder(problem: Problem) -> KDTree:
    return derived(("finder", problem.land_digest), lambda: KDTree(problem.protected.flat))
