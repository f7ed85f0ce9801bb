"""Witness searches for a contraction hierarchy: Dijkstra's algorithm from each node, cut short.

Contracting v needs a shortcut from u to w unless a path that avoids v is no longer than u, v, w.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.travel.heap import pop, push

SETTLED, SETTLED_PER_ARC = 10, 12  # nodes in the search for another path, and at most for each first arc


class Arcs(NamedTuple):
    """Node v has the rows `first[v]` up to `first[v + 1]` of `others` and `costs`."""

    first: Ints
    others: Ints
    costs: Floats


class _Search(NamedTuple):
    """Dijkstra's `distances`, the nodes `touched`, and a binary heap of `keys` and `nodes` from row 1."""

    distances: Floats
    touched: Ints
    keys: Floats
    nodes: Ints
    most_settled: Ints


def shortcuts(arcs: Arcs, leaving: Bools, tie: float) -> tuple[Ints, Floats, Ints]:
    """The ends and cost of each shortcut, and about how many each node would call for if it left next.

    No two nodes that are `leaving` are neighbours. Paths that differ by less than `tie` are equally long.
    """
    degrees = np.diff(arcs.first)
    most = int(degrees[arcs.others[leaving[arcs.others]]].sum())
    pairs, costs, passes = np.empty((most, 2), np.int64), np.empty(most), np.zeros(len(leaving), np.int64)
    most_settled = SETTLED + degrees * np.minimum(degrees // 2, SETTLED_PER_ARC)
    room = min(int(most_settled.max() * degrees.max()), len(arcs.costs)) + 2
    search = _Search(
        distances=np.full(len(leaving), np.inf),
        touched=np.empty(room, np.int64),
        keys=np.empty(room),
        nodes=np.empty(room, np.int64),
        most_settled=most_settled,
    )
    count = _find(arcs, leaving, tie, search, pairs, costs, passes)
    return pairs[:count], costs[:count], passes


@kernel
def _find(
    arcs: Arcs, leaving: Bools, tie: float, search: _Search, pairs: Ints, costs: Floats, passes: Ints
) -> int:
    """Test every path of two arcs against a search from its tail."""
    first, others, lengths = arcs
    count = 0
    for tail in range(len(leaving)):
        touched = _explore(arcs, leaving, tie, tail, search)
        for a in range(first[tail], first[tail + 1]):
            middle = others[a]
            for b in range(first[middle], first[middle + 1]):
                head, cost = others[b], lengths[a] + lengths[b]
                passes[middle] += search.distances[head] > cost - tie
                if leaving[middle] and search.distances[head] > cost + tie / 2:
                    pairs[count, 0], pairs[count, 1], costs[count] = tail, head, cost
                    count += 1
        for k in range(touched):
            search.distances[search.touched[k]] = np.inf
    return count


@kernel
def _explore(arcs: Arcs, leaving: Bools, tie: float, source: int, search: _Search) -> int:
    """Search from a node, and count those touched. Passing a node that is leaving costs `tie`."""
    distances, touched, keys, nodes, most_settled = search
    distances[source], touched[0], keys[1], nodes[1] = 0.0, source, 0.0, source
    count, size, settled = 1, 1, 0
    while size and settled < most_settled[source]:
        distance, node = keys[1], nodes[1]
        size = pop(keys, nodes, size)
        if distance > distances[node]:
            continue
        settled += 1
        distance += tie * leaving[node]
        for a in range(arcs.first[node], arcs.first[node + 1]):
            other, further = arcs.others[a], distance + arcs.costs[a]
            if further < distances[other]:
                distances[other], touched[count] = further, other
                count, size = count + 1, push(keys, nodes, size, further, other)
    return count
