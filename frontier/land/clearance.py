"""True distances from facilities to what the setback protects."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from frontier.land.signed_distances import nearest_edges
from frontier.model import wording
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.checks import amount
from frontier.model.memo import memoize
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import SETBACK_TOLERANCE


def nearest_protected(problem: Problem, sites: Floats, projected: Floats) -> tuple[Ints, Floats]:
    """For each site, the nearest of `problem.protected` and its distance from the fence, or infinity."""
    nearest, distance = signed_clearances(problem, sites, projected)
    return nearest, np.maximum(distance, 0.0)


def signed_clearances(problem: Problem, sites: Floats, projected: Floats) -> tuple[Ints, Floats]:
    """As `nearest_protected`, but negative where a site overlaps what is protected."""
    nearest, distance = _nearest_point(problem, sites, projected)
    first = len(problem.protected_points)
    for rule in problem.setback_rules:
        edges = nearest_edges(problem, rule, projected)
        sure = edges.distances - edges.distances.clip(0.0, rule.margin)  # the true edge may bend this way
        nearest = np.where(sure < distance, first + edges.shapes, nearest)
        distance = np.minimum(sure, distance)
        first += len(rule.projected)
    return nearest, distance - problem.site_radius


def keeps_setback(problem: Problem, clearances: Floats, D: float) -> Bools:
    """Which signed clearances keep the setback, up to rounding."""
    return clearances >= (D * (1 - SETBACK_TOLERANCE) if D else -SETBACK_TOLERANCE * problem.site_radius)


def protected_within(problem: Problem, projected: Floats, radius: float) -> list[list[int]]:
    """For each site, the protected points within `radius` of its centre on the map."""
    return list(_finder(problem).query_ball_point(projected, radius))


def too_close(problem: Problem, D: float) -> Bools:
    """Which existing facilities break the setback D."""
    distance = nearest_protected(problem, problem.existing.lonlat, problem.existing.projected)[1]
    return distance < D * (1 - SETBACK_TOLERANCE)


def close_existing(problem: Problem, D: float) -> Problem:
    """The problem without the existing facilities that break the setback D. Their ground stays taken."""
    problem, D = checked_problem(problem), amount(D, "The setback D")
    before = problem.existing if problem.before_closing is None else problem.before_closing
    return replace(problem, existing=problem.existing.subset(~too_close(problem, D)), before_closing=before)


def points_source(problem: Problem) -> str:
    """The points that D is measured from, in words."""
    if problem.protected_points is problem.demand:
        return "the centre of every community"
    return wording.counted(len(problem.protected_points), "protected point")


def _nearest_point(problem: Problem, sites: Floats, projected: Floats) -> tuple[Ints, Floats]:
    points = problem.protected_points
    if len(points) == 0:
        return np.zeros(len(projected), np.int64), np.full(len(projected), np.inf)
    distance, nearest = _finder(problem).query(projected)
    if problem.projection and len(projected):
        rivals = _finder(problem).query_ball_point(projected, distance / problem.projection.shrink + 1e-12)
        counts = np.array([len(found) for found in rivals])
        found, owners = np.concatenate(rivals), np.repeat(np.arange(len(projected)), counts)
        true = problem.projection.distances(points.lonlat[found], sites[owners])
        best = np.lexsort((true, owners))[np.cumsum(counts) - counts]
        nearest, distance = found[best], true[best]
    return nearest, distance


def _finder(problem: Problem) -> KDTree:
    return memoize(("finder", problem.land_digest), lambda: KDTree(problem.protected_points.projected))
