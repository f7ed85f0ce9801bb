"""Dominance among plans: one serves at any smaller D, and its lower bound holds at any larger D.

Across p it holds only where a site is free and can always be added: then more sites never cost more.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from frontier.judge.measure import all_facilities, measured_plan
from frontier.judge.spacing import spacing_faults
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan
from frontier.model.service import Sites

Board = dict[tuple[int, float], Plan]


def merged(plan: Plan, other: Plan) -> Plan:
    """`plan`, with the sites and the bound of another for the same p, where they apply and are better."""
    if other.p != plan.p:
        return plan
    if other.rank < plan.rank and other.keeps(plan.D):
        plan = replace(
            other,
            D=plan.D,
            travel_bound=plan.travel_bound,
            voronoi_travel=plan.voronoi_travel,
            prices=plan.prices,
        )
    return _with_bound_of(plan, other)


def best_of(problem: Problem, plan: Plan, others: Sequence[Plan]) -> Plan:
    """`plan`, merged with all the others. A better one with fewer sites is made up with some of its own."""
    problem, plan = problem.with_rates(plan.rates), reduce(merged, others, plan)
    can_crowd = bool(problem.site_radius or problem.spacing)
    if not (can_crowd or problem.site_costs):
        plan = reduce(_with_bound_of, (other for other in others if other.p > plan.p), plan)
    fewer = [other for other in others if other.p < plan.p and other.keeps(plan.D)]
    best = min(fewer, key=lambda other: other.rank, default=plan)
    if best.value >= plan.value:
        return plan
    made_up = joined(problem, best.placed, _spare_sites(problem, plan, best), plan.D)
    return plan if can_crowd and spacing_faults(problem, made_up.sites) else merged(plan, made_up)


def joined(problem: Problem, first: Sites, second: Sites, D: float) -> Plan:
    """The plan with both sets of sites."""
    gates, candidates = (
        None if ours is None else np.concatenate([ours, theirs])
        for ours, theirs in ((first.gates, second.gates), (first.candidates, second.candidates))
    )
    lonlat = np.vstack([first.lonlat, second.lonlat])
    return measured_plan(problem, lonlat, D, gates=gates, candidates=candidates)


def post(board: Board, plans: Iterable[Plan]) -> None:
    """Add plans to the best known at each p and D."""
    for plan in plans:
        board[plan.p, plan.D] = merged(board.get((plan.p, plan.D), plan), plan)


def monotone(board: Board, problem: Problem) -> Frontier:
    """The frontier in which every plan has the best sites and bound that its neighbours can give it."""
    board = dict(board)
    ps, Ds = sorted({p for p, _ in board}), sorted({D for _, D in board})
    for p_order, D_order in ((ps, Ds[::-1]), (ps[::-1], Ds)):  # sites pass one way, bounds the other
        last_at_D: dict[float, Plan] = {}
        for p in p_order:
            last = None
            for D in (D for D in D_order if (p, D) in board):
                others = [other for other in (last, last_at_D.get(D)) if other is not None]
                last = last_at_D[D] = board[p, D] = best_of(problem, board[p, D], others)
    return Frontier(tuple(board[key] for key in sorted(board)))


def neighbours(plans: Iterable[Plan]) -> Callable[[int, float], list[Plan]]:
    """A look-up of the plans next to a p and D: one on each side in D, and one on each side in p."""
    curves: dict[int, list[Plan]] = {}
    for plan in sorted(plans, key=lambda plan: (plan.p, plan.D, plan.rank)):
        curves.setdefault(plan.p, []).append(plan)
    ps, Ds = list(curves), {p: [plan.D for plan in curve] for p, curve in curves.items()}

    def around(p: int, D: float) -> list[Plan]:
        found = [curves[p][k] for k in _beside(Ds[p], D)] if p in curves else []
        for other in (ps[k] for k in _beside(ps, p)):
            found.append(curves[other][min(bisect_left(Ds[other], D), len(Ds[other]) - 1)])
        return found

    return around


def _with_bound_of(plan: Plan, other: Plan) -> Plan:
    if other.travel_bound is None or other.D > plan.D:
        return plan
    is_higher = plan.travel_bound is None or other.travel_bound > plan.travel_bound
    return replace(plan, travel_bound=other.travel_bound) if is_higher else plan


def _beside(values: Sequence[float], value: float) -> list[int]:
    """The places of the nearest smaller and larger ones among sorted values."""
    return [k for k in (bisect_left(values, value) - 1, bisect_right(values, value)) if 0 <= k < len(values)]


def _spare_sites(problem: Problem, plan: Plan, fewer: Plan) -> Sites:
    """The sites of `plan` that make up `fewer` to its p: on other candidates, those that save most travel."""
    nearest, trips = problem.travel.nearest(problem, plan.placed)
    old_trips = problem.travel.nearest(problem, all_facilities(problem, fewer.placed))[1]
    helped = (trips < old_trips) & (problem.weights > 0)
    savings = problem.weights[helped] * (old_trips[helped] - trips[helped])
    saved = np.bincount(nearest[helped], savings, plan.p).astype(np.float64)
    if plan.candidates is not None and fewer.candidates is not None:
        saved[np.isin(plan.candidates, fewer.candidates)] = -1.0
    return plan.placed.take(np.argsort(-saved, kind="stable")[: plan.p - fewer.p])
