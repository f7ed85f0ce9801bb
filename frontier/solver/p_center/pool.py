"""The cost matrix of a discrete p-center problem: some locations by a sample of the communities."""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.solver.chunks import chunks
from frontier.solver.p_center.costs import MinimaxCosts
from frontier.solver.spaces.space import Space

LOCATIONS, LOCATIONS_PER_SITE = 300, 4
SAMPLED, SAMPLED_PER_SITE = 2000, 10
MOST_PAIRS = 10_000_000  # of a location and a community, in the first pool


@dataclass(frozen=True, eq=False)
class LocationPool:
    """`matrix` has a row for each of the `locations`, and a column for each `sampled` row of `whole`."""

    whole: MinimaxCosts
    sampled: Ints
    locations: Floats
    matrix: Floats

    @property
    def costs(self) -> MinimaxCosts:
        """The costs of the sampled communities."""
        return self.whole.take(self.sampled)

    def with_locations(self, locations: Floats) -> "LocationPool":
        """The pool with other locations."""
        return LocationPool(self.whole, self.sampled, locations, _matrix(self.costs, locations))

    def prepended(self, locations: Floats, dropped: int = 0) -> "LocationPool":
        """The pool with these locations first, in place of the `dropped` first ones."""
        matrix = np.vstack([_matrix(self.costs, locations), self.matrix[dropped:]])
        return LocationPool(
            self.whole, self.sampled, np.vstack([locations, self.locations[dropped:]]), matrix
        )

    def with_rows(self, rows: Ints) -> "LocationPool":
        """The pool that samples these communities too, after the others."""
        if len(rows) == 0:
            return self
        matrix = np.hstack([self.matrix, _matrix(self.whole.take(rows), self.locations)])
        return LocationPool(self.whole, np.concatenate([self.sampled, rows]), self.locations, matrix)


def first_pool(costs: MinimaxCosts, p: int) -> LocationPool:
    """Locations spread over the space, and a sample of the communities if they are many."""
    space, locations = costs.space, first_locations(costs.space, p)
    most = max(1, min(SAMPLED + SAMPLED_PER_SITE * _rounded_up(p), MOST_PAIRS // len(locations)))
    sampled = np.sort(np.random.default_rng(0).permutation(len(costs))[:most])
    key = ("worst costs", space.key, costs.weighted, _rounded_up(p), len(sampled))
    return LocationPool(
        costs, sampled, locations, memoize(key, lambda: _matrix(costs.take(sampled), locations))
    )


def first_locations(space: Space, p: int) -> Floats:
    """The locations that a search for p sites begins with."""
    return space.sample(LOCATIONS + LOCATIONS_PER_SITE * _rounded_up(p))


def _rounded_up(p: int) -> int:
    """Sizes grow with p by steps, so that jobs share their matrices."""
    return max(16, 1 << (p - 1).bit_length())


def _matrix(costs: MinimaxCosts, locations: Floats) -> Floats:
    matrix = np.empty((len(locations), len(costs)))
    for part in chunks(len(locations), len(costs)):
        matrix[part] = costs.at(locations[part])
    return matrix
