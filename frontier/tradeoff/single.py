"""One plan for one p and one D."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from frontier.judge.faults import broken_rules, ground_sites
from frontier.judge.measure import measured_plan
from frontier.land.setback import checked_setback
from frontier.model.checks import site_count
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.sharing import merged, neighbours


def solve(
    problem: Problem,
    p: int,
    D: float,
    *,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    pinned: ArrayLike = (),
    known: Sequence[Plan] = (),
    progress: OnProgress | None = None,
) -> Plan:
    """The cheapest plan found with p new sites that keep the setback D.

    `pinned` sites, in the coordinates of `Plan.sites`, stay where they are and count among the p; a bound
    then holds for plans that contain them. The result is never worse than the `known` plans for this problem.
    """
    p, D = site_count(p), checked_setback(problem, D)
    pins = ground_sites(problem, pinned)
    if len(pins) > p:
        raise InputError(f"{len(pins)} sites are pinned, but the plan has only {p}.")
    if faults := broken_rules(problem, pins, D):
        raise InputError(f"A pinned site must keep the rules. {faults[0]}")
    if len(pins) == 0:
        with running(problem, settings, progress) as runner:
            return best_plan(runner, p, D, prove, own_plans(problem, known)).priced(prices)
    if len(pins) == p:
        plan = measured_plan(problem, pins, D)
        return replace(plan, travel_bound=plan.travel if prove else None, prices=prices)
    with running(
        problem.with_facilities(pins, np.full(len(pins), problem.objective.capacity)), settings, progress
    ) as runner:
        rest = best_plan(runner, p - len(pins), D, prove, ())
    plan = measured_plan(problem, np.vstack([pins, rest.sites]), D)
    return replace(plan, travel_bound=rest.travel_bound, voronoi_travel=rest.voronoi_travel, prices=prices)


def best_plan(runner: Runner, p: int, D: float, prove: bool, known: Sequence[Plan]) -> Plan:
    """A full search from the known plans nearest to p and D, and its proof if one is wanted."""
    runner.begin("Solving", 1 + prove)
    starts = [plan for plan in known if (plan.p, plan.D) == (p, D)] + neighbours(known)(p, D)
    plan = reduce(merged, known, runner.one(Job("cold", p, D, tuple(start.flat for start in starts))))
    return merged(plan, runner.one(Job("proof", p, D, (plan.flat,)))) if prove else plan


def own_plans(problem: Problem, plans: Sequence[Plan]) -> Sequence[Plan]:
    """A caller's plans, if they were made for this problem. Their bounds may rest on pins, so they go."""
    if any(plan.problem_digest != problem.digest for plan in plans):
        raise InputError("A known plan was made for other data, land or units.")
    return [replace(plan, travel_bound=None) for plan in plans]
