"""Row weighting local search for set covering (Gao, Yao, Weise and Li, 2015), with exactly p columns.

Each step covers one uncovered row by the best swap that is not tabu, and then raises the weights of the rows
that are still uncovered. Swapping site s for column j gains the weight
    scores[p, j] + scores[s, j] - alone[s],
where scores[p, j] is that of j's uncovered rows, and scores[s, j] that of its rows that only s covers.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Ints
from frontier.model.service import NO_CANDIDATE
from frontier.solver.conflicts import Conflicts, in_conflict

TABU_TENURE = 3  # the most steps for which a swap cannot be undone
TIE_BITS = 10  # a swap's score is followed by so many random bits


class RowWeighting(NamedTuple):
    """`chosen` is the column of each site. A column is neither taken nor given up until past `tabu_until`.
    It conflicts with `blocker_count` sites, whose numbers add up to `blocker_sum`.

    Each row has the `cover_count` of the sites that cover it, and the `cover_sum` of their numbers. `alone`
    is the weight of the rows that only one site covers.
    """

    covers: NDArray[np.uint8]
    conflicts: Conflicts
    chosen: Ints
    blocker_count: Ints
    blocker_sum: Ints
    tabu_until: Ints
    weights: NDArray[np.int32]
    cover_count: Ints
    cover_sum: Ints
    alone: Ints
    scores: NDArray[np.int32]


def covering_columns(
    covers: Bools, conflicts: Conflicts, start: Ints, steps: int, rng: Generator
) -> Ints | None:
    """As many columns as `start` has, with no conflict, that cover every row. None if so many steps fail."""
    (rows, columns), p = covers.shape, len(start)
    if not covers.any(axis=1).all():
        return None
    cover = RowWeighting(
        covers=np.ascontiguousarray(covers).view(np.uint8),
        conflicts=conflicts,
        chosen=start.copy(),
        blocker_count=np.zeros(columns, np.int64),
        blocker_sum=np.zeros(columns, np.int64),
        tabu_until=np.zeros(columns, np.int64),
        weights=np.ones(rows, np.int32),
        cover_count=np.zeros(rows, np.int64),
        cover_sum=np.zeros(rows, np.int64),
        alone=np.zeros(p + 1, np.int64),
        scores=np.zeros((p + 1, columns), np.int32),
    )
    return cover.chosen if _search(cover, steps, int(rng.integers(2**31))) else None


@kernel
def _search(cover: RowWeighting, steps: int, random: int) -> bool:
    """Each step covers one row that is left out. The two columns of its swap become tabu."""
    p = len(cover.chosen)
    for s in range(p):
        _block(cover, s, 1)
    for i in range(len(cover.cover_count)):
        for s in range(p):
            covered = cover.covers[i, cover.chosen[s]]
            cover.cover_count[i] += covered
            cover.cover_sum[i] += s * covered
        _score(cover, i, cover.weights[i])
    for step in range(1, steps + 1):
        if cover.alone[p] == 0:
            break
        random = _next(random)
        row = _left_out(cover, random)
        site, column = _best_swap(cover, row, step, random)
        if site >= 0:
            random = _next(random)
            cover.tabu_until[column] = cover.tabu_until[cover.chosen[site]] = (
                step + 1 + (random >> 8) % TABU_TENURE
            )
            _swap(cover, site, column)
        for i in range(len(cover.cover_count)):
            if cover.cover_count[i] == 0:
                cover.weights[i] += 1
                _score(cover, i, np.int32(1))
    return bool(cover.alone[p] == 0)


@inlined_kernel
def _next(random: int) -> int:
    return (random * 1103515245 + 12345) & 0x7FFFFFFF


@inlined_kernel
def _left_out(cover: RowWeighting, random: int) -> int:
    """A row that no site covers, at random by weight."""
    rest = (random >> 4) % cover.alone[len(cover.chosen)]
    for i in range(len(cover.cover_count)):
        if cover.cover_count[i] == 0:
            rest -= cover.weights[i]
            if rest < 0:
                return i
    return 0


@kernel
def _best_swap(cover: RowWeighting, row: int, step: int, random: int) -> tuple[int, int]:
    """The site and the column of the best swap that covers the row, or -1 for both."""
    p, scores = len(cover.chosen), cover.scores
    site, column, best = -1, -1, -(2**62)
    for j in range(len(cover.tabu_until)):
        if cover.covers[row, j] == 0 or cover.tabu_until[j] >= step or cover.blocker_count[j] > 1:
            continue
        blocker = cover.blocker_sum[j]  # the only site that j can replace, if it conflicts with one
        for s in range(blocker, blocker + 1 if cover.blocker_count[j] else p):
            score = (scores[p, j] + scores[s, j] - cover.alone[s]) << TIE_BITS
            if score + 2**TIE_BITS > best and cover.tabu_until[cover.chosen[s]] < step:
                random = _next(random)
                if score + (random >> (31 - TIE_BITS)) > best:
                    site, column, best = s, j, score + (random >> (31 - TIE_BITS))
    return site, column


@kernel
def _swap(cover: RowWeighting, s: int, new: int) -> None:
    old = cover.chosen[s]
    _block(cover, s, -1)
    cover.chosen[s] = new
    _block(cover, s, 1)
    for i in range(len(cover.cover_count)):
        change = np.int64(cover.covers[i, new]) - np.int64(cover.covers[i, old])
        if change:
            _score(cover, i, np.int32(-cover.weights[i]))
            cover.cover_count[i] += change
            cover.cover_sum[i] += s * change
            _score(cover, i, cover.weights[i])


@kernel
def _block(cover: RowWeighting, s: int, sign: int) -> None:
    """Count site s among the blockers of the columns that it conflicts with, or take it out."""
    conflicts, site = cover.conflicts, cover.chosen[s]
    if conflicts.least_chord2 > 0 or conflicts.candidates[site] != NO_CANDIDATE:
        for j in range(len(cover.blocker_count)):
            change = sign * in_conflict(conflicts, site, j)
            cover.blocker_count[j] += change
            cover.blocker_sum[j] += s * change


@inlined_kernel
def _score(cover: RowWeighting, i: int, weight: np.int32) -> None:
    """Add a row to the scores with this weight. One that several sites cover plays no part."""
    if cover.cover_count[i] < 2:
        s = cover.cover_sum[i] if cover.cover_count[i] else len(cover.chosen)
        cover.alone[s] += weight
        scores, covers = cover.scores[s], cover.covers[i]
        for j in range(len(scores)):
            scores[j] += weight * covers[j]
