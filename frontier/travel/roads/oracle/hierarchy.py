"""A contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).

Each round contracts an independent set of nodes. A shortcut replaces each path through one of them, unless a
witness search finds another path that is no longer. Every shortest path then first climbs in rank and then
descends. The last nodes would need very many shortcuts, so they stay as a *core*, with a table of all costs.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from frontier.model.arrays import Bools, Floats, Ints
from frontier.travel.roads.oracle.witnesses import Arcs, shortcuts

CORE_FACTOR, LARGEST_CORE = 7, 4_000  # nodes: times the square root of all, and at most
TIE = 1e-9  # of the mean arc: paths that differ by less are equally long
ELIGIBLE = 0.35  # the share of the nodes that may leave in a round
DEPTH_WEIGHT = 0.4  # of how many removed nodes lie in a chain below a node, beside its arcs
GOLDEN = 0.6180339887498949  # its multiples break ties in no order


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
    passes = np.bincount(tails, minlength=size) * np.bincount(heads, minlength=size)
    removed, final = [], []
    tails, heads, costs = _cheapest(size, tails, heads, costs)
    core_size = min(math.ceil(CORE_FACTOR * math.sqrt(size)), LARGEST_CORE, size - 1)
    while len(names) > core_size:
        leaving = _independent_set(tails, heads, passes, depths + GOLDEN * names % 1 / 100)
        ended = leaving[tails] | leaving[heads]
        removed.append(names[leaving])
        final.append((names[tails[ended]], names[heads[ended]], costs[ended]))
        for gone, stays in ((tails, heads), (heads, tails)):
            np.maximum.at(depths, stays[leaving[gone]], depths[gone[leaving[gone]]] + 1)
        pairs, lengths, passes = shortcuts(_arcs(len(names), tails, heads, costs), leaving, tie)
        numbers = np.cumsum(~leaving) - 1
        tails = numbers[np.concatenate([tails[~ended], pairs[:, 0]])]
        heads = numbers[np.concatenate([heads[~ended], pairs[:, 1]])]
        costs = np.concatenate([costs[~ended], lengths])
        names, depths, passes = names[~leaving], depths[~leaving], passes[~leaving]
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


def _independent_set(tails: Ints, heads: Ints, passes: Ints, depths: Floats) -> Bools:
    """A greedy independent set among the less important nodes, the least important first.

    Importance is the edge quotient, the shortcuts in `passes` for each arc removed, plus the node's depth.
    """
    arcs = np.bincount(np.concatenate([tails, heads]), minlength=len(depths))
    importance = passes / np.maximum(arcs, 1) + DEPTH_WEIGHT * depths
    places = np.empty(len(depths), np.int64)
    places[np.argsort(importance, kind="stable")] = np.arange(len(depths))
    chosen, eligible = np.zeros(len(places), bool), places <= ELIGIBLE * len(places)
    while eligible.any():
        rivals = eligible[tails] & eligible[heads]
        tails, heads = tails[rivals], heads[rivals]
        least = eligible.copy()
        least[np.where(places[tails] > places[heads], tails, heads)] = False
        chosen |= least
        eligible &= ~least
        eligible[tails[least[heads]]] = eligible[heads[least[tails]]] = False
    return chosen
