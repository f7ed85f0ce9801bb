"""Among plans with the same longest trip, less total travel: the solver for that, with a trip limit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.chunks import MOST_CANDIDATES, chunks
from frontier.solver.demand import Demand, aggregated_demand, whole_demand
from frontier.solver.p_median.choosing import Annealing, best_choice
from frontier.solver.p_median.moves import polished
from frontier.solver.p_median.relaxation import relaxed
from frontier.solver.p_median.swaps import descended
from frontier.solver.p_median.table import Tariff, table_of
from frontier.solver.pattern_search import extent
from frontier.solver.spaces.space import Space

CLUSTERS, CLUSTERS_PER_SITE, MOST_PAIRS = 1000, 10, 10_000_000
RELAXATION_STEPS, ANNEALING = 40, Annealing(runs=2, sweeps=30)
TRIES = 4
FIRST_REACH, PRECISION = 0.1, 3e-4  # of the distance between sites, and of the extent
CLEAR = 1e-3  # trips that are this share below the longest stay so, and are not taken to set it


@dataclass(frozen=True, eq=False)
class _Limited(Tariff):
    """`limits` has the longest trip that each of the problem's communities may make."""

    limits: Floats

    def costs(self, locations: Floats) -> Floats:
        trips = np.minimum(
            self.space.trips(locations, self.demand.communities), self.demand.existing_trips, order="C"
        )
        return np.where(trips <= self.limits[self.demand.communities], trips * self.weights, self.penalty)


def with_least_total(space: Space, sites: Floats, thorough: bool, rng: Generator) -> Floats:
    """Sites with no greater objective than these, and the least total travel found."""
    whole = whole_demand(space.problem)
    trips = _trips(space, sites)
    limits = np.zeros(len(space.problem.demand))
    limits[whole.communities] = _limits(space, trips)
    penalty = 2 * float(np.average(trips, weights=whole.weights)) or 1.0
    tariff = _Limited(space, whole, math.inf, penalty, limits)
    sites = _swapped(tariff, sites, thorough, rng)
    size = extent(space.problem)
    return polished(tariff, sites, FIRST_REACH * size / math.sqrt(len(sites)), PRECISION * size)


def _trips(space: Space, sites: Floats) -> Floats:
    whole = whole_demand(space.problem)
    least = [
        space.trips(sites[part], whole.communities).min(axis=0) for part in chunks(len(sites), len(whole))
    ]
    return np.asarray(np.min([whole.existing_trips, *least], axis=0))


def _limits(space: Space, trips: Floats) -> Floats:
    objective = space.problem.objective
    weights = whole_demand(space.problem).weights if objective.is_weighted else np.ones(len(trips))
    longest = np.max(weights * trips) / weights
    longest *= 1 + 1e-15 * objective.is_weighted if space.is_finite else 1 - CLEAR
    return np.maximum(np.minimum(longest, objective.max_trip * (1 + TRIP_TOLERANCE / 2)), trips)


def _swapped(tariff: _Limited, sites: Floats, thorough: bool, rng: Generator) -> Floats:
    """Swaps on a table. If it has only representatives, those whom its plan leaves too far away join them."""
    space, whole, p = tariff.space, tariff.demand, len(sites)
    locations = np.vstack(
        [sites, rng.permutation(space.sample(300 + 4 * max(16, 1 << (p - 1).bit_length())))[:MOST_CANDIDATES]]
    )
    room = MOST_PAIRS // len(locations)
    demand = aggregated_demand(space.problem, room if space.is_finite else CLUSTERS + CLUSTERS_PER_SITE * p)
    for _ in range(TRIES):
        some = _Limited(space, demand, tariff.limit, tariff.penalty, tariff.limits)
        table = table_of(some, locations)
        chosen = descended(table, np.arange(p))
        if thorough:
            chosen = best_choice(
                table, relaxed(table, some, p, RELAXATION_STEPS), [chosen], p, ANNEALING, rng
            )
        trips = _trips(space, locations[chosen])
        excess = trips - tariff.limits[whole.communities]
        if excess.max() <= 0:
            return min(sites, locations[chosen], key=tariff.cost)
        too_far = whole.take(np.argsort(-excess, kind="stable")[: min(CLUSTERS, (excess > 0).sum())])
        demand = Demand(
            communities=np.concatenate([demand.communities, too_far.communities]),
            weights=np.concatenate([demand.weights, too_far.weights]),
            existing_trips=np.concatenate([demand.existing_trips, too_far.existing_trips]),
        )
    return sites
