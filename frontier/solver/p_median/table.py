"""What each community costs at each location: its share of the weight times its trip."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.chunks import chunks, thinned_sample
from frontier.solver.demand import Demand, aggregated_demand, whole_demand
from frontier.solver.spaces.space import Space

Singles = NDArray[np.float32]

MOST_PAIRS = 40_000_000  # of a community and a location; a search holds 12 bytes for each
PENALTY = 4.0  # times the longest trip that is allowed


@dataclass(frozen=True, eq=False)
class Tariff:
    """Prices the trips of some demand in a space.

    A trip that cannot be made, or is over the `limit`, costs the `penalty` or up to twice that, the longer
    the more. The penalty is above the cost of a whole plan that has no such trip.
    """

    space: Space
    demand: Demand
    limit: float
    penalty: float

    @property
    def weights(self) -> Floats:
        """Each community's share of all the weight."""
        return self.demand.weights / self.space.problem.total_weight

    @property
    def on_whole_demand(self) -> "Tariff":
        """The same prices for every community with weight."""
        return replace(self, demand=whole_demand(self.space.problem))

    def costs(self, locations: Floats) -> Floats:
        """A row for each location. Nobody travels past an existing facility."""
        trips = np.minimum(
            self.space.trips(locations, self.demand.communities), self.demand.existing_trips, order="C"
        )
        longest = trips.max(initial=0.0)
        if longest <= self.limit and np.isfinite(longest):
            trips *= self.weights
            return trips
        is_fined, costs = (trips > self.limit) | np.isinf(trips), trips * self.weights
        nearness = self.limit / trips[is_fined] if np.isfinite(self.limit) else 0.0
        costs[is_fined] = self.penalty * (2 - nearness)
        return costs

    def cost(self, sites: Floats) -> float:
        """The cost of a plan."""
        least = np.full(len(self.demand), np.inf)
        for part in chunks(len(sites), len(self.demand)):
            np.minimum(least, self.costs(sites[part]).min(axis=0), out=least)
        return float(least.sum())


@dataclass(frozen=True, eq=False)
class Table:
    """`costs` has a row for each community and a column for each location. No cost is above its row's
    ceiling.

    Of the locations in one of the `groups`, only one takes a site. Without a shortlist each is a group.
    """

    locations: Floats
    costs: Singles
    ceilings: Singles
    groups: Ints
    is_shortlist: bool

    def __len__(self) -> int:
        return len(self.locations)

    def take(self, columns: Ints) -> "Table":
        """Some of the locations."""
        groups = np.unique(self.groups[columns], return_inverse=True)[1]
        return replace(
            self, locations=self.locations[columns], costs=self.costs.take(columns, axis=1), groups=groups
        )

    def one_in_each_group(self, columns: Ints) -> Ints:
        """The first of these columns in each group, in their order."""
        return columns[np.sort(np.unique(self.groups[columns], return_index=True)[1])]

    def cost(self, chosen: Ints) -> float:
        """The cost of the plan with these columns."""
        return float(self.costs.take(chosen, axis=1).min(axis=1).sum(dtype=np.float64))


def spread_table(space: Space, locations: int, clusters: int, limit: float) -> tuple[Tariff, Table]:
    """The table of about so many locations for so many clusters. A finite space has all of both that fit."""

    def build() -> tuple[Demand, float, Table]:
        spread = thinned_sample(space, locations)
        room = MOST_PAIRS // max(len(spread), 1)
        demand = aggregated_demand(space.problem, room if space.is_finite else min(clusters, room))
        marking = Tariff(space, demand, limit, penalty=-1.0)  # until the longest trip is known
        table = table_of(marking, spread)
        penalty = PENALTY * float((table.ceilings / marking.weights).max()) or 1.0
        if table.costs.min(initial=0.0) < 0:
            np.multiply(table.costs, -penalty, out=table.costs, where=table.costs < 0)
            table = replace(table, ceilings=table.costs.max(axis=1))
        return demand, penalty, table

    size = None if space.is_finite else (locations, clusters)
    demand, penalty, table = memoize(("total costs", space.key, size, limit), build)
    return Tariff(space, demand, limit, penalty), table


def widened(table: Table, tariff: Tariff, locations: Floats) -> Table:
    """The table with these locations as its last columns."""
    more, everything = table_of(tariff, locations), np.vstack([table.locations, locations])
    return Table(
        locations=everything,
        costs=np.hstack([table.costs, more.costs]),
        ceilings=np.maximum(table.ceilings, more.ceilings),
        groups=_groups(tariff.space, everything),
        is_shortlist=table.is_shortlist,
    )


def table_of(tariff: Tariff, locations: Floats) -> Table:
    """The table of these locations."""
    costs = np.empty((len(tariff.demand), len(locations)), np.float32)
    for part in chunks(len(locations), len(tariff.demand)):
        costs[:, part] = tariff.costs(locations[part]).T
    return Table(
        locations=locations,
        costs=costs,
        ceilings=costs.max(axis=1, initial=0.0),
        groups=_groups(tariff.space, locations),
        is_shortlist=tariff.space.candidates(locations) is not None,
    )


def _groups(space: Space, locations: Floats) -> Ints:
    groups = space.candidates(locations)
    return np.arange(len(locations)) if groups is None else np.unique(groups, return_inverse=True)[1]
