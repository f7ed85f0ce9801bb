"""The spots that a search chooses among, with their costs for the communities that it watches."""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.goals.longest.costs import Costs
from frontier.solver.goals.pieces import pieces
from frontier.solver.spaces.space import Space

SPOTS, SPOTS_PER_SITE = 300, 4
WATCHED, WATCHED_PER_SITE = 2000, 10
MOST_PAIRS = 10_000_000  # of a spot and a community, in the first pool


@dataclass(frozen=True, eq=False)
class Pool:
    """`table` has a row for each of the `spots`, and a column for each of the `watched` rows of `whole`."""

    whole: Costs
    watched: Ints
    spots: Floats
    table: Floats

    @property
    def costs(self) -> Costs:
        """The costs of the watched communities."""
        return self.whole.take(self.watched)

    def stocked(self, spots: Floats) -> "Pool":
        """The pool with other spots."""
        return Pool(self.whole, self.watched, spots, _table(self.costs, spots))

    def led_by(self, spots: Floats, dropped: int = 0) -> "Pool":
        """The pool with these spots first, in place of the `dropped` first ones."""
        table = np.vstack([_table(self.costs, spots), self.table[dropped:]])
        return Pool(self.whole, self.watched, np.vstack([spots, self.spots[dropped:]]), table)

    def watching(self, rows: Ints) -> "Pool":
        """The pool that watches these communities too, after the others."""
        if len(rows) == 0:
            return self
        table = np.hstack([self.table, _table(self.whole.take(rows), self.spots)])
        return Pool(self.whole, np.concatenate([self.watched, rows]), self.spots, table)


def first_pool(costs: Costs, p: int) -> Pool:
    """Spots spread over the space, and a sample of the communities if they are many."""
    space, spots = costs.space, spread_for(costs.space, p)
    most = max(1, min(WATCHED + WATCHED_PER_SITE * _rounded_up(p), MOST_PAIRS // len(spots)))
    watched = np.sort(np.random.default_rng(0).permutation(len(costs))[:most])
    key = ("worst costs", space.problem.digest, space.D, costs.weighted, _rounded_up(p), len(watched))
    return Pool(costs, watched, spots, memoize(key, lambda: _table(costs.take(watched), spots)))


def spread_for(space: Space, p: int) -> Floats:
    """The spots that a search for p sites begins with."""
    return space.spread(SPOTS + SPOTS_PER_SITE * _rounded_up(p))


def _rounded_up(p: int) -> int:
    """Sizes grow with p by steps, so that jobs share their tables."""
    return max(16, 1 << (p - 1).bit_length())


def _table(costs: Costs, spots: Floats) -> Floats:
    table = np.empty((len(spots), len(costs)))
    for part in pieces(len(spots), len(costs)):
        table[part] = costs.at(spots[part])
    return table
