"""Tables of trips have few enough locations and are computed a piece at a time, so that memory stays
bounded."""

from collections.abc import Iterator

import numpy as np

from frontier.model.arrays import Floats
from frontier.solver.spaces.space import Space

PAIRS_AT_ONCE = 500_000
MOST_CANDIDATES = 20_000  # a longer shortlist is thinned, and the rest are met as neighbours


def chunks(rows: int, width: int) -> Iterator[slice]:
    """Slices of a table's rows, each of about PAIRS_AT_ONCE numbers, and of one row at least."""
    step = max(1, PAIRS_AT_ONCE // max(width, 1))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def thinned_sample(space: Space, most: int) -> Floats:
    """A space's spread of locations, with at most MOST_CANDIDATES of a shortlist."""
    locations = space.sample(most)
    if len(locations) <= MOST_CANDIDATES:
        return locations
    return locations[np.random.default_rng(0).permutation(len(locations))[:MOST_CANDIDATES]]
