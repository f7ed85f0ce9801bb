"""Doing nothing: the existing facilities alone."""

from dataclasses import replace

import numpy as np

from frontier.judge.limits import broken_limits
from frontier.judge.measure import measured_plan
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import NO_PRICES, Prices


def doing_nothing(problem: Problem, prices: Prices = NO_PRICES) -> Plan | None:
    """Today's plan: no new site, and every existing facility open, closed ones too. None without any.

    Its `faults` name the limits that it breaks. Its cost is infinite if some weight cannot be served.
    """
    if problem.before_closing is not None:
        problem = replace(problem, existing=problem.before_closing, before_closing=None)
    return plan_without_sites(problem.priced(prices), 0.0).priced(prices) if len(problem.existing) else None


def plan_without_sites(problem: Problem, D: float) -> Plan:
    """The only plan with p = 0. Its `faults` name the limits that it breaks."""

    def measure() -> Plan:
        nowhere = np.empty((0, 2))
        gates = None if problem.travel.nearest_gates(problem, problem.existing.lonlat) is None else nowhere
        candidates = None if problem.candidates is None else np.empty(0, np.int64)
        plan = measured_plan(problem, nowhere, 0.0, gates=gates, candidates=candidates)
        return replace(plan, faults=tuple(broken_limits(problem, plan)))

    return replace(memoize(("no sites", problem.digest), measure), D=D)
