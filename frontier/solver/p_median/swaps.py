"""Descent by swaps on a table, with the saving of every swap kept up to date.

This is the bookkeeping of Resende and Werneck: swapping site s for location j saves
gain[j] - loss[s] + refund[s, j].
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.p_median.table import Singles, Table

ROUNDING = 1e-13  # of the bookkeeping, as a share of the sum of the ceilings


class Swaps(NamedTuple):
    """`chosen` is the location of each site, `held` its costs, and `holder` the site in each group, or -1.

    Each community has its `first` and `second` least costs at its `site` and its `spare`. The site numbered p
    stands for the ceiling. `relief` is scratch space for each location.
    """

    costs: Singles
    ceilings: Singles
    groups: Ints
    chosen: Ints
    held: Singles
    holder: Ints
    site: Ints
    spare: Ints
    first: Singles
    second: Singles
    gain: Floats
    loss: Floats
    refund: Floats
    relief: Floats


def descended(table: Table, chosen: Ints) -> Ints:
    """The local optimum below the plan with these columns, which are in different groups."""
    (communities, locations), p = table.costs.shape, len(chosen)
    holder = np.full(table.groups.max() + 1, -1)
    holder[table.groups[chosen]] = np.arange(p)
    swaps = Swaps(
        costs=table.costs,
        ceilings=table.ceilings,
        groups=table.groups,
        chosen=chosen.copy(),
        held=table.costs.take(chosen, axis=1),
        holder=holder,
        site=np.empty(communities, np.int64),
        spare=np.empty(communities, np.int64),
        first=np.empty(communities, np.float32),
        second=np.empty(communities, np.float32),
        gain=np.zeros(locations),
        loss=np.zeros(p + 1),
        refund=np.zeros((p + 1, locations)),
        relief=np.empty(locations),
    )
    _descend(swaps, ROUNDING * float(table.ceilings.sum(dtype=np.float64)))
    return swaps.chosen


@vector_kernel
def _descend(swaps: Swaps, rounding: float) -> None:
    for i in range(len(swaps.site)):
        _assign(swaps, i)
        _count(swaps, i, 1.0)
    while True:
        j = _best_location(swaps, rounding)
        if j < 0:
            return
        _swap(swaps, _best_site(swaps, j), j)


@inlined_kernel
def _best_location(swaps: Swaps, least: float) -> int:
    """The location whose swap saves most, or -1 if none saves over `least`."""
    for j in range(len(swaps.gain)):
        swaps.relief[j] = swaps.refund[0, j] - swaps.loss[0]
    for s in range(1, len(swaps.chosen)):
        loss = swaps.loss[s]
        for j in range(len(swaps.gain)):
            swaps.relief[j] = max(swaps.relief[j], swaps.refund[s, j] - loss)
    best = -1
    for j in range(len(swaps.gain)):
        s = swaps.holder[swaps.groups[j]]
        saving = swaps.gain[j] + (swaps.relief[j] if s < 0 else swaps.refund[s, j] - swaps.loss[s])
        if saving > least and (s < 0 or swaps.chosen[s] != j):
            best, least = j, saving
    return best


@inlined_kernel
def _best_site(swaps: Swaps, j: int) -> int:
    """The site that location j best replaces. In a group that has a site there is no choice."""
    site: int = swaps.holder[swaps.groups[j]]
    if site < 0:
        site = 0
        for s in range(1, len(swaps.chosen)):
            if swaps.refund[s, j] - swaps.loss[s] > swaps.refund[site, j] - swaps.loss[site]:
                site = s
    return site


@vector_kernel
def _swap(swaps: Swaps, s: int, j: int) -> None:
    swaps.holder[swaps.groups[swaps.chosen[s]]] = -1
    swaps.holder[swaps.groups[j]] = s
    swaps.chosen[s] = j
    for i in range(len(swaps.site)):
        cost = swaps.costs[i, j]
        swaps.held[i, s] = cost
        if cost < swaps.second[i] or swaps.site[i] == s or swaps.spare[i] == s:
            _count(swaps, i, -1.0)
            _assign(swaps, i)
            _count(swaps, i, 1.0)


@inlined_kernel
def _assign(swaps: Swaps, i: int) -> None:
    site = spare = len(swaps.chosen)
    first = second = swaps.ceilings[i]
    for s in range(len(swaps.chosen)):
        cost = swaps.held[i, s]
        if cost < first:
            site, spare, first, second = s, site, cost, first
        elif cost < second:
            spare, second = s, cost
    swaps.site[i], swaps.spare[i], swaps.first[i], swaps.second[i] = site, spare, first, second


@inlined_kernel
def _count(swaps: Swaps, i: int, sign: float) -> None:
    """Add a community to the savings, or take it out."""
    row, s = np.uint64(i), np.uint64(swaps.site[i])
    first, second = np.float64(swaps.first[i]), np.float64(swaps.second[i])
    swaps.loss[s] += sign * (second - first)
    for j in range(np.uint64(len(swaps.gain))):
        cost = np.float64(swaps.costs[row, j])
        swaps.gain[j] += sign * max(first - cost, 0.0)
        swaps.refund[s, j] += sign * max(second - max(cost, first), 0.0)
