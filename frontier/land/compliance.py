"""Whether sites keep the rules, by true distances to the true shapes."""

import numpy as np

from frontier.land.clearance import keeps_setback, signed_clearances
from frontier.land.region import reach_of, study_bounds, study_diagonal
from frontier.land.signed_distances import nearest_edges, spare_distances
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Problem
from frontier.model.rules import Rule


def keeps_rule(problem: Problem, rule: Rule, projected: Floats) -> Bools:
    """Which sites keep a rule with a fixed distance, up to the rounding of a change of coordinates."""
    return spare_distances(problem, rule, nearest_edges(problem, rule, projected)) >= -rounding(problem)


def rounding(problem: Problem) -> float:
    """How far over the edge of the allowed land a site may seem to be."""
    if problem.projection:
        return 1e-8 * study_diagonal(problem)
    return 8 * float(np.spacing(np.abs(study_bounds(problem)).max()))


def keeps_distances(problem: Problem, projected: Floats, D: float) -> Bools:
    """Which sites in the region keep the setback, and every distance that the region only approximates."""
    sound = keeps_setback(problem, signed_clearances(problem, problem.unproject(projected), projected)[1], D)
    return sound & keeps_fixed_distances(problem, projected)


def keeps_fixed_distances(problem: Problem, projected: Floats) -> Bools:
    """Which sites in the region keep every distance that it only approximates."""
    sound = np.ones(len(projected), bool)
    for rule in problem.land_rules:
        if reach_of(problem, rule) and rule.origin != "parcels":
            sound &= keeps_rule(problem, rule, projected)
    return sound
