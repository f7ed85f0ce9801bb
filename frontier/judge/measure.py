"""Every figure that a user sees is measured here, from the sites and their gates alone."""

from dataclasses import replace

import numpy as np

from frontier.judge.flows import limited_service
from frontier.land.clearance import nearest_protected
from frontier.land.shortlist import candidate_of, candidates_at
from frontier.land.site_costs import site_costs_at
from frontier.model.arrays import Floats, Ints, frozen
from frontier.model.memo import memoize
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import NO_CANDIDATE, Service, Sites
from frontier.model.settings import Prices


def measured_plan(
    problem: Problem, lonlat: Floats, D: float, *, gates: Floats | None = None, candidates: Ints | None = None
) -> Plan:
    """The plan with these sites, given in ground coordinates. Without `gates`, each uses the nearest."""
    if gates is None:
        gates = problem.travel.nearest_gates(problem, lonlat)
    sites = Sites(
        lonlat=frozen(lonlat),
        projected=frozen(problem.project(lonlat)),
        gates=None if gates is None else frozen(gates),
        candidates=None if candidates is None else frozen(candidates, np.int64),
    )
    service, old = service_of(problem, sites), len(problem.existing)
    flows = service.flows(problem.weights)
    weights, trips = flows[flows > 0], service.trip[flows > 0]
    loads = service.loads(problem.weights, old + len(sites))
    clearances = nearest_protected(problem, sites.lonlat, sites.projected)[1]
    onward_trips = _onward_trips(problem, sites)
    return Plan(
        D=D,
        sites=sites.lonlat,
        projected=sites.projected,
        problem_digest=problem.unpriced_digest,
        travel=problem.objective.value(weights, trips),
        clearance=float(clearances.min(initial=np.inf)),
        useful=int(np.count_nonzero(loads[old:])),
        total_travel=float((weights * trips).sum()),
        longest_trip=float(trips.max()),
        gates=sites.gates,
        candidates=sites.candidates,
        onward_travel=0.0 if onward_trips is None else float(loads[loads > 0] @ onward_trips[loads > 0]),
        onward_trips=onward_trips,
        site_costs=site_costs_at(problem, sites.lonlat) if problem.site_costs else None,
        rates=problem.rates,
    )


def measured_sites(problem: Problem, sites: Sites, D: float) -> Plan:
    """The plan with these sites, their gates and their candidates."""
    return measured_plan(problem, sites.lonlat, D, gates=sites.gates, candidates=sites.candidates)


def remeasured(problem: Problem, plan: Plan) -> Plan:
    """The plan's sites at the problem's rates, with each community where it is then cheapest."""
    if plan.rates == problem.rates:
        return plan
    return replace(measured_sites(problem, plan.placed, plan.D), faults=plan.faults)


def repriced(problem: Problem, plan: Plan, prices: Prices) -> Plan:
    """The plan's sites, measured again for other prices."""
    return remeasured(problem.priced(prices), plan).priced(prices)


def service_of(problem: Problem, sites: Plan | Sites) -> Service:
    """Who goes to which of the existing facilities and these new sites. A plan brings its own rates."""
    if isinstance(sites, Plan):
        return service_of(problem.with_rates(sites.rates), sites.placed)
    if not problem.has_capacities and not problem.rates.onward:
        return _whole_communities(*problem.travel.nearest(problem, all_facilities(problem, sites)))
    return memoize(("service", problem.digest, sites.key), lambda: _cheapest_service(problem, sites))


def capacities_of(problem: Problem, sites: Sites) -> Floats:
    """The most weight that each of the existing facilities and these new sites takes."""
    limits = np.full(len(sites), problem.objective.capacity)
    if problem.candidates is not None:
        numbers = candidate_of(problem, sites.projected) if sites.candidates is None else sites.candidates
        own = np.where(numbers == NO_CANDIDATE, np.inf, problem.candidates.places.capacities[numbers])
        limits = np.minimum(limits, own)
    return np.concatenate([problem.existing.capacities, limits])


def _onward_trips(problem: Problem, sites: Sites) -> Floats | None:
    return (
        None if problem.onward is None else problem.travel.onward(problem, all_facilities(problem, sites))[1]
    )


def _cheapest_service(problem: Problem, sites: Sites) -> Service:
    """Everybody goes where trip and onward haul cost least, if the capacities allow that."""
    facilities, onward_trips = all_facilities(problem, sites), _onward_trips(problem, sites)
    if onward_trips is None or not problem.rates.onward:
        surcharges = np.zeros(len(facilities))
        service = _whole_communities(*problem.travel.nearest(problem, facilities))
    else:
        surcharges = problem.rates.onward * onward_trips
        service = _whole_communities(*_cheapest_facilities(problem, facilities, surcharges))
    if not problem.has_capacities:
        return service
    capacities = capacities_of(problem, sites)
    has_room = (service.loads(problem.weights, len(facilities)) <= capacities).all()
    is_near = (service.trip[problem.weights > 0] <= problem.objective.max_trip).all()
    return service if has_room and is_near else limited_service(problem, facilities, capacities, surcharges)


def _cheapest_facilities(problem: Problem, facilities: Sites, surcharges: Floats) -> tuple[Ints, Floats]:
    """Each community's cheapest facility within the trip limit, or else its nearest, and the trip there."""
    limit = problem.objective.max_trip * (1 + TRIP_TOLERANCE)
    chosen, trip = problem.travel.nearest(problem, facilities)
    least = np.full(len(trip), np.inf)
    for k, surcharge in enumerate(surcharges):
        trips = problem.travel.trips(problem, facilities.take(slice(k, k + 1)))[0]
        is_cheaper = (trips <= limit) & (trips + surcharge < least)
        chosen, trip = np.where(is_cheaper, k, chosen), np.where(is_cheaper, trips, trip)
        least[is_cheaper] = trips[is_cheaper] + surcharge
    return chosen, trip


def _whole_communities(facility: Ints, trip: Floats) -> Service:
    return Service(community=np.arange(len(trip)), facility=facility, share=np.ones(len(trip)), trip=trip)


def all_facilities(problem: Problem, sites: Sites) -> Sites:
    """The existing facilities, followed by these new sites."""
    if len(problem.existing) == 0:
        return sites
    old = existing_sites(problem)
    new = candidates_at(problem, sites.lonlat) if sites.candidates is None else sites.candidates
    return Sites(
        lonlat=np.vstack([old.lonlat, sites.lonlat]),
        projected=np.vstack([old.projected, sites.projected]),
        gates=None if old.gates is None or sites.gates is None else np.vstack([old.gates, sites.gates]),
        candidates=None if old.candidates is None or new is None else np.concatenate([old.candidates, new]),
    )


def existing_sites(problem: Problem) -> Sites:
    """The existing facilities, each with its nearest gate, and then the pinned sites with their own."""
    existing, old, pins = problem.existing, len(problem.existing) - problem.pinned, problem.pins
    gates = problem.travel.nearest_gates(problem, existing.lonlat)
    candidates = None if problem.candidates is None else np.full(len(existing), NO_CANDIDATE)
    if pins and gates is not None and pins.gates is not None:
        gates = np.vstack([gates[:old], pins.gates])
    if pins and candidates is not None:
        candidates[old:] = pins.candidates
    return Sites(lonlat=existing.lonlat, projected=existing.projected, gates=gates, candidates=candidates)
