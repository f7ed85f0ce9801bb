"""Checks on the arguments that solve, sweep and budget share."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral

from frontier.judge.faults import plan_faults
from frontier.judge.measure import remeasured
from frontier.model.checks import flag, instance, site_count
from frontier.model.errors import InputError
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import BudgetAnswer, Frontier, Plan
from frontier.model.settings import Prices, Settings
from frontier.solver.solving import check_method

Known = Plan | Frontier | BudgetAnswer | Iterable[Plan] | None


def priced_problem(
    problem: object, settings: object, prices: object, prove: object, progress: object
) -> Problem:
    """The problem at these prices. Refuses an argument of the wrong kind, and a mix that makes no sense."""
    problem, prices = checked_problem(problem), instance(prices, Prices, "prices")
    check_method(problem, instance(settings, Settings, "settings"))
    flag(prove, "prove")
    if progress is not None and not callable(progress):
        raise InputError(f"`progress` must be a function or None, not a {type(progress).__name__}.")
    if prices.onward_cost and problem.onward is None:
        raise InputError("There is a cost for onward haul, but no place to haul to (--onward).")
    return problem.priced(prices)


def new_site_count(problem: Problem, p: object) -> int:
    """p as an integer. It may be 0, for doing nothing, where there are existing facilities."""
    if not isinstance(p, Integral) or isinstance(p, bool) or p != 0:
        return site_count(p)
    if len(problem.existing) == 0:
        raise InputError(
            "The number of sites p can be 0, for doing nothing, only with existing facilities (--existing)."
        )
    return 0


def site_counts(problem: Problem, ps: object) -> list[int]:
    """One number of sites or several, in order."""
    if isinstance(ps, str | bytes):
        raise InputError(f"`ps` must be a whole number or a list of them, not the text {ps!r}.")
    given = ps if isinstance(ps, Iterable) and getattr(ps, "ndim", 1) > 0 else [ps]
    counts = sorted({new_site_count(problem, p) for p in given})
    if not counts:
        raise InputError("A sweep needs at least one number of sites p.")
    return counts


def own_plans(problem: Problem, known: Known) -> list[Plan]:
    """A caller's plans, measured at this problem's rates. Bounds may rest on pins, so they go.

    So do plans that break a rule or a limit, as a planner's own may.
    """
    plans = _plans_in(known)
    if any(plan.problem_digest != problem.unpriced_digest for plan in plans):
        raise InputError("A known plan was made for other data, land or units.")
    plans = [replace(remeasured(problem, plan), travel_bound=None) for plan in plans if not plan.faults]
    return [plan for plan, faults in zip(plans, plan_faults(problem, plans), strict=True) if not faults]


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
