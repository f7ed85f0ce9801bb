"""What would work where no plan was found: more sites, a looser limit or a smaller setback.

Each figure is one at which a plan was found, with all else unchanged.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from frontier.judge.measure import capacities_of
from frontier.model import wording
from frontier.model.errors import LimitsError
from frontier.model.limits import MAX_P
from frontier.model.objective import Objective
from frontier.model.problem import Problem
from frontier.model.rates import PLAIN_RATES
from frontier.model.results import Ending, Plan
from frontier.solver.job import Job
from frontier.solver.solving import space_for
from frontier.solver.spaces.shortlist import usable_candidates
from frontier.tradeoff.bisection import SetbackBisection
from frontier.tradeoff.runner import Runner

T = TypeVar("T", int, float)

ADVICE_STAGE = "Finding what would work"
PRECISION = 2e-3  # of a limit or a setback


def advised(runner: Runner, ending: Ending) -> Ending:
    """The ending, with what would work added."""
    p, D = ending.p, ending.D
    runner.begin(ADVICE_STAGE, 20)
    most = _most_that_fit(runner.problem, p, D)
    found = [_other_site_count(runner, p, D, most)]
    if 0 < p <= most:
        found += [_shortest_limit(runner, p, D), _least_capacity(runner, p, D)]
    if p:
        found.append(_largest_setback(runner, ending))
    changes = [change for change in found if change]
    if not changes:
        advice = "No single change to the number of sites, a limit or the setback was found to help."
    elif len(changes) == 1:
        advice = f"It would work with {changes[0]}."
    else:
        advice = f"It would work with {', with '.join(changes[:-1])}, or with {changes[-1]}."
    return replace(ending, reason=f"{ending.reason} {advice}")


def error_for(ending: Ending) -> LimitsError:
    """The error that a caller meets for an ending."""
    return LimitsError(ending.reason, ending.proved)


def _most_that_fit(problem: Problem, p: int, D: float) -> int:
    """The most sites worth trying: no more than there are candidates, or than were found to keep apart."""

    def is_too_many(count: int) -> bool:
        try:
            space_for(problem, Job("warm", count, D))
        except LimitsError:
            return True
        return False

    most = len(usable_candidates(problem, D)) if problem.candidates else MAX_P - problem.pinned
    tried = min(p, most)
    return _bisected(is_too_many, 0, tried, _whole_middle) - 1 if tried and is_too_many(tried) else most


def _with_objective(problem: Problem, objective: Objective) -> Problem:
    """Pinned sites are new ones, so the objective's capacity is theirs too."""
    problem = replace(problem, objective=objective)
    if problem.pins is None:
        return problem
    old, capacities = len(problem.existing) - problem.pinned, capacities_of(problem, problem.pins)
    capacities = np.delete(capacities, slice(old, len(problem.existing)))
    given = replace(problem.existing.given, capacities=capacities)
    return replace(problem, existing=replace(problem.existing, given=given))


def _travel_only(problem: Problem) -> Problem:
    return replace(problem, site_costs=None, onward=None, rates=PLAIN_RATES)


def _other_site_count(runner: Runner, p: int, D: float, most: int) -> str | None:
    problem = runner.problem

    def works(count: int) -> bool:
        return isinstance(runner.aside(problem, Job("warm", count, D)), Plan)

    if most < p:
        fits = most and isinstance(runner.aside(problem, Job("cold", most, D)), Plan)
        return f"at most {wording.counted(most + problem.pinned, 'site')}" if fits else None
    fewest = _least(works, p, 1, min(most, MAX_P - problem.pinned), _whole_middle)
    return f"{wording.counted(fewest + problem.pinned, 'site')} (the fewest found)" if fewest else None


def _shortest_limit(runner: Runner, p: int, D: float) -> str | None:
    """The plan with the least longest trip gives the limit. Under capacities it may have to be longer."""
    problem, objective = runner.problem, runner.problem.objective
    if math.isinf(objective.max_trip):
        return None
    works = _test(runner, p, D, lambda limit: _with_objective(problem, replace(objective, max_trip=limit)))
    unlimited = Objective(capacity=objective.capacity) if problem.has_capacities else Objective("longest")
    plan = runner.aside(_travel_only(_with_objective(problem, unlimited)), Job("cold", p, D))
    if isinstance(plan, Ending):
        return None
    limit: float | None = _rounded_up(plan.longest_trip)
    if problem.has_capacities:
        limit = _bisected(works, objective.max_trip, _rounded_up(plan.longest_trip), _round_middle)
    elif limit and (limit <= objective.max_trip or not works(limit)):
        start = max(limit, objective.max_trip)
        limit = _least(works, start, PRECISION * start, 2 * start, _round_middle)
    if limit is None:
        return None
    return f"a trip limit of {wording.with_unit(_typed(limit), problem.trip_unit)} (the shortest found)"


def _least_capacity(runner: Runner, p: int, D: float) -> str | None:
    problem, objective = runner.problem, runner.problem.objective
    if math.isinf(objective.capacity):
        return None
    works = _test(
        runner, p, D, lambda capacity: _with_objective(problem, replace(objective, capacity=capacity))
    )
    old = problem.existing.capacities[: len(problem.existing) - problem.pinned]
    even_share = _rounded_up(max(problem.total_weight - float(old.sum()), 0.0) / (p + problem.pinned))
    low, high = max(even_share, objective.capacity), _rounded_up(problem.total_weight)
    if even_share > objective.capacity and works(even_share):
        least = even_share
    elif low < high and works(high):
        least = _bisected(works, low, high, _round_middle)
    else:
        return None
    return f"a capacity of {_typed(least)} (the least found)"


def _largest_setback(runner: Runner, ending: Ending) -> str | None:
    plan = runner.one(Job("warm", ending.p, 0.0)) if ending.D > 0 else ending
    if isinstance(plan, Ending):
        return None
    bisection = SetbackBisection(runner, ending.p, ending.D, [plan, ending])
    bisection.run(PRECISION, ending.D / 100)
    largest = wording.typed(wording.down(bisection.best().D))
    return f"a setback of {wording.with_unit(largest, runner.problem.units)} (the largest found)"


def _test(
    runner: Runner, p: int, D: float, problem_at: Callable[[float], Problem]
) -> Callable[[float], bool]:
    return lambda value: isinstance(runner.aside(problem_at(value), Job("warm", p, D)), Plan)


def _least(works: Callable[[T], bool], low: T, step: T, most: T, middle: Callable[[T, T], T]) -> T | None:
    """The least value above `low` that works, by steps that double and then bisection."""
    while low < most:
        high = min(low + step, most)
        if works(high):
            return _bisected(works, low, high, middle)
        low, step = high, 2 * step
    return None


def _bisected(works: Callable[[T], bool], low: T, high: T, middle: Callable[[T, T], T]) -> T:
    while low < (value := middle(low, high)) < high:
        low, high = (low, value) if works(value) else (value, high)
    return high


def _whole_middle(low: int, high: int) -> int:
    return (low + high) // 2


def _round_middle(low: float, high: float) -> float:
    return _rounded_up((low + high) / 2) if high - low > PRECISION * high else high


def _rounded_up(value: float) -> float:
    return float(_typed(value))


def _typed(value: float) -> str:
    return wording.typed(wording.up(value))
