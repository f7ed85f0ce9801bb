"""A packed Hilbert R-tree (Kamel and Faloutsos, 1993) that compiled code can walk without a stack.

Node 1 is the root, and node k has the children 2k and 2k + 1. The second half of the rows are leaves, each
over LEAF consecutive items, so items must first be put in `hilbert_order`.
"""

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Floats, Ints

LEAF = 4
FAR = 1e150


def hilbert_order(xy: Floats) -> Ints:
    """The order of points along a Hilbert curve, in which neighbours tend to be close together."""
    if len(xy) == 0:
        return np.empty(0, np.int64)
    offsets = xy - (xy[:, 0].min(), xy[:, 1].min())
    cells = (offsets / (offsets.max() or 1.0) * (2**20 - 1)).astype(np.int64)
    keys = np.empty(len(xy), np.int64)
    _hilbert_keys(np.ascontiguousarray(cells), keys)
    return np.argsort(keys, kind="stable")


def build_tree(low: Floats, high: Floats) -> Floats:
    """Rows of (x0, y0, x1, y1) over items with these lower and upper corners."""
    leaves = 1 << max(0, (len(low) - 1) // LEAF).bit_length()
    tree = np.tile([FAR, FAR, -FAR, -FAR], (2 * leaves, 1))
    _fill(tree, np.array(low, order="C"), np.array(high, order="C"))
    return tree


def segment_tree(segments: Floats) -> Floats:
    """The tree over rows of (x0, y0, x1, y1)."""
    starts, ends = segments[:, :2], segments[:, 2:]
    return build_tree(np.minimum(starts, ends), np.maximum(starts, ends))


@inlined_kernel
def next_branch(node: int) -> int:
    """The node that follows all of this node's descendants, or 0 at the end of the walk."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0


@inlined_kernel
def next_leaf(tree: Floats, node: int, x: float, y: float, radius2: float) -> int:
    """The first leaf from `node` on whose squared distance from (x, y) is at most `radius2`, or 0."""
    while node:
        if _box_distance2(tree, node, x, y) > radius2:
            node = next_branch(node)
        elif 2 * node < len(tree):
            node *= 2
        else:
            break
    return node


@inlined_kernel
def near_leaf(tree: Floats, x: float, y: float) -> int:
    """The leaf that a greedy descent towards (x, y) ends in. Its items bound a search for the nearest."""
    node = 1
    while 2 * node < len(tree):
        node = 2 * node + (_box_distance2(tree, 2 * node + 1, x, y) < _box_distance2(tree, 2 * node, x, y))
    return node


@inlined_kernel
def leaf_items(tree: Floats, leaf: int, items: int) -> range:
    """The indices of the items under a leaf."""
    first = (leaf - len(tree) // 2) * LEAF
    return range(first, min(first + LEAF, items))


@inlined_kernel
def _box_distance2(tree: Floats, node: int, x: float, y: float) -> float:
    dx = max(tree[node, 0] - x, x - tree[node, 2], 0.0)
    dy = max(tree[node, 1] - y, y - tree[node, 3], 0.0)
    return dx * dx + dy * dy


@kernel
def _fill(tree: Floats, low: Floats, high: Floats) -> None:
    leaves = len(tree) // 2
    for axis in range(2):
        for item in range(len(low)):
            node = leaves + item // LEAF
            tree[node, axis] = min(tree[node, axis], low[item, axis])
            tree[node, axis + 2] = max(tree[node, axis + 2], high[item, axis])
        for node in range(leaves - 1, 0, -1):
            tree[node, axis] = min(tree[2 * node, axis], tree[2 * node + 1, axis])
            tree[node, axis + 2] = max(tree[2 * node, axis + 2], tree[2 * node + 1, axis + 2])


@kernel
def _hilbert_keys(cells: Ints, keys: Ints) -> None:
    for i in range(len(cells)):
        x, y, key = cells[i, 0], cells[i, 1], 0
        for level in range(19, -1, -1):
            right, upper = (x >> level) & 1, (y >> level) & 1
            key = 4 * key + ((3 * right) ^ upper)
            if not upper:
                x, y = (~y, ~x) if right else (y, x)
        keys[i] = key
