"""Check a measured plan against the limits, and say so when no plan keeps them."""

import math

import numpy as np

from frontier.judge.measure import all_facilities
from frontier.land.shortlist import sure_setback
from frontier.model import wording
from frontier.model.arrays import Bools, Floats
from frontier.model.errors import LimitsError
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.service import NO_CANDIDATE


def broken_limits(problem: Problem, plan: Plan) -> list[str]:
    """A sentence for each limit that a plan breaks: on trips, loads, gates and the sites of a candidate."""
    faults = [*problem.travel.faults(problem, plan.placed), *_shared_candidates(plan)]
    limit = problem.objective.max_trip * (1 + TRIP_TOLERANCE)
    if math.isfinite(plan.longest_trip) and plan.longest_trip <= limit:
        return faults
    shortest = problem.travel.nearest(problem, all_facilities(problem, plan.placed))[1]
    shortest = np.where(problem.weights > 0, shortest, 0.0)
    stranded = np.isinf(shortest)
    too_far = ~stranded & (shortest > limit)
    if stranded.any():
        faults.append(f"No facility can be reached from {_names(problem, stranded, shortest)}.")
    if too_far.any():
        longest = wording.with_unit(wording.up(shortest[too_far].max()), problem.trip_unit)
        faults.append(
            f"The trip from {_names(problem, too_far, shortest)} is over the limit of "
            f"{_trip_limit(problem)}: the longest is {longest}."
        )
    if not (stranded | too_far).any():
        within = f" with trips of at most {_trip_limit(problem)}" if math.isfinite(limit) else ""
        faults.append(f"The facilities' capacities cannot take all of the weight{within}.")
    return faults


def no_plan(problem: Problem, p: int, D: float, proved: bool) -> LimitsError:
    """The error for a search for p sites at the setback D that ends with no plan."""
    limits = ["within the capacities"] if problem.has_capacities else []
    if math.isfinite(problem.objective.max_trip):
        limits.insert(0, f"with trips of at most {_trip_limit(problem)}")
    service = " ".join(["serves every community", *limits])
    if problem.spacing:
        apart = wording.with_unit(wording.about(problem.spacing), problem.units)
        service += f" and keeps its sites {apart} apart"
    elif problem.site_radius and p + len(problem.existing) > 1:
        service += " and has no facilities that overlap"
    plan = plan_phrase(problem, p, D)
    if proved and sure_setback(problem, D) == D:
        return LimitsError(f"No plan exists {plan} that {service}.", proved=True)
    return LimitsError(f"No plan was found {plan} that {service}, although one is not ruled out.")


def plan_phrase(problem: Problem, p: int, D: float) -> str:
    """Such as "with 3 sites and a setback of 2 km". Pinned sites count."""
    sites = wording.counted(p + problem.pinned, "site")
    pins = f" ({problem.pinned:,} pinned)" if problem.pinned else ""
    setback = f" and a setback of {wording.with_unit(wording.up(D, 6), problem.units)}" if D else ""
    return f"with {sites}{pins}{setback}"


def _shared_candidates(plan: Plan) -> list[str]:
    if plan.candidates is None:
        return []
    listed, counts = np.unique(plan.candidates[plan.candidates != NO_CANDIDATE], return_counts=True)
    shared = (np.flatnonzero(plan.candidates == candidate) + 1 for candidate in listed[counts > 1])
    return [f"Sites {wording.listed(list(sites))} share one candidate." for sites in shared]


def _names(problem: Problem, marked: Bools, trips: Floats) -> str:
    worst_first = np.flatnonzero(marked)[np.argsort(-trips[marked], kind="stable")]
    return wording.listed([problem.demand.given.name(int(community)) for community in worst_first], 3)


def _trip_limit(problem: Problem) -> str:
    return wording.with_unit(f"{problem.objective.max_trip:,.10g}", problem.trip_unit)
