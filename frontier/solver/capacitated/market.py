"""What a unit of each community's weight costs at each location, and the flows that chosen locations get."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from frontier.judge.measure import existing_sites
from frontier.judge.transport import Flows, cheapest_flows
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.chunks import chunks, thinned_sample
from frontier.solver.demand import Demand, aggregated_demand, whole_demand
from frontier.solver.spaces.space import Space

NO_GROUP = -1
FINE = 1e5  # times the longest trip
UNSERVED = 3.0  # times the fine, for weight that finds no room
MOST_PAIRS = 16_000_000  # of a community and a location in a table
TRACE = 1e-11  # of all the weight: so small a flow is rounding


@dataclass(frozen=True, eq=False)
class Table:
    """`costs` has a row for each location. Of the locations in one of the `groups`, only one takes a site."""

    locations: Floats
    costs: Floats
    capacities: Floats
    groups: Ints

    def __len__(self) -> int:
        return len(self.locations)

    def take(self, rows: Ints) -> "Table":
        """Some of the locations."""
        return Table(self.locations[rows], self.costs[rows], self.capacities[rows], self.groups[rows])

    def joined(self, other: "Table") -> "Table":
        """These locations, followed by the other's."""
        return Table(
            locations=np.vstack([self.locations, other.locations]),
            costs=np.vstack([self.costs, other.costs]),
            capacities=np.append(self.capacities, other.capacities),
            groups=np.append(self.groups, other.groups),
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """The flows to some `sites`, which are numbered before the existing facilities."""

    sites: Table
    flows: Flows
    is_fined: bool

    @property
    def rank(self) -> tuple[bool, float]:
        """The lower the better. A plan that keeps the limits beats any that does not."""
        return self.is_fined, self.flows.cost


@dataclass(frozen=True, eq=False)
class Market:
    """Some demand in a space. A trip over the `limit` costs the `fine` or up to twice that, the longer the
    more."""

    space: Space
    demand: Demand
    limit: float
    fine: float

    @property
    def on_whole_demand(self) -> "Market":
        """The same costs for every community with weight."""
        return (
            self if self.demand.clusters is None else replace(self, demand=whole_demand(self.space.problem))
        )

    @cached_property
    def existing(self) -> tuple[Floats, Floats]:
        """The costs and capacities of the existing facilities."""
        trips, capacities = existing_trips(self.space)
        return self.fined(trips[:, self.demand.communities]), capacities

    def fined(self, trips: Floats) -> Floats:
        """The costs of trips."""
        longest = trips.max(initial=0.0)
        if longest <= self.limit and np.isfinite(longest):
            return np.ascontiguousarray(trips)
        costs = np.where(np.isinf(trips), 2 * self.fine, trips)
        is_over = (trips > self.limit) & np.isfinite(trips)
        costs[is_over] = self.fine * (2 - self.limit / trips[is_over])
        return np.ascontiguousarray(costs)

    def table(self, locations: Floats, rows: Ints | slice = slice(None)) -> Table:
        """The table of these locations, for all of the demand or some rows of it."""
        communities, groups = self.demand.communities[rows], self.space.candidates(locations)
        costs = np.empty((len(locations), len(communities)))
        for part in chunks(len(locations), len(communities)):
            costs[part] = self.fined(self.space.trips(locations[part], communities))
        return Table(
            locations=locations,
            costs=costs,
            capacities=np.minimum(self.space.capacities(locations), self.space.problem.total_weight),
            groups=np.full(len(locations), NO_GROUP) if groups is None else np.array(groups, np.int64),
        )

    def facilities(self, sites: Table) -> tuple[Floats, Floats]:
        """The costs and capacities of these sites, followed by those of the existing facilities."""
        costs, capacities = self.existing
        return np.vstack([sites.costs, costs]), np.append(sites.capacities, capacities)

    def outcome(self, sites: Table, prices: Floats | None = None) -> Outcome:
        """The cheapest flows, found from the prices of a similar plan."""
        costs, capacities = self.facilities(sites)
        flows = cheapest_flows(costs, self.demand.weights, capacities, UNSERVED * self.fine, prices)
        roomless = flows.facility == len(costs)
        fined = roomless | (costs[np.where(roomless, 0, flows.facility), flows.community] >= self.fine)
        return Outcome(
            sites, flows, bool(flows.amount[fined].sum() > TRACE * self.space.problem.total_weight)
        )


def existing_trips(space: Space) -> tuple[Floats, Floats]:
    """The trips to the existing facilities, and their capacities. Those with no limit count as one."""
    problem = space.problem

    def measure() -> tuple[Floats, Floats]:
        sites, capacities = existing_sites(problem), problem.existing.capacities
        limited, unlimited = np.flatnonzero(np.isfinite(capacities)), np.flatnonzero(np.isinf(capacities))
        rows = [np.empty((0, len(problem.demand)))]
        if len(limited):
            rows.append(problem.travel.trips(problem, sites.take(limited)))
        if len(unlimited):
            rows.append(problem.travel.nearest(problem, sites.take(unlimited))[1][None])
        return np.vstack(rows), np.minimum(
            capacities[np.append(limited, unlimited[:1])], problem.total_weight
        )

    return memoize(("existing trips", problem.digest), measure)


def spread_market(space: Space, locations: int, clusters: int, limit: float) -> tuple[Market, Table]:
    """A market of at most so many clusters, and its table of about so many locations, or of every
    candidate."""
    problem = space.problem

    def build() -> tuple[int, float, Table]:
        spread = thinned_sample(space, locations)
        room = MOST_PAIRS // max(len(spread), 1)
        most = min(room, max(clusters, room // 8) if space.is_finite else clusters)
        demand = aggregated_demand(problem, most)
        table = Market(space, demand, limit, fine=-1.0).table(spread)  # fines show by their sign
        old = existing_trips(space)[0]
        longest = max(
            table.costs.max(initial=0.0), old.max(initial=0.0, where=np.isfinite(old) & (old <= limit))
        )
        fine = FINE * (float(limit if np.isfinite(limit) else longest) or 1.0)
        np.multiply(table.costs, -fine, out=table.costs, where=table.costs < 0)
        return most, fine, table

    most, fine, table = memoize(("market", space.key, locations, clusters, limit), build)
    return Market(space, aggregated_demand(problem, most), limit, fine), table
