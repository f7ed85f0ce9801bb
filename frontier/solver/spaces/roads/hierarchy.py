"""A contraction hierarchy: ranks and shortcuts, with which shortest paths first climb and then descend.

Each round removes nodes of which no two are neighbours. A shortcut replaces a path through one of them,
unless a short search finds another path that is no longer. The last nodes would need very many shortcuts, so
they stay as a *core*, with a table of all costs between them.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints

CORE_FACTOR, LARGEST_CORE = 7, 4_000  # nodes: times the square root of all, and at most
MOST_SETTLED = 100  # nodes in the search for another path
TIE = 1e-9  # of the mean arc: paths that differ by less are equally long
DEPTH_WEIGHT = 0.2  # of how many removed nodes lie in a chain below a node, beside its arcs
GOLDEN = 0.6180339887498949  # its multiples break ties in no order


class Arcs(NamedTuple):
    """Node v has the rows `first[v]` up to `first[v + 1]` of `others` and `costs`."""

    first: Ints
    others: Ints
    costs: Floats


class Hierarchy(NamedTuple):
    """Each node's rank and, by rank, the arcs that lead `up` from it and those that come `down` to it.

    The highest ranks have no arcs. `core` has a row for each of them, of the costs to it from the others.
    """

    ranks: Ints
    up: Arcs
    down: Arcs
    core: Floats


def hierarchy_of(size: int, tails: Ints, heads: Ints, costs: Floats) -> Hierarchy:
    """The hierarchy of a strongly connected graph with `size` nodes."""
    names, depths, tie = np.arange(size), np.zeros(size), TIE * float(costs.mean())
    removed, final = [], []
    tails, heads, costs = _cheapest(size, tails, heads, costs)
    core_size = min(math.ceil(CORE_FACTOR * math.sqrt(size)), LARGEST_CORE, size - 1)
    while len(names) > core_size:
        leaving = _unimportant(tails, heads, depths + GOLDEN * names % 1 / 100)
        ended = leaving[tails] | leaving[heads]
        removed.append(names[leaving])
        final.append((names[tails[ended]], names[heads[ended]], costs[ended]))
        for gone, stays in ((tails, heads), (heads, tails)):
            np.maximum.at(depths, stays[leaving[gone]], depths[gone[leaving[gone]]] + 1)
        pairs, lengths = _shortcuts(_arcs(len(names), tails, heads, costs), leaving, tie)
        numbers = np.cumsum(~leaving) - 1
        tails = numbers[np.concatenate([tails[~ended], pairs[:, 0]])]
        heads = numbers[np.concatenate([heads[~ended], pairs[:, 1]])]
        costs = np.concatenate([costs[~ended], lengths])
        names, depths = names[~leaving], depths[~leaving]
        tails, heads, costs = _cheapest(len(names), tails, heads, costs)
    core = dijkstra(csr_array((costs, (heads, tails)), shape=(len(names), len(names))))
    ranks = np.argsort(np.concatenate([*removed, names]))
    tails, heads, costs = (np.concatenate(column) for column in zip(*final, strict=True))
    tails, heads = ranks[tails], ranks[heads]
    climbs = tails < heads
    up = _arcs(size, tails[climbs], heads[climbs], costs[climbs])
    down = _arcs(size, heads[~climbs], tails[~climbs], costs[~climbs])
    return Hierarchy(ranks, up, down, core)


def _arcs(size: int, owners: Ints, others: Ints, costs: Floats) -> Arcs:
    order = np.argsort(owners, kind="stable")
    return Arcs(np.searchsorted(owners[order], np.arange(size + 1)), others[order], costs[order])


def _cheapest(size: int, tails: Ints, heads: Ints, costs: Floats) -> tuple[Ints, Ints, Floats]:
    """One arc for each pair of nodes, in order of tail."""
    pairs = tails * size + heads
    order = np.argsort(pairs, kind="stable")
    first = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    return tails[order[first]], heads[order[first]], np.minimum.reduceat(costs[order], first)


def _unimportant(tails: Ints, heads: Ints, depths: Floats) -> Bools:
    """Nodes in the less important half that are less important than all their neighbours."""
    outs, ins = (np.bincount(nodes, minlength=len(depths)) for nodes in (tails, heads))
    importance = outs * ins / np.maximum(outs + ins, 1) + DEPTH_WEIGHT * depths
    places = np.empty(len(depths), np.int64)
    places[np.argsort(importance, kind="stable")] = np.arange(len(depths))
    chosen = places <= len(places) // 2
    chosen[np.where(places[tails] > places[heads], tails, heads)] = False
    return chosen


def _shortcuts(arcs: Arcs, leaving: Bools, tie: float) -> tuple[Ints, Floats]:
    """The ends and the cost of each shortcut that the loss of some nodes calls for."""
    most = int(np.diff(arcs.first)[arcs.others[leaving[arcs.others]]].sum())
    pairs, costs = np.empty((most, 2), np.int64), np.empty(most)
    room = MOST_SETTLED * int(np.diff(arcs.first).max()) + 2
    search = _Search(
        np.full(len(leaving), np.inf), np.empty(room, np.int64), np.empty(room), np.empty(room, np.int64)
    )
    count = _find_shortcuts(arcs, leaving, tie, search, pairs, costs)
    return pairs[:count], costs[:count]


class _Search(NamedTuple):
    """Dijkstra's `distances`, the nodes `touched`, and a binary heap of `keys` and `nodes` from row 1."""

    distances: Floats
    touched: Ints
    keys: Floats
    nodes: Ints


@kernel
def _find_shortcuts(
    arcs: Arcs, leaving: Bools, tie: float, search: _Search, pairs: Ints, costs: Floats
) -> int:
    first, others, lengths = arcs
    count = 0
    for tail in range(len(leaving)):
        start, farthest = count, 0.0
        for a in range(first[tail], first[tail + 1]):
            middle = others[a]
            for b in range(first[middle], first[middle + 1] if leaving[middle] else 0):
                if others[b] != tail:
                    pairs[count, 0], pairs[count, 1], costs[count] = tail, others[b], lengths[a] + lengths[b]
                    farthest = max(farthest, costs[count])
                    count += 1
        if count == start:
            continue
        touched = _explore(arcs, leaving, tie, tail, farthest + tie, search)
        proposed, count = count, start
        for k in range(start, proposed):
            if search.distances[pairs[k, 1]] > costs[k] + tie / 2:
                pairs[count, 1], costs[count] = pairs[k, 1], costs[k]
                count += 1
        for k in range(touched):
            search.distances[search.touched[k]] = np.inf
    return count


@kernel
def _explore(arcs: Arcs, leaving: Bools, tie: float, source: int, limit: float, search: _Search) -> int:
    """Search from a node, and count those touched. Passing a node that is leaving costs `tie`."""
    distances, touched, keys, nodes = search
    distances[source], touched[0], keys[1], nodes[1] = 0.0, source, 0.0, source
    count, size, settled = 1, 1, 0
    while size and settled < MOST_SETTLED:
        distance, node = keys[1], nodes[1]
        size -= 1
        _sink(keys, nodes, size)
        if distance > distances[node]:
            continue
        settled += 1
        distance += tie * leaving[node]
        for a in range(arcs.first[node], arcs.first[node + 1]):
            other, further = arcs.others[a], distance + arcs.costs[a]
            if further < distances[other] and further <= limit:
                distances[other], touched[count] = further, other
                count, size = count + 1, size + 1
                _rise(keys, nodes, size, further, other)
    return count


@inlined_kernel
def _sink(keys: Floats, nodes: Ints, size: int) -> None:
    """Fill the top of the heap with the entry that lies just past its end."""
    key, node, row = keys[size + 1], nodes[size + 1], 1
    while 2 * row <= size:
        child = 2 * row + (2 * row < size and keys[2 * row + 1] < keys[2 * row])
        if keys[child] >= key:
            break
        keys[row], nodes[row], row = keys[child], nodes[child], child
    keys[row], nodes[row] = key, node


@inlined_kernel
def _rise(keys: Floats, nodes: Ints, row: int, key: float, node: int) -> None:
    while row > 1 and keys[row // 2] > key:
        keys[row], nodes[row], row = keys[row // 2], nodes[row // 2], row // 2
    keys[row], nodes[row] = key, node
