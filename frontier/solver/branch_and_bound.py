"""Branch and bound on a space's cells: how much can p sites gain, anywhere that the rules allow?"""

from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.spaces.space import Space

MAX_DEPTH = 48


def leaves(
    space: Space,
    gains_of: Callable[[Floats], Floats],
    bar_of: Callable[[Floats, Floats], Floats | float],
    most: int,
) -> tuple[Floats, Floats]:
    """Cells that together hold every allowed place, and their gains.

    `gains_of(cells)` is at least the gain anywhere in each cell. Those that gain more than
    `bar_of(cells, gains)` are split, but only the `most` highest at each depth. The bar only steers.
    """
    cells, found, found_gains = space.cells(), [], []
    for depth in range(MAX_DEPTH):
        gains = gains_of(cells)
        excess = gains - bar_of(cells, gains)
        high = np.flatnonzero((excess > 0) & space.divisible(cells) & (depth < MAX_DEPTH - 1))
        split = np.zeros(len(cells), bool)
        split[high[np.argsort(-excess[high], kind="stable")[:most]]] = True
        found.append(cells[~split])
        found_gains.append(gains[~split])
        if not split.any():
            break
        cells = space.split(cells[split])[0]
        if len(cells) == 0:
            break
    return np.vstack(found), np.concatenate(found_gains)


def best_gains(gains: Floats, groups: Ints | None, p: int) -> Floats:
    """The most that each of p sites gains, in rising order. A group takes one site, and other cells many."""
    if groups is None:
        return np.full(p, gains.max(initial=0.0))
    best = np.zeros(max(groups.max(initial=0) + 1, p))
    np.maximum.at(best, groups, gains)
    return np.sort(best)[-p:]
