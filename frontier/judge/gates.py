"""The best gates for sites that already stand, so that they cost the same however they were chosen.

This is block coordinate descent: each site in turn takes its best gate while the others keep theirs.
"""

from dataclasses import dataclass, replace

import numpy as np

from frontier.judge.measure import all_facilities, measured_plan, service_of
from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.travel.roads import Roads
from frontier.travel.roads.entrances import best_entrance
from frontier.travel.roads.onward import onward_drives
from frontier.travel.roads.oracle import oracle_of

MOST_ROUNDS = 6
LEAST_SAVING = 1e-9  # of the cost
PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class _Customers:
    """The `communities` that a site might serve, their `weights`, and what each would cost elsewhere."""

    communities: Ints
    weights: Floats
    elsewhere: Floats


def with_best_gates(problem: Problem, plan: Plan) -> Plan:
    """The plan's sites with the best gates found. It is the plan itself if none is better."""
    roads = problem.travel
    if not isinstance(roads, Roads) or plan.p == 0:
        return plan
    problem = problem.with_rates(plan.rates)
    starts = [plan]
    if plan.p > 1 or problem.has_capacities:
        starts.append(_regated(problem, roads, plan, hopeful=True))
    best = min((_descended(problem, roads, start) for start in starts), key=lambda each: _rank(problem, each))
    return best.priced(plan.prices) if _is_better(problem, best, plan) else plan


def _descended(problem: Problem, roads: Roads, plan: Plan) -> Plan:
    for _ in range(MOST_ROUNDS):
        moved = _regated(problem, roads, plan, hopeful=False)
        if not _is_better(problem, moved, plan):
            break
        plan = moved
    return plan


def _rank(problem: Problem, plan: Plan) -> tuple[float, float, float]:
    """First the limits that are broken, then the objective, and last the total travel."""
    is_too_long = plan.longest_trip > problem.objective.max_trip * (1 + TRIP_TOLERANCE)
    return len(problem.travel.faults(problem, plan.placed)) + is_too_long, plan.value, plan.total_travel


def _is_better(problem: Problem, plan: Plan, than: Plan) -> bool:
    for ours, theirs in zip(_rank(problem, plan), _rank(problem, than), strict=True):
        if not np.isclose(ours, theirs, rtol=LEAST_SAVING, atol=0.0):
            return ours < theirs
    return False


def _regated(problem: Problem, roads: Roads, plan: Plan, *, hopeful: bool) -> Plan:
    """One round. If it is `hopeful`, each community may use its own best gate at the other sites."""
    assert plan.gates is not None
    old, gates, served = len(problem.existing), plan.gates.copy(), np.flatnonzero(problem.weights > 0)
    sites = replace(plan.placed, gates=np.full_like(gates, np.nan) if hopeful else gates)
    facilities = all_facilities(problem, sites)
    surcharges = problem.rates.onward * roads.onward(problem, facilities)[1] if problem.rates.onward else None
    costs = _costs(problem, roads.trips(problem, facilities)[:, served], surcharges)
    service = service_of(problem, plan) if problem.has_capacities and not hopeful else None
    for site in range(plan.p):
        elsewhere = np.delete(costs, old + site, axis=0).min(axis=0, initial=np.inf)
        customers = _Customers(served, problem.weights[served], elsewhere)
        if service:
            flows = service.flows(problem.weights)
            own = (service.facility == old + site) & (flows > 0)
            customers = _Customers(service.community[own], flows[own], np.full(own.sum(), np.inf))
        milepost, track = _best_gate(problem, roads, plan.projected[site], customers)
        if np.isfinite(track):
            gates[site] = problem.unproject(roads.main.flat_at(np.array([milepost])))[0]
            costs[old + site] = _costs_by(problem, roads, np.array([milepost]), np.array([track]), served)[0]
    return measured_plan(problem, plan.sites, plan.D, gates=gates, candidates=plan.candidates)


def _best_gate(problem: Problem, roads: Roads, site: Floats, customers: _Customers) -> tuple[float, float]:
    objective = problem.objective

    def scores(mileposts: Floats, tracks: Floats) -> Floats:
        costs = np.minimum(
            _costs_by(problem, roads, mileposts, tracks, customers.communities), customers.elsewhere
        )
        unserved = np.isinf(costs)
        costs[unserved] = 0.0
        total = costs @ customers.weights
        worst = (costs * customers.weights if objective.is_weighted else costs).max(axis=1, initial=0.0)
        return np.array([tracks, total, total if objective.is_total else worst, unserved @ customers.weights])

    def rank(mileposts: Floats, tracks: Floats) -> Ints:
        parts = 1 + len(tracks) * len(customers.weights) // PAIRS_AT_ONCE
        return np.lexsort(
            np.hstack(list(map(scores, np.array_split(mileposts, parts), np.array_split(tracks, parts))))
        )

    return best_entrance(problem, roads.main, site, roads.reach(problem), rank)


def _costs_by(problem: Problem, roads: Roads, mileposts: Floats, tracks: Floats, communities: Ints) -> Floats:
    """A row for each gate, of what a unit of each community's weight costs there."""
    network, surcharges = roads.main, None
    if roads.exits and problem.rates.onward:
        onward = onward_drives(network, roads.exits, mileposts)[1] + network.off_road_pace * tracks
        surcharges = problem.rates.onward * onward
    return _costs(problem, oracle_of(network).trips(network, mileposts, tracks, communities), surcharges)


def _costs(problem: Problem, trips: Floats, surcharges: Floats | None) -> Floats:
    costs = np.where(trips <= problem.objective.max_trip * (1 + TRIP_TOLERANCE / 2), trips, np.inf)
    return costs if surcharges is None else costs + surcharges[:, None]
