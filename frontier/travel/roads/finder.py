"""Find the straight pieces of road that lie near points."""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import build_tree, hilbert_order, leaf_items, next_branch, next_leaf
from frontier.land.point_location import nearest_on_segment
from frontier.model.arrays import Floats, Ints

FIRST_REACH = 1e-4  # of the extent of all pieces: where the search for the nearest begins


class Finder(NamedTuple):
    """`pieces` as rows of (x0, y0, x1, y1) under a box `tree`, and the caller's `numbers` for them."""

    pieces: Floats
    tree: Floats
    numbers: Ints


def finder_of(starts: Floats, ends: Floats, numbers: Ints) -> Finder:
    """The finder for one or more pieces."""
    order = hilbert_order(starts + ends)
    starts, ends = starts[order], ends[order]
    tree = build_tree(np.minimum(starts, ends), np.maximum(starts, ends))
    return Finder(np.hstack([starts, ends]), tree, numbers[order])


def nearest_pieces(finder: Finder, points: Floats) -> tuple[Ints, Floats]:
    """The number of the piece nearest to each point, and the share of the way along it that is nearest."""
    rows, shares = np.zeros(len(points), np.int64), np.zeros(len(points))
    _nearest(finder, np.array(points, np.float64, order="C"), rows, shares)
    return finder.numbers[rows], shares


@kernel
def nearest_piece(finder: Finder, x: float, y: float, reach2: float) -> tuple[int, float]:
    """The row of the piece nearest to a point and the share along it, or -1 beyond the squared reach."""
    pieces, tree, row, share = finder.pieces, finder.tree, -1, 0.0
    leaf = next_leaf(tree, 1, x, y, reach2)
    while leaf:
        for k in leaf_items(tree, leaf, len(pieces)):
            px, py = nearest_on_segment(pieces, k, x, y)
            distance2 = (px - x) ** 2 + (py - y) ** 2
            if distance2 < reach2:
                row, reach2 = k, distance2
        leaf = next_leaf(tree, next_branch(leaf), x, y, reach2)
    if row >= 0:
        dx, dy = pieces[row, 2] - pieces[row, 0], pieces[row, 3] - pieces[row, 1]
        share = ((x - pieces[row, 0]) * dx + (y - pieces[row, 1]) * dy) / max(dx * dx + dy * dy, 1e-300)
    return row, min(max(share, 0.0), 1.0)


def pieces_within(finder: Finder, points: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
    """Every pair of a point and a piece within `reach`: the point, the piece's number, and the share."""
    points = np.array(points, np.float64, order="C")
    count = _pairs(finder.pieces, finder.tree, points, reach, np.empty((0, 2), np.int64))
    pairs = np.empty((count, 2), np.int64)
    _pairs(finder.pieces, finder.tree, points, reach, pairs)
    point, rows = pairs.T
    return point, finder.numbers[rows], _shares(finder.pieces[rows], points[point])


def _shares(pieces: Floats, points: Floats) -> Floats:
    way = pieces[:, 2:] - pieces[:, :2]
    along = ((points - pieces[:, :2]) * way).sum(axis=1)
    return np.asarray(np.clip(along / np.maximum((way**2).sum(axis=1), np.finfo(float).tiny), 0.0, 1.0))


@kernel
def _nearest(finder: Finder, points: Floats, rows: Ints, shares: Floats) -> None:
    """Search ever wider discs, because the walk of the tree is quick only within a short reach."""
    whole = finder.tree[1]
    for i in range(len(points)):
        reach2 = max(FIRST_REACH**2 * ((whole[2] - whole[0]) ** 2 + (whole[3] - whole[1]) ** 2), 1e-300)
        row = -1
        while row < 0 and reach2 < np.inf:
            reach2 *= 9
            row, shares[i] = nearest_piece(finder, points[i, 0], points[i, 1], reach2)
        rows[i] = max(row, 0)


@kernel
def _pairs(pieces: Floats, tree: Floats, points: Floats, reach: float, pairs: Ints) -> int:
    """Count the pairs, and write as many as there is room for."""
    count = 0
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        leaf = next_leaf(tree, 1, x, y, reach * reach)
        while leaf:
            for k in leaf_items(tree, leaf, len(pieces)):
                px, py = nearest_on_segment(pieces, k, x, y)
                if (px - x) ** 2 + (py - y) ** 2 <= reach * reach:
                    if count < len(pairs):
                        pairs[count, 0], pairs[count, 1] = i, k
                    count += 1
            leaf = next_leaf(tree, next_branch(leaf), x, y, reach * reach)
    return count
