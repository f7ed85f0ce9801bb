"""Look for p columns that cover every row, by swaps that favour the rows left out most often.

This is local search with row weighting. Row s of `scores` holds, for each column, the weight of its rows that
only site s covers, and row p that of its rows that no site covers. So every swap's worth is two look-ups.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Ints

REST = 3  # the most steps for which a swap cannot be undone
TIE_BITS = 10  # a swap's worth is followed by so many random bits


class Swaps(NamedTuple):
    """`chosen` is the column of each site, and `holder` the site in each group, or -1. A column is neither
    taken nor given up until the step after its `resting` one.

    Each row has the `cover_count` of the sites that cover it, and the `cover_sum` of their numbers. `alone`
    is the weight of the rows that only one site covers.
    """

    covers: NDArray[np.uint8]
    groups: Ints
    chosen: Ints
    holder: Ints
    resting: Ints
    weights: NDArray[np.int32]
    cover_count: Ints
    cover_sum: Ints
    alone: Ints
    scores: NDArray[np.int32]


def covering_columns(covers: Bools, groups: Ints, start: Ints, steps: int, rng: Generator) -> Ints | None:
    """As many columns as `start` has, one to a group, that cover every row. None if so many steps fail."""
    (rows, columns), p = covers.shape, len(start)
    if not covers.any(axis=1).all():
        return None
    holder = np.full(groups.max() + 1, -1)
    holder[groups[start]] = np.arange(p)
    swaps = Swaps(
        covers=np.ascontiguousarray(covers).view(np.uint8),
        groups=groups,
        chosen=start.copy(),
        holder=holder,
        resting=np.zeros(columns, np.int64),
        weights=np.ones(rows, np.int32),
        cover_count=np.zeros(rows, np.int64),
        cover_sum=np.zeros(rows, np.int64),
        alone=np.zeros(p + 1, np.int64),
        scores=np.zeros((p + 1, columns), np.int32),
    )
    return swaps.chosen if _search(swaps, steps, int(rng.integers(2**31))) else None


@kernel
def _search(swaps: Swaps, steps: int, random: int) -> bool:
    """Each step covers one row that is left out. The two columns of its swap then rest for a while."""
    p = len(swaps.chosen)
    for i in range(len(swaps.cover_count)):
        for s in range(p):
            covered = swaps.covers[i, swaps.chosen[s]]
            swaps.cover_count[i] += covered
            swaps.cover_sum[i] += s * covered
        _score(swaps, i, swaps.weights[i])
    for step in range(1, steps + 1):
        if swaps.alone[p] == 0:
            break
        random = _next(random)
        row = _left_out(swaps, random)
        site, column = _best_swap(swaps, row, step, random)
        if site >= 0:
            random = _next(random)
            swaps.resting[column] = swaps.resting[swaps.chosen[site]] = step + 1 + (random >> 8) % REST
            _swap(swaps, site, column)
        for i in range(len(swaps.cover_count)):
            if swaps.cover_count[i] == 0:
                swaps.weights[i] += 1
                _score(swaps, i, np.int32(1))
    return bool(swaps.alone[p] == 0)


@inlined_kernel
def _next(random: int) -> int:
    return (random * 1103515245 + 12345) & 0x7FFFFFFF


@inlined_kernel
def _left_out(swaps: Swaps, random: int) -> int:
    """A row that no site covers, at random by weight."""
    rest = (random >> 4) % swaps.alone[len(swaps.chosen)]
    for i in range(len(swaps.cover_count)):
        if swaps.cover_count[i] == 0:
            rest -= swaps.weights[i]
            if rest < 0:
                return i
    return 0


@kernel
def _best_swap(swaps: Swaps, row: int, step: int, random: int) -> tuple[int, int]:
    """The site and the column of the best swap that covers the row, or -1 for both."""
    p, scores = len(swaps.chosen), swaps.scores
    site, column, best = -1, -1, -(2**62)
    for j in range(len(swaps.groups)):
        if swaps.covers[row, j] == 0 or swaps.resting[j] >= step:
            continue
        holder = swaps.holder[swaps.groups[j]]
        for s in range(max(holder, 0), p if holder < 0 else holder + 1):
            worth = (scores[p, j] + scores[s, j] - swaps.alone[s]) << TIE_BITS
            if worth + 2**TIE_BITS > best and swaps.resting[swaps.chosen[s]] < step:
                random = _next(random)
                if worth + (random >> (31 - TIE_BITS)) > best:
                    site, column, best = s, j, worth + (random >> (31 - TIE_BITS))
    return site, column


@kernel
def _swap(swaps: Swaps, s: int, new: int) -> None:
    old = swaps.chosen[s]
    swaps.holder[swaps.groups[old]] = -1
    swaps.holder[swaps.groups[new]] = s
    swaps.chosen[s] = new
    for i in range(len(swaps.cover_count)):
        change = np.int64(swaps.covers[i, new]) - np.int64(swaps.covers[i, old])
        if change:
            _score(swaps, i, np.int32(-swaps.weights[i]))
            swaps.cover_count[i] += change
            swaps.cover_sum[i] += s * change
            _score(swaps, i, swaps.weights[i])


@inlined_kernel
def _score(swaps: Swaps, i: int, weight: np.int32) -> None:
    """Add a row to the scores with this weight. One that several sites cover plays no part."""
    if swaps.cover_count[i] < 2:
        s = swaps.cover_sum[i] if swaps.cover_count[i] else len(swaps.chosen)
        swaps.alone[s] += weight
        scores, covers = swaps.scores[s], swaps.covers[i]
        for j in range(len(scores)):
            scores[j] += weight * covers[j]
