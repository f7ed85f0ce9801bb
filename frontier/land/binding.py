"""Each site's binding constraints: the rules that it only just keeps, and their features."""

import weakref
from dataclasses import dataclass

import numpy as np

from frontier.land.clearance import points_source, protected_within
from frontier.land.region import centre_distance
from frontier.land.signed_distances import edges_within, nearest_edges
from frontier.land.tolerance import rounding
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.rules import Rule

SETBACK_SLACK = 5e-4  # the share of a distance within which a site counts as touching it
CURVE_SLACK = 0.005  # and for a fixed distance, whose curves the region only approximates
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
    return memoize(("binding", weakref.ref(problem), plan.key), lambda: _binding(problem, plan))


def _binding(problem: Problem, plan: Plan) -> list[list[BindingConstraint]]:
    found: list[list[BindingConstraint]] = [[] for _ in plan.projected]
    if problem.candidates and problem.candidates.parcels is None:
        return found
    slack = 4 * problem.margin + rounding(problem)
    limit = (plan.D + problem.site_radius) * (1 + SETBACK_SLACK)
    if limit:
        points, source = problem.protected_points, f"D from {points_source(problem)}"
        for site, near in enumerate(protected_within(problem, plan.projected, limit)):
            true = problem.distances(points.lonlat[near], plan.sites[[site] * len(near)])
            for i in sorted(np.array(near, np.int64)[true <= limit].tolist()):
                found[site].append(
                    BindingConstraint(source, points.given.name(i), tuple(points.projected[i].tolist()), True)
                )
    for rule in problem.setback_rules:
        _add(found, problem, plan, rule, limit + slack)
    for rule in problem.land_rules:
        if rule.distance is not None and len(rule.projected):
            _add(found, problem, plan, rule, centre_distance(problem, rule) * (1 + CURVE_SLACK) + slack)
    return found


def _add(
    found: list[list[BindingConstraint]], problem: Problem, plan: Plan, rule: Rule, limit: float
) -> None:
    """Add the features within the limit. Under a rule to stay near, only the nearest holds, at its limit."""
    if rule.kind == "near":
        edges = nearest_edges(problem, rule, plan.projected)
        edges = edges.take(
            np.abs(edges.distances - centre_distance(problem, rule)) <= limit - centre_distance(problem, rule)
        )
    else:
        edges = edges_within(problem, rule, plan.projected, limit)
    names: list[set[str]] = [set() for _ in found]
    for site, shape, foot in zip(
        edges.points.tolist(), edges.shapes.tolist(), edges.feet.tolist(), strict=True
    ):
        name = rule.name(shape)
        if name not in names[site] and len(names[site]) < MOST_A_RULE:
            names[site].add(name)
            found[site].append(BindingConstraint(rule.description, name, tuple(foot), rule.distance is None))
