"""What each community costs at each spot: its share of the weight times its trip."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.goals.demand import Demand, representatives, whole_demand
from frontier.solver.goals.pieces import pieces, thinned_spread
from frontier.solver.spaces.space import Space

Singles = NDArray[np.float32]

MOST_PAIRS = 40_000_000  # of a community and a spot; a search holds 12 bytes for each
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

    def costs(self, spots: Floats) -> Floats:
        """A row for each spot. Nobody travels past an existing facility."""
        trips = np.minimum(self.space.trips(spots, self.demand.communities), self.demand.caps, order="C")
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
        for part in pieces(len(sites), len(self.demand)):
            np.minimum(least, self.costs(sites[part]).min(axis=0), out=least)
        return float(least.sum())


@dataclass(frozen=True, eq=False)
class Table:
    """`costs` has a row for each community and a column for each spot. No cost is above its row's ceiling.

    Of the spots in one of the `groups`, only one takes a site. Without a shortlist each is a group.
    """

    spots: Floats
    costs: Singles
    ceilings: Singles
    groups: Ints
    is_shortlist: bool

    def __len__(self) -> int:
        return len(self.spots)

    def take(self, columns: Ints) -> "Table":
        """Some of the spots."""
        groups = np.unique(self.groups[columns], return_inverse=True)[1]
        return replace(self, spots=self.spots[columns], costs=self.costs.take(columns, axis=1), groups=groups)

    def one_in_each_group(self, columns: Ints) -> Ints:
        """The first of these columns in each group, in their order."""
        return columns[np.sort(np.unique(self.groups[columns], return_index=True)[1])]

    def cost(self, chosen: Ints) -> float:
        """The cost of the plan with these columns."""
        return float(self.costs.take(chosen, axis=1).min(axis=1).sum(dtype=np.float64))


def spread_table(space: Space, spots: int, clusters: int, limit: float) -> tuple[Tariff, Table]:
    """The table of about so many spots for so many clusters. A finite space has all of both that fit."""

    def build() -> tuple[Demand, float, Table]:
        spread = thinned_spread(space, spots)
        room = MOST_PAIRS // max(len(spread), 1)
        demand = representatives(space.problem, room if space.is_finite else min(clusters, room))
        marking = Tariff(space, demand, limit, penalty=-1.0)  # until the longest trip is known
        table = table_of(marking, spread)
        penalty = PENALTY * float((table.ceilings / marking.weights).max()) or 1.0
        if table.costs.min(initial=0.0) < 0:
            np.multiply(table.costs, -penalty, out=table.costs, where=table.costs < 0)
            table = replace(table, ceilings=table.costs.max(axis=1))
        return demand, penalty, table

    size = None if space.is_finite else (spots, clusters)
    demand, penalty, table = memoize(("total costs", space.problem.digest, space.D, size, limit), build)
    return Tariff(space, demand, limit, penalty), table


def widened(table: Table, tariff: Tariff, spots: Floats) -> Table:
    """The table with these spots as its last columns."""
    more, everything = table_of(tariff, spots), np.vstack([table.spots, spots])
    return Table(
        spots=everything,
        costs=np.hstack([table.costs, more.costs]),
        ceilings=np.maximum(table.ceilings, more.ceilings),
        groups=_groups(tariff.space, everything),
        is_shortlist=table.is_shortlist,
    )


def table_of(tariff: Tariff, spots: Floats) -> Table:
    """The table of these spots."""
    costs = np.empty((len(tariff.demand), len(spots)), np.float32)
    for part in pieces(len(spots), len(tariff.demand)):
        costs[:, part] = tariff.costs(spots[part]).T
    return Table(
        spots=spots,
        costs=costs,
        ceilings=costs.max(axis=1, initial=0.0),
        groups=_groups(tariff.space, spots),
        is_shortlist=tariff.space.groups(spots) is not None,
    )


def _groups(space: Space, spots: Floats) -> Ints:
    groups = space.groups(spots)
    return np.arange(len(spots)) if groups is None else np.unique(groups, return_inverse=True)[1]
