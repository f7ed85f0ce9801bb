"""Checks on the arguments that solve, sweep and budget share."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from frontier.judge.faults import on_allowed_land
from frontier.judge.limits import broken_limits
from frontier.model.checks import flag, instance, site_count
from frontier.model.errors import InputError
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import BudgetAnswer, Frontier, Plan
from frontier.model.settings import Prices, Settings
from frontier.solver.solving import check_method

Known = Plan | Frontier | BudgetAnswer | Iterable[Plan] | None


def check_arguments(
    problem: object, settings: object, prices: object, prove: object, progress: object
) -> None:
    """Refuse an argument of the wrong kind, and a method that does not cover the problem."""
    check_method(checked_problem(problem), instance(settings, Settings, "settings"))
    instance(prices, Prices, "prices")
    flag(prove, "prove")
    if progress is not None and not callable(progress):
        raise InputError(f"`progress` must be a function or None, not a {type(progress).__name__}.")


def site_counts(ps: object) -> list[int]:
    """One number of sites or several, in order."""
    if isinstance(ps, str | bytes):
        raise InputError(f"`ps` must be a whole number or a list of them, not the text {ps!r}.")
    several = isinstance(ps, Iterable) and getattr(ps, "ndim", 1) > 0
    counts = sorted({site_count(p) for p in (ps if several else [ps])})  # type: ignore[attr-defined]
    if not counts:
        raise InputError("A sweep needs at least one number of sites p.")
    return counts


def own_plans(problem: Problem, known: Known) -> list[Plan]:
    """A caller's plans for this problem. Bounds may rest on pins, so they go.

    So do plans that break a rule or a limit, as a planner's own may.
    """
    plans = _plans_in(known)
    if any(plan.problem_digest != problem.unpriced_digest for plan in plans):
        raise InputError("A known plan was made for other data, land or units.")
    plans = [plan for plan in plans if not broken_limits(problem, plan)]
    if not plans:
        return []
    allowed = iter(on_allowed_land(problem, np.vstack([plan.projected for plan in plans])))
    return [replace(plan, travel_bound=None) for plan in plans if all(list(islice(allowed, plan.p)))]


def _plans_in(known: object) -> list[Plan]:
    if isinstance(known, Plan):
        return [known]
    if isinstance(known, BudgetAnswer):
        return [known.plan]
    if isinstance(known, Frontier):
        return list(known.plans)
    if known is None:
        return []
    given = list(known) if isinstance(known, Iterable) and getattr(known, "ndim", 1) > 0 else [known]
    plans = [plan for plan in given if isinstance(plan, Plan)]
    if len(plans) < len(given):
        raise InputError("`known` must be a Plan, a Frontier or a list of plans.")
    return plans
