"""The existing facilities, as rows of a cost matrix that are open in every plan.

Those with no capacity share one row, which has each community's cheapest.
"""

import numpy as np

from frontier.judge.measure import existing_sites
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.service import Sites


def hauls_on(problem: Problem) -> bool:
    """Whether onward haul counts."""
    return problem.onward is not None and problem.rates.onward > 0


def existing_trips(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """Rows of trips to the existing facilities and of their onward costs, and the capacity of each row."""

    def measure() -> tuple[Floats, Floats, Floats]:
        sites, capacities = existing_sites(problem), problem.existing.capacities
        limited, unlimited = np.flatnonzero(np.isfinite(capacities)), np.flatnonzero(np.isinf(capacities))
        surcharges = np.zeros(len(sites))
        if hauls_on(problem):
            surcharges = problem.rates.onward * problem.travel.onward(problem, sites)[1]
        trips = problem.travel.trips(problem, sites.take(limited)) if len(limited) else nothing
        onward = np.broadcast_to(surcharges[limited, None], trips.shape)
        if len(unlimited):
            cheapest, trip = _cheapest_facility(problem, sites.take(unlimited), surcharges[unlimited])
            trips, onward = np.vstack([trips, trip]), np.vstack([onward, surcharges[unlimited[cheapest]]])
        return trips, onward, np.minimum(capacities[np.append(limited, unlimited[:1])], problem.total_weight)

    nothing = np.empty((0, len(problem.demand)))
    if len(problem.existing) == 0:
        return nothing, nothing, np.empty(0)
    return memoize(("existing trips", problem.digest), measure)


def _cheapest_facility(problem: Problem, sites: Sites, surcharges: Floats) -> tuple[Ints, Floats]:
    """Each community's cheapest facility within the trip limit, or else its nearest, and its trip."""
    if not surcharges.any():
        return problem.travel.nearest(problem, sites)
    trips = problem.travel.trips(problem, sites)
    is_allowed = trips <= problem.objective.max_trip * (1 + TRIP_TOLERANCE)
    cheapest = np.where(is_allowed, trips + surcharges[:, None], np.inf).argmin(axis=0)
    chosen = np.where(is_allowed.any(axis=0), cheapest, trips.argmin(axis=0))
    return chosen, trips[chosen, np.arange(len(chosen))]
