"""The locations that a search chooses among, with their costs for the communities that it watches."""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.chunks import chunks
from frontier.solver.p_center.costs import Costs
from frontier.solver.spaces.space import Space

LOCATIONS, LOCATIONS_PER_SITE = 300, 4
WATCHED, WATCHED_PER_SITE = 2000, 10
MOST_PAIRS = 10_000_000  # of a location and a community, in the first pool


@dataclass(frozen=True, eq=False)
class Pool:
    """`table` has a row for each of the `locations`, and a column for each of the `watched` rows of
    `whole`."""

    whole: Costs
    watched: Ints
    locations: Floats
    table: Floats

    @property
    def costs(self) -> Costs:
        """The costs of the watched communities."""
        return self.whole.take(self.watched)

    def stocked(self, locations: Floats) -> "Pool":
        """The pool with other locations."""
        return Pool(self.whole, self.watched, locations, _table(self.costs, locations))

    def led_by(self, locations: Floats, dropped: int = 0) -> "Pool":
        """The pool with these locations first, in place of the `dropped` first ones."""
        table = np.vstack([_table(self.costs, locations), self.table[dropped:]])
        return Pool(self.whole, self.watched, np.vstack([locations, self.locations[dropped:]]), table)

    def watching(self, rows: Ints) -> "Pool":
        """The pool that watches these communities too, after the others."""
        if len(rows) == 0:
            return self
        table = np.hstack([self.table, _table(self.whole.take(rows), self.locations)])
        return Pool(self.whole, np.concatenate([self.watched, rows]), self.locations, table)


def first_pool(costs: Costs, p: int) -> Pool:
    """Locations spread over the space, and a sample of the communities if they are many."""
    space, locations = costs.space, spread_for(costs.space, p)
    most = max(1, min(WATCHED + WATCHED_PER_SITE * _rounded_up(p), MOST_PAIRS // len(locations)))
    watched = np.sort(np.random.default_rng(0).permutation(len(costs))[:most])
    key = ("worst costs", space.key, costs.weighted, _rounded_up(p), len(watched))
    return Pool(costs, watched, locations, memoize(key, lambda: _table(costs.take(watched), locations)))


def spread_for(space: Space, p: int) -> Floats:
    """The locations that a search for p sites begins with."""
    return space.sample(LOCATIONS + LOCATIONS_PER_SITE * _rounded_up(p))


def _rounded_up(p: int) -> int:
    """Sizes grow with p by steps, so that jobs share their tables."""
    return max(16, 1 << (p - 1).bit_length())


def _table(costs: Costs, locations: Floats) -> Floats:
    table = np.empty((len(locations), len(costs)))
    for part in chunks(len(locations), len(costs)):
        table[part] = costs.at(locations[part])
    return table
