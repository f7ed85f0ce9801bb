"""What a planner should notice in a curve, and how two plans differ."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.judge.measure import service_of
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.tradeoff.sampling import JUST_AFTER

NEARLY_FREE = 0.01
AS_LONG = 1e-4  # a trip within this share of the longest sets it too
JUMPS = ((2 * JUST_AFTER, 0.002), (0.002, 0.015))  # shares of the range of D, and of travel


def best_within(plans: Iterable[Plan], max_cost: float) -> Plan | None:
    """Of the plans within a budget, the one with the greatest clearance, which becomes its D.

    A bound that was proved at a smaller D holds there too.
    """
    affordable = [plan for plan in plans if plan.cost <= max_cost]
    plan = min(affordable, key=lambda plan: (-plan.clearance, plan.rank, -_bound_of(plan)), default=None)
    return replace(plan, D=max(plan.D, plan.clearance)) if plan and np.isfinite(plan.clearance) else plan


def _bound_of(plan: Plan) -> float:
    return -math.inf if plan.travel_bound is None else plan.travel_bound


def nearly_free(curve: Sequence[Plan]) -> Plan:
    """The last plan on a curve that costs at most NEARLY_FREE more than the first."""
    return [plan for plan in curve if plan.cost <= curve[0].cost + NEARLY_FREE * curve[0].base_cost][-1]


def jumps(curve: Sequence[Plan]) -> list[tuple[Plan, Plan]]:
    """The plans on both sides of each jump: a rise in cost with next to no rise in D."""
    span = curve[-1].D - curve[0].D
    return [
        (a, b)
        for a, b in pairwise(curve)
        if any(a.D + width * span >= b.D and b.value - a.value > a.travel * least for width, least in JUMPS)
    ]


def rise(before: Plan, after: Plan) -> float:
    """The share by which cost grows from one plan to another."""
    if before.cost > 0:
        return after.cost / before.cost - 1
    if before.base_cost > 0:
        return (after.cost - before.cost) / before.base_cost
    return math.inf if after.cost > before.cost else 0.0


class WinningRange(NamedTuple):
    """p sites cost least while the facility cost is from `low` to `high`."""

    p: int
    low: float
    high: float


def winning_ranges(plans: Iterable[Plan]) -> list[WinningRange]:
    """For plans at one setback, which number of sites is cheapest as the facility cost rises from zero.

    This is the lower envelope of the lines cost(f) = other costs + f x p. A number that never wins is left
    out.
    """
    others: dict[int, float] = {}
    for plan in plans:
        others[plan.p] = min(others.get(plan.p, math.inf), plan.cost - plan.cost_parts.facilities)
    ranges, low = [], 0.0
    p = min(sorted(others), key=others.__getitem__, default=None)
    while p is not None:
        crossings = [((others[q] - others[p]) / (p - q), q) for q in others if q < p]
        high, fewer = min(crossings, default=(math.inf, None))
        ranges.append(WinningRange(p, low, high))
        p, low = fewer, high
    return ranges


@dataclass(frozen=True, eq=False)
class Trips:
    """How far each community travels, and summaries over those with any weight."""

    distances: Floats
    mean: float
    most_within: float  # nine tenths of the weight travels no farther
    worst: float


def trips(problem: Problem, plan: Plan) -> Trips:
    """How far people travel under a plan."""
    distances, weights = service_of(problem, plan).mean_trip, problem.weights
    most_within = float(np.quantile(distances, 0.9, weights=weights, method="inverted_cdf"))
    return Trips(distances, plan.total_travel / problem.total_weight, most_within, plan.longest_trip)


def worst_served(problem: Problem, plan: Plan) -> Ints:
    """The communities that set the longest trip (or, as the objective, weight x trip), the worst first."""
    service = service_of(problem, plan)
    flows, objective = service.flows(problem.weights), problem.objective
    served, trips = service.community[flows > 0], service.trip[flows > 0]
    counted = trips * flows[flows > 0] if objective.is_weighted and not objective.is_total else trips
    order = np.argsort(-counted, kind="stable")
    worst = served[order][counted[order] >= counted.max() * (1 - AS_LONG)]
    return np.asarray(worst[np.sort(np.unique(worst, return_index=True)[1])])
