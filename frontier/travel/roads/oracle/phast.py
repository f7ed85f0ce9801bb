"""Many-to-many costs in a contraction hierarchy, by restricted PHAST (Delling, Goldberg and Werneck, 2011).

A backward search climbs from each target, crosses the core by its table, and then sweeps down in order of
rank through the nodes above the sources. Several targets share one sweep.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel, vector_kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.travel.roads.oracle.hierarchy import Hierarchy
from frontier.travel.roads.oracle.witnesses import Arcs

LANES = 32  # rows that pass through together
FAR = 1e300  # stands for infinity, which a vector kernel must not meet


class Targets(NamedTuple):
    """Row r is reached from any of the `nodes` from `first[r]` up to `first[r + 1]`, at further `costs`."""

    first: Ints
    nodes: Ints
    costs: Floats


def many_to_many(hierarchy: Hierarchy, targets: Targets, feet: Ints, trips: Floats) -> None:
    """Fill `trips` with a row for each target, of the cost to it from each of the `feet`."""
    ranks, up, down, core = hierarchy
    size = len(ranks)
    feet, above = ranks[feet], np.zeros(size, bool)
    above[feet] = True
    _mark_above(up, above)
    wanted = np.flatnonzero(above[: size - len(core)])[::-1].copy()
    nodes, further = ranks[targets.nodes], np.minimum(targets.costs, FAR)
    costs, across = np.empty((size, LANES)), np.empty((LANES, len(core)))
    for start in range(0, len(trips), LANES):
        rows, met = trips[start : start + LANES], np.zeros(size, bool)
        _climb(down, Targets(targets.first[start : start + LANES + 1], nodes, further), costs, met)
        _cross(core, costs[size - len(core) :], met[size - len(core) :], across)
        _descend(up, wanted, costs, met)
        rows[:] = costs[feet, : len(rows)].T


@kernel
def _mark_above(up: Arcs, marked: Bools) -> None:
    for node in range(len(marked)):
        for a in range(up.first[node], up.first[node + 1] if marked[node] else 0):
            marked[up.others[a]] = True


@vector_kernel
def _climb(down: Arcs, targets: Targets, costs: Floats, met: Bools) -> None:
    """Only nodes that are `met` have costs."""
    for lane in range(len(targets.first) - 1):
        for k in range(targets.first[lane], targets.first[lane + 1]):
            node = targets.nodes[k]
            _meet(costs, met, node)
            costs[node, lane] = min(costs[node, lane], targets.costs[k])
    for node in range(len(met)):
        if met[node]:
            for a in range(down.first[node], down.first[node + 1]):
                _meet(costs, met, down.others[a])
                _lower(costs[down.others[a]], costs[node], down.costs[a])


@vector_kernel
def _cross(core: Floats, costs: Floats, met: Bools, across: Floats) -> None:
    for lane in range(LANES):
        for node in range(len(core)):
            across[lane, node] = FAR
    for entry in range(len(core) - 1, -1, -1):
        for lane in range(LANES if met[entry] else 0):
            if costs[entry, lane] < across[lane, entry]:
                _lower(across[lane], core[entry], costs[entry, lane])
    for node in range(len(core)):
        for lane in range(LANES):
            costs[node, lane] = across[lane, node]


@vector_kernel
def _descend(up: Arcs, wanted: Ints, costs: Floats, met: Bools) -> None:
    for node in wanted:
        _meet(costs, met, node)
        for a in range(up.first[node], up.first[node + 1]):
            _lower(costs[node], costs[up.others[a]], up.costs[a])


@inlined_kernel
def _meet(costs: Floats, met: Bools, node: int) -> None:
    if not met[node]:
        met[node] = True
        for lane in range(LANES):
            costs[node, lane] = FAR


@inlined_kernel
def _lower(costs: Floats, onward: Floats, cost: float) -> None:
    for k in range(len(costs)):
        costs[k] = min(costs[k], onward[k] + cost)
