"""Among plans with the same longest trip, less total travel: the solver for that, with a trip limit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.goals.demand import Demand, representatives
from frontier.solver.goals.longest.costs import Costs
from frontier.solver.goals.longest.pool import spread_for
from frontier.solver.goals.pieces import MOST_CANDIDATES
from frontier.solver.goals.refining import extent
from frontier.solver.goals.total.choosing import Annealing, best_choice
from frontier.solver.goals.total.moves import polished
from frontier.solver.goals.total.relaxation import relaxed
from frontier.solver.goals.total.swaps import descended
from frontier.solver.goals.total.table import Tariff, table_of

CLUSTERS, CLUSTERS_PER_SITE, MOST_PAIRS = 1000, 10, 10_000_000
RELAXATION_STEPS, ANNEALING = 40, Annealing(runs=2, sweeps=30)
TRIES = 4
FIRST_REACH, PRECISION = 0.1, 3e-4  # of the distance between sites, and of the extent
CLEAR = 1e-3  # trips that are this share below the longest stay so, and are not taken to set it


@dataclass(frozen=True, eq=False)
class _Limited(Tariff):
    """`limits` has the longest trip that each of the problem's communities may make."""

    limits: Floats

    def costs(self, spots: Floats) -> Floats:
        trips = np.minimum(self.space.trips(spots, self.demand.communities), self.demand.caps, order="C")
        return np.where(trips <= self.limits[self.demand.communities], trips * self.weights, self.penalty)


def with_least_total(costs: Costs, sites: Floats, thorough: bool, rng: Generator) -> Floats:
    """Sites with no greater objective than these, and the least total travel found."""
    space, whole = costs.space, costs.demand
    trips = Costs(space, whole, weighted=False, heaviest=1.0).served(sites)[1]
    limits = np.zeros(len(space.problem.demand))
    limits[whole.communities] = _limits(costs, trips)
    penalty = 2 * float(np.average(trips, weights=whole.weights)) or 1.0
    tariff = _Limited(space, whole, math.inf, penalty, limits)
    sites = _swapped(tariff, sites, thorough, rng)
    size = extent(space.problem)
    return polished(tariff, sites, FIRST_REACH * size / math.sqrt(len(sites)), PRECISION * size)


def _limits(costs: Costs, trips: Floats) -> Floats:
    weights = costs.demand.weights if costs.weighted else np.ones(len(trips))
    longest = np.max(weights * trips) / weights
    longest *= 1 + 1e-15 * costs.weighted if costs.space.is_finite else 1 - CLEAR
    return np.maximum(np.minimum(longest, costs.limit), trips)


def _swapped(tariff: _Limited, sites: Floats, thorough: bool, rng: Generator) -> Floats:
    """Swaps on a table. If it has only representatives, those whom its plan leaves too far away join them."""
    space, whole, p = tariff.space, tariff.demand, len(sites)
    spots = np.vstack([sites, rng.permutation(spread_for(space, p))[:MOST_CANDIDATES]])
    room = MOST_PAIRS // len(spots)
    demand = representatives(space.problem, room if space.is_finite else CLUSTERS + CLUSTERS_PER_SITE * p)
    for _ in range(TRIES):
        some = _Limited(space, demand, tariff.limit, tariff.penalty, tariff.limits)
        table = table_of(some, spots)
        chosen = descended(table, np.arange(p))
        if thorough:
            chosen = best_choice(
                table, relaxed(table, some, p, RELAXATION_STEPS), [chosen], p, ANNEALING, rng
            )
        trips = Costs(space, whole, weighted=False, heaviest=1.0).served(spots[chosen])[1]
        excess = trips - tariff.limits[whole.communities]
        if excess.max() <= 0:
            return min(sites, spots[chosen], key=tariff.cost)
        too_far = whole.take(np.argsort(-excess, kind="stable")[: min(CLUSTERS, (excess > 0).sum())])
        demand = Demand(
            communities=np.concatenate([demand.communities, too_far.communities]),
            weights=np.concatenate([demand.weights, too_far.weights]),
            caps=np.concatenate([demand.caps, too_far.caps]),
        )
    return sites
