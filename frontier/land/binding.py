"""What holds each site where it is: the rules that it only just keeps, and their features."""

import weakref
from dataclasses import dataclass

import numpy as np

from frontier.land.clearance import points_source, protected_within
from frontier.land.compliance import rounding
from frontier.land.region import reach_of
from frontier.land.signed_distances import edges_within, nearest_edges
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.rules import Rule

SETBACK_SLACK = 5e-4  # the share of a distance within which a site counts as touching it
CURVE_SLACK = 0.015  # and for a fixed distance, whose curves the region only approximates
MOST_A_RULE = 3


@dataclass(frozen=True)
class BindingConstraint:
    """A `rule` in words, the `feature` that it is kept from, and that feature's nearest point on the map."""

    rule: str
    feature: str
    projected: tuple[float, float]
    is_setback: bool

    @property
    def description(self) -> str:
        """The rule, and the feature unless that is the whole of its layer."""
        return self.rule if self.rule.endswith(self.feature) else f"{self.rule}: {self.feature}"


def binding_constraints(problem: Problem, plan: Plan) -> list[list[BindingConstraint]]:
    """For each site, what holds it, the setback first. Nothing holds a site on a candidate point."""
    return memoize(("holds", weakref.ref(problem), plan.key), lambda: _holds(problem, plan))


def _holds(problem: Problem, plan: Plan) -> list[list[BindingConstraint]]:
    found: list[list[BindingConstraint]] = [[] for _ in plan.projected]
    if problem.candidates and problem.candidates.parcels is None:
        return found
    slack = 4 * problem.margin + rounding(problem)
    reach = (plan.D + problem.site_radius) * (1 + SETBACK_SLACK)
    if reach:
        points, source = problem.protected_points, f"D from {points_source(problem)}"
        for site, near in enumerate(protected_within(problem, plan.projected, reach)):
            true = problem.distances(points.lonlat[near], plan.sites[[site] * len(near)])
            for i in sorted(np.array(near, np.int64)[true <= reach].tolist()):
                found[site].append(
                    BindingConstraint(source, points.given.name(i), tuple(points.projected[i].tolist()), True)
                )
    for rule in problem.setback_rules:
        _add(found, problem, plan, rule, reach + slack)
    for rule in problem.land_rules:
        if rule.distance is not None and len(rule.projected):
            _add(found, problem, plan, rule, reach_of(problem, rule) * (1 + CURVE_SLACK) + slack)
    return found


def _add(
    found: list[list[BindingConstraint]], problem: Problem, plan: Plan, rule: Rule, reach: float
) -> None:
    """Add the features within reach. Under a rule to stay near, only the nearest holds, at its limit."""
    if rule.kind == "near":
        gaps = nearest_edges(problem, rule, plan.projected)
        gaps = gaps.take(np.abs(gaps.distances - reach_of(problem, rule)) <= reach - reach_of(problem, rule))
    else:
        gaps = edges_within(problem, rule, plan.projected, reach)
    names: list[set[str]] = [set() for _ in found]
    for site, shape, foot in zip(gaps.points.tolist(), gaps.shapes.tolist(), gaps.feet.tolist(), strict=True):
        name = rule.name(shape)
        if name not in names[site] and len(names[site]) < MOST_A_RULE:
            names[site].add(name)
            found[site].append(BindingConstraint(rule.description, name, tuple(foot), rule.distance is None))
