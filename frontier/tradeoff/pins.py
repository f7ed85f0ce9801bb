"""Plans with sites that the planner fixed. The solver takes those for existing facilities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from frontier.judge.faults import ground_sites, plan_faults, site_faults
from frontier.judge.measure import capacities_of, measured_sites
from frontier.judge.own_sites import candidate_choices, own_plan
from frontier.judge.spacing import spacing_faults
from frontier.land.shortlist import candidates_at, same_place
from frontier.model.arrays import Floats
from frontier.model.errors import InputError, LimitsError
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.model.service import NO_CANDIDATE, Sites
from frontier.model.settings import Settings
from frontier.solver.job import Job
from frontier.tradeoff.advice import advised, error_for
from frontier.tradeoff.dominance import joined
from frontier.tradeoff.full_search import best_outcome
from frontier.tradeoff.runner import Runner, outcome_of


def checked_pins(problem: Problem, pinned: ArrayLike, p: int, D: float) -> Floats:
    """The pins' ground coordinates, if they keep the rules."""
    lonlat = ground_sites(problem, pinned)
    if len(lonlat) == 0:
        return lonlat
    if len(lonlat) > p:
        raise InputError(f"{len(lonlat)} sites are pinned, but the plan has only {p}.")
    candidates = candidates_at(problem, lonlat)
    if problem.candidates and candidates is not None and problem.candidates.parcels is None:
        points = problem.candidates.places.lonlat[candidates]  # a typed site may be a little off its point
        lonlat = np.where(candidates[:, None] == NO_CANDIDATE, lonlat, points)
    if faults := site_faults(problem, lonlat, D) + spacing_faults(problem, lonlat):
        raise InputError(f"A pinned site must keep the rules. {faults[0]}")
    if candidates is not None and len(np.unique(candidates)) < len(candidates):
        raise InputError("Two pinned sites are on one candidate, which takes only one.")
    return lonlat


def pinned_plan(runner: Runner, lonlat: Floats, p: int, D: float, prove: bool, known: Sequence[Plan]) -> Plan:
    """The cheapest plan found whose first sites are the pins. Its bound holds for them with their gates."""
    problem = runner.problem
    if len(lonlat) == p:
        plan = own_plan(problem, lonlat, D)
        plan = replace(plan, travel_bound=plan.value if prove else None)
    else:
        runner.begin("Solving", 1 + prove)
        plan = _completed(runner, _first_plan(runner, lonlat, p, D, known), len(lonlat), p, prove)
    if faults := plan_faults(problem, [plan])[0]:
        raise LimitsError(f"The plan with the pinned sites breaks a limit. {faults[0]}", len(lonlat) == p)
    return plan


def _first_plan(runner: Runner, lonlat: Floats, p: int, D: float, known: Sequence[Plan]) -> Plan:
    """The pins, in place of the nearest sites of a good plan. A pin's best gate depends on the others."""
    problem = runner.problem
    guide = min(
        (plan for plan in known if plan.p == p and plan.keeps(D)), key=lambda plan: plan.rank, default=None
    )
    if guide is None and problem.travel.nearest_gates(problem, lonlat) is not None:
        found = best_outcome(runner, p, D, False, ())
        guide = found if isinstance(found, Plan) else None
    if guide is None:
        return own_plan(problem, lonlat, D)
    replaced = linear_sum_assignment(cdist(problem.project(lonlat), guide.projected))[1]
    sites = guide.placed.take(np.append(replaced, np.setdiff1d(np.arange(p), replaced)))
    everywhere = np.vstack([lonlat, sites.lonlat[len(lonlat) :]])
    gates = problem.travel.nearest_gates(problem, everywhere)
    if gates is not None and sites.gates is not None:
        stays = problem.distances(everywhere, sites.lonlat) <= same_place(problem)
        gates = np.where(stays[:, None], sites.gates, gates)
    return own_plan(problem, everywhere, D, gates)


def _completed(runner: Runner, first: Plan, count: int, p: int, prove: bool) -> Plan:
    """The best plan with the `count` first sites of `first`, on any of the candidates that they stand on."""
    problem, pins = runner.problem, first.placed.take(slice(count))
    choices = [pins]
    if pins.candidates is not None:
        others = candidate_choices(problem, pins.projected, pins.candidates, np.arange(count))
        choices += [replace(pins, candidates=candidates) for candidates in others]
    outcomes = [_with_rest(runner, first, each, p, prove) for each in choices]
    plans = [outcome for outcome in outcomes if isinstance(outcome, Plan)]
    endings = [outcome for outcome in outcomes if isinstance(outcome, Ending)]
    if not plans:
        ending, pins = min(zip(endings, choices, strict=True), key=lambda pair: pair[0].proved)
        with runner.on(_with_pins(problem, pins)) as rest:
            raise error_for(advised(rest, ending))
    bounds = [plan.travel_bound for plan in plans if plan.travel_bound is not None]
    is_proved = len(bounds) == len(plans) and all(ending.proved for ending in endings)
    return replace(min(plans, key=lambda plan: plan.rank), travel_bound=min(bounds) if is_proved else None)


def _with_rest(runner: Runner, first: Plan, pins: Sites, p: int, prove: bool) -> Outcome:
    """The pins, and the best other sites found. Those of `first` are a start."""
    problem, others = runner.problem, first.placed.take(slice(len(pins), None))
    with runner.on(_with_pins(problem, pins)) as other:
        starts = [measured_sites(other.problem, others, first.D)] if len(others) else []
        starts = [plan for plan in starts if not plan_faults(other.problem, [plan])[0]]
        rest = best_outcome(other, p - len(pins), first.D, prove, starts)
    return _joined(problem, pins, rest)


def outcome_with_pins(problem: Problem, settings: Settings, pins: Sites, job: Job) -> Outcome:
    """The pins and the sites that a job finds beside them, as a plan that has yet to pass the last check."""
    return _joined(problem, pins, outcome_of(_with_pins(problem, pins), settings, job))


def _joined(problem: Problem, pins: Sites, rest: Outcome) -> Outcome:
    if isinstance(rest, Ending):
        return rest
    plan = joined(problem, pins, rest.placed, rest.D)
    own_costs = problem.rates.site * (plan.site_cost - rest.site_cost)
    bound = None if rest.travel_bound is None else min(rest.travel_bound + own_costs, plan.value)
    return replace(plan, travel_bound=bound, voronoi_travel=rest.voronoi_travel)


def _with_pins(problem: Problem, pins: Sites) -> Problem:
    """The problem for the sites that are left to place."""
    return problem.with_pins(pins, capacities_of(problem, pins)[len(problem.existing) :])
