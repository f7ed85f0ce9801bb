"""Who goes where when loads are limited: the least cost that the facilities allow."""

import numpy as np

from frontier.judge.flow_check import flow_faults
from frontier.judge.transport import Flows, cheapest_flows, check_size
from frontier.model.arrays import Floats, frozen
from frontier.model.objective import TRIP_TOLERANCE
from frontier.model.problem import Problem
from frontier.model.service import Service, Sites

LEAST_SHARE = 1e-11  # of a community; less is rounding


def limited_service(problem: Problem, facilities: Sites, capacities: Floats, surcharges: Floats) -> Service:
    """As much weight as can be is served. The rest has an infinite trip, to its nearest facility.

    Each facility adds its one of the `surcharges` to the cost of a trip.
    """
    check_size(len(problem.demand), len(facilities))
    trips = problem.travel.trips(problem, facilities)
    nearest, limit = trips.argmin(axis=0), problem.objective.max_trip * (1 + TRIP_TOLERANCE)
    weighty, idle = np.flatnonzero(problem.weights > 0), np.flatnonzero(problem.weights == 0)
    flows = checked_flows(trips[:, weighty], problem.weights[weighty], capacities, limit, surcharges)
    community = np.append(weighty[flows.community], idle)
    facility = np.append(flows.facility, nearest[idle])
    share = np.append(flows.amount / problem.weights[weighty[flows.community]], np.ones(len(idle)))
    unserved = facility == len(facilities)
    facility = np.where(unserved, nearest[community], facility)
    trip = np.where(unserved, np.inf, trips[facility, community])
    rows = np.lexsort((-share, community))
    rows = rows[share[rows] > LEAST_SHARE]
    service = Service(community=community[rows], facility=facility[rows], share=share[rows], trip=trip[rows])
    return _rounded_down(service, problem.weights, capacities)


def checked_flows(
    trips: Floats, weights: Floats, capacities: Floats, limit: float, surcharges: Floats | float = 0.0
) -> Flows:
    """The flows of least cost among those that serve most weight with trips up to the limit."""
    allowed = np.isfinite(trips) & (trips <= limit)
    costs = trips + np.reshape(surcharges, (-1, 1))
    dearest = float(costs.max(initial=0.0, where=allowed)) or 1.0
    fine = (len(trips) + 1) * dearest  # more than a chain of moves through every facility can cost
    costs = np.where(allowed, costs, 2 * fine)
    flows = cheapest_flows(costs, weights, capacities, fine)
    if faults := flow_faults(np.vstack([costs, np.full(len(weights), fine)]), weights, capacities, flows):
        raise RuntimeError(f"The flows of a plan failed their check: {'; '.join(faults)}.")
    return flows


def _rounded_down(service: Service, weights: Floats, capacities: Floats) -> Service:
    """The service with shares such that rounding carries no full facility over its capacity."""
    is_split = np.bincount(service.community)[service.community] > 1
    share = np.where(is_split, service.share, 1.0)
    served = np.where(np.isfinite(service.trip), weights[service.community], 0.0)
    for attempt in range(8):
        excess = np.bincount(service.facility, served * share, len(capacities)) - capacities
        movable = np.bincount(service.facility, served * share * is_split, len(capacities))
        over = (excess > 0) & (movable > 2**attempt * excess)
        if not over.any():
            break
        cuts = np.divide(2**attempt * excess, movable, out=np.zeros(len(over)), where=over)
        share = share * (1 - cuts[service.facility] * is_split)
    return Service(
        community=frozen(service.community, np.int64),
        facility=frozen(service.facility, np.int64),
        share=frozen(share),
        trip=frozen(service.trip),
    )
