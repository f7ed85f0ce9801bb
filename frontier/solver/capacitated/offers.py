"""The bound that given offers prove for every allowed place, from floors alone.

A knapsack's gain is convex in the trips and falls as they grow, so in each cell some row of floors has the
greatest.
"""

from dataclasses import dataclass, replace

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.branch_and_bound import best_gains, leaves
from frontier.solver.capacitated.knapsack import gains_at
from frontier.solver.capacitated.market import NO_GROUP, Market, Table, existing_trips
from frontier.solver.chunks import chunks
from frontier.solver.spaces.space import ROWS_PER_CELL

ROUNDING = 1e-9  # of the sums, which is more than the judge lets a load be off
MOST_FLOORS = 20_000_000  # of cells split at one depth, times communities
KNAPSACK_TOLERANCE = 1e-7  # of the sum of the offers
OUT_OF_REACH = 1e3  # the cost of a forbidden trip when the others are free


@dataclass(frozen=True, eq=False)
class Offers:
    """The `amounts` that a market's communities offer. Unless it `counts_travel`, every allowed trip is
    free."""

    market: Market
    amounts: Floats
    counts_travel: bool

    @property
    def total(self) -> float:
        """The weighted sum."""
        return float(self.market.demand.weights @ self.amounts)

    @property
    def on_whole_demand(self) -> "Offers":
        """Each community offers what its representative does."""
        clusters = self.market.demand.clusters
        if clusters is None:
            return self
        return replace(self, market=self.market.on_whole_demand, amounts=self.amounts[clusters])

    def counted(self, costs: Floats) -> Floats:
        """A market's costs as they count here."""
        return costs if self.counts_travel else np.where(costs < self.market.fine, 0.0, OUT_OF_REACH)

    def gains(self, costs: Floats, capacities: Floats) -> Floats:
        """The gain of each row of counted costs."""
        weights, tolerance = self.market.demand.weights, KNAPSACK_TOLERANCE * abs(self.total)
        return gains_at(costs, self.amounts, weights, np.minimum(capacities, weights.sum()), tolerance)

    def floor_gains(self, floors: Floats, capacities: Floats) -> Floats:
        """The gain in each cell. The limit shuts a community out of a cell only as a whole, which keeps it
        convex."""
        limit = self.market.space.problem.objective.max_trip * (1 + 2 * TRIP_TOLERANCE)
        costs = floors if self.counts_travel else np.zeros(floors.shape)
        if np.isfinite(limit) or not self.counts_travel:
            least = floors.min(axis=1, keepdims=True)
            costs = np.where((least > limit) | np.isinf(least), np.inf, costs)
        costs = np.minimum(costs, self.amounts).reshape(-1, len(self.amounts))
        gains = self.gains(costs, np.repeat(capacities, floors.shape[1]))
        return np.asarray(gains.reshape(floors.shape[:2]).max(axis=1))

    def less_gains(self, gains: Floats) -> float:
        """The bound, given the most that the new sites gain."""
        trips, capacities = existing_trips(self.market.space)
        taken = (
            gains.sum() + self.floor_gains(trips[:, None, self.market.demand.communities], capacities).sum()
        )
        return float(
            self.total - taken - ROUNDING * (self.market.demand.weights @ np.abs(self.amounts) + taken)
        )

    def on_table(self, table: Table, p: int) -> tuple[float, float]:
        """The bound for a table of counted costs, and the least gain among its p best."""
        groups = None if table.groups[0] == NO_GROUP else table.groups
        best = best_gains(self.gains(table.costs, table.capacities), groups, p)
        return self.less_gains(best), float(best[0])


def proved(offers: Offers, level: float, tolerance: float, p: int, most: int) -> tuple[float, Floats]:
    """A bound on the cost of every plan, and locations that gain more than was known of their place.

    Cells that may gain more than `level` are split, `most` at a time, until their gains are known to
    `tolerance`.
    """
    offers = offers.on_whole_demand
    market, space, count = offers.market, offers.market.space, len(offers.amounts)
    most = max(1, min(most, MOST_FLOORS // count))
    shortlist, met = space.problem.candidates, []
    known = np.full(len(shortlist.places) if shortlist else 1, level)

    def gains_of(cells: Floats) -> Floats:
        gains = np.empty(len(cells))
        for part in chunks(len(cells), ROWS_PER_CELL * count):
            floors = space.trip_bounds(cells[part], market.demand.communities)
            gains[part] = offers.floor_gains(floors, space.capacities(cells[part]))
        return gains

    def bar_of(cells: Floats, gains: Floats) -> Floats:
        groups = space.candidates(cells) if shortlist else np.zeros(len(cells), np.int64)
        high = np.flatnonzero((gains > level + tolerance) & space.divisible(cells))
        high = high[np.argsort(-gains[high], kind="stable")[: most // ROWS_PER_CELL + 1]]
        for part in chunks(len(high), count):
            table = market.table(space.locations_in(cells[high[part]]))
            found = offers.gains(offers.counted(table.costs), table.capacities)
            np.maximum.at(known, np.maximum(table.groups, 0), found)
            met.append(table.locations[found > level])
        bar = known[groups] if shortlist else (known[groups] + level) / 2
        return np.asarray(bar + tolerance)

    cells, gains = leaves(space, gains_of, bar_of, most)
    bound = offers.less_gains(best_gains(gains, space.candidates(cells), p))
    return bound, np.vstack(met) if met else np.empty((0, 0))
