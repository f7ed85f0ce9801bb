"""Every figure that a user sees is measured here, from the sites and their gates alone."""

import numpy as np

from frontier.judge.flows import limited_service
from frontier.land.clearance import nearest_protected
from frontier.land.shortlist import candidate_of, candidates_at
from frontier.model.arrays import Floats, Ints, frozen
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import NO_CANDIDATE, Service, Sites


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
    return Plan(
        D=D,
        sites=sites.lonlat,
        projected=sites.projected,
        problem_digest=problem.digest,
        travel=problem.objective.value(weights, trips),
        clearance=float(clearances.min(initial=np.inf)),
        useful=int(np.count_nonzero(loads[old:])),
        total_travel=float((weights * trips).sum()),
        longest_trip=float(trips.max()),
        gates=sites.gates,
        candidates=sites.candidates,
    )


def service_of(problem: Problem, sites: Sites) -> Service:
    """Who goes to which of the existing facilities and these new sites."""
    facilities = all_facilities(problem, sites)
    if not problem.has_capacities:
        return _nearest_service(problem, facilities)
    key = ("service", problem.digest, sites.key)
    return memoize(key, lambda: _service_within(problem, facilities, capacities_of(problem, sites)))


def capacities_of(problem: Problem, sites: Sites) -> Floats:
    """The most weight that each of the existing facilities and these new sites takes."""
    limits = np.full(len(sites), problem.objective.capacity)
    if problem.candidates is not None:
        numbers = candidate_of(problem, sites.projected) if sites.candidates is None else sites.candidates
        own = np.where(numbers == NO_CANDIDATE, np.inf, problem.candidates.places.capacities[numbers])
        limits = np.minimum(limits, own)
    return np.concatenate([problem.existing.capacities, limits])


def _nearest_service(problem: Problem, facilities: Sites) -> Service:
    facility, trip = problem.travel.nearest(problem, facilities)
    return Service(community=np.arange(len(trip)), facility=facility, share=np.ones(len(trip)), trip=trip)


def _service_within(problem: Problem, facilities: Sites, capacities: Floats) -> Service:
    """Everybody goes to the nearest facility, if the limits allow that."""
    service = _nearest_service(problem, facilities)
    has_room = (service.loads(problem.weights, len(facilities)) <= capacities).all()
    is_near = (service.trip[problem.weights > 0] <= problem.objective.max_trip).all()
    return service if has_room and is_near else limited_service(problem, facilities, capacities)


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
    """The existing facilities, each with its nearest gate. Only a pinned site has a candidate."""
    existing, old = problem.existing, len(problem.existing) - problem.pinned
    pinned = candidates_at(problem, existing.lonlat[old:])
    return Sites(
        lonlat=existing.lonlat,
        projected=existing.projected,
        gates=problem.travel.nearest_gates(problem, existing.lonlat),
        candidates=None if pinned is None else np.concatenate([np.full(old, NO_CANDIDATE), pinned]),
    )
