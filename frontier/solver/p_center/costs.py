"""The costs of the p-center problem: cost(i, x) = trip(i, x), or w[i] trip(i, x) if it is weighted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.chunks import chunks
from frontier.solver.demand import Demand, whole_demand
from frontier.solver.spaces.space import Space


@dataclass(frozen=True, eq=False)
class MinimaxCosts:
    """A trip costs its length or, if `weighted`, that times its community's weight.

    A trip over the problem's limit counts with the `heaviest` weight of all. So it costs more than any trip
    within the limit, and still the more the longer it is.
    """

    space: Space
    demand: Demand
    weighted: bool
    heaviest: float

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def limit(self) -> float:
        """The longest trip that the search takes to be allowed. The rest of the tolerance is for rounding."""
        return self.space.problem.objective.max_trip * (1 + TRIP_TOLERANCE / 2)

    @property
    def ceiling(self) -> float:
        """A plan keeps the limit, and serves everybody, if its worst cost is below this."""
        return math.nextafter(self.heaviest * self.limit, math.inf)

    @property
    def existing_costs(self) -> Floats:
        """What each community costs at the nearest existing facility."""
        return self._priced(self.demand.existing_trips, self.limit)

    def take(self, rows: Ints) -> "MinimaxCosts":
        """The costs of some of the communities."""
        return replace(self, demand=self.demand.take(rows))

    def at(self, locations: Floats) -> Floats:
        """A row of costs for each location."""
        return self._priced(self.space.trips(locations, self.demand.communities), self.limit)

    def trip_bounds(self, cells: Floats) -> Floats:
        """For each cell, a row of costs that no allowed place in it falls below."""
        trips = self.space.trip_bounds(cells, self.demand.communities).min(axis=1)
        return self._priced(trips, self.limit * (1 + TRIP_TOLERANCE))

    def assign(self, sites: Floats) -> tuple[Ints, Floats]:
        """Each community's nearest site, or -1 for an existing facility, and its cost there."""
        nearest, assigned_costs = np.full(len(self), -1), self.existing_costs
        for part in chunks(len(sites), len(self)):
            matrix = self.at(sites[part])
            least = matrix.min(axis=0)
            nearest = np.where(least < assigned_costs, part.start + matrix.argmin(axis=0), nearest)
            assigned_costs = np.minimum(least, assigned_costs)
        return nearest, assigned_costs

    def worst(self, sites: Floats) -> float:
        """The objective for these sites."""
        return float(self.assign(sites)[1].max())

    def _priced(self, trips: Floats, limit: float) -> Floats:
        if not self.weighted:
            return trips
        if math.isinf(limit):
            return trips * self.demand.weights
        return trips * np.where(trips <= limit, self.demand.weights, self.heaviest)


def costs_of(space: Space, weighted: bool) -> MinimaxCosts:
    """The costs of every community with weight."""
    demand = whole_demand(space.problem)
    return MinimaxCosts(space, demand, weighted, heaviest=float(demand.weights.max()) if weighted else 1.0)
