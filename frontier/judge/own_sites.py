"""A planner gives only places. They get the candidates and the gates at which they cost least."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from frontier.judge.gates import with_best_gates
from frontier.judge.measure import measured_plan, service_of
from frontier.land.shortlist import candidate_of, candidate_options
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan

SITES_AT_ONCE = 4  # whose candidates are chosen together
MOST_TRIALS = 256


def own_plan(problem: Problem, lonlat: Floats, D: float, gates: Floats | None = None) -> Plan:
    """The cheapest plan found with sites at these ground coordinates. It is no worse than with `gates`."""
    candidates = None if problem.candidates is None else candidate_of(problem, problem.project(lonlat))
    plan = with_best_gates(problem, measured_plan(problem, lonlat, D, gates=gates, candidates=candidates))
    moved = _with_best_candidates(problem, plan)
    return plan if moved is plan else with_best_gates(problem, moved)


def candidate_choices(problem: Problem, projected: Floats, chosen: Ints, free: Ints) -> Iterator[Ints]:
    """Other ways to give the `free` sites a candidate each, where several share their places."""
    sites, options = candidate_options(problem, projected)
    each = [np.union1d(options[sites == site], chosen[site]) for site in free]
    for numbers in islice(product(*each), MOST_TRIALS):
        trial = chosen.copy()
        trial[free] = numbers
        if not np.array_equal(trial, chosen) and len(set(trial)) >= len(set(chosen)):
            yield trial


def _with_best_candidates(problem: Problem, plan: Plan) -> Plan:
    """Block coordinate descent over the sites that stand on more than one candidate."""
    if plan.candidates is None:
        return plan
    doubtful = np.flatnonzero(np.bincount(candidate_options(problem, plan.projected)[0]) > 1)
    doubtful = doubtful[np.lexsort(plan.projected[doubtful].T)]  # sites in one place stay in one block

    def rank(trial: Plan) -> tuple[float, ...]:
        service = service_of(problem, trial)
        is_unserved = service.trip > min(problem.objective.max_trip, np.finfo(float).max)
        return float(service.flows(problem.weights)[is_unserved].sum()), *trial.rank

    before = None
    while len(doubtful) and plan is not before:
        before = plan
        for first in range(0, len(doubtful), SITES_AT_ONCE):
            assert plan.candidates is not None
            block = doubtful[first : first + SITES_AT_ONCE]
            choices = candidate_choices(problem, plan.projected, plan.candidates, block)
            trials = [
                measured_plan(problem, plan.sites, plan.D, gates=plan.gates, candidates=c) for c in choices
            ]
            plan = min([plan, *trials], key=rank)
    return plan
