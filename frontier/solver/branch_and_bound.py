"""Geometric branch and bound: an upper bound on a function over all allowed land.

This is the "big square, small square" method (Hansen, Peeters, Richard and Thisse, 1985), on the cells of
any space. The caller hands in the bound for a cell.
"""

from collections.abc import Callable

import numpy as np

from frontier.model.arrays import Floats
from frontier.solver.spaces.space import Space

MAX_DEPTH = 48


def branch_and_bound(
    space: Space,
    upper_bounds: Callable[[Floats], Floats],
    cutoffs: Callable[[Floats, Floats], Floats],
    most_splits: int,
) -> tuple[Floats, Floats]:
    """The leaves, which together hold every allowed place, and the upper bound of each.

    A cell is split if its bound exceeds `cutoffs(cells, bounds)`, but only the `most_splits` highest at each
    depth. The cutoffs only steer: any leave the result true.
    """
    cells, leaves, leaf_bounds = space.cells(), [], []
    for depth in range(MAX_DEPTH):
        bounds = upper_bounds(cells)
        excess = bounds - cutoffs(cells, bounds)
        high = np.flatnonzero((excess > 0) & space.divisible(cells) & (depth < MAX_DEPTH - 1))
        split = np.zeros(len(cells), bool)
        split[high[np.argsort(-excess[high], kind="stable")[:most_splits]]] = True
        leaves.append(cells[~split])
        leaf_bounds.append(bounds[~split])
        if not split.any():
            break
        cells = space.split(cells[split])[0]
        if len(cells) == 0:
            break
    return np.vstack(leaves), np.concatenate(leaf_bounds)
