"""Annealing by swaps on a table, with the saving of every swap kept up to date.

This is the bookkeeping of Resende and Werneck: swapping site s for spot j saves
gain[j] - loss[s] + refund[s, j]. So a swap that is refused costs almost nothing.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.goals.total.table import Singles, Table

ROUNDING = 1e-13  # of the bookkeeping, as a share of the sum of the ceilings


class Swaps(NamedTuple):
    """`chosen` is the spot of each site, `held` its costs, and `holder` the site in each group, or -1.

    Each community has the `first` and `second` least costs, at its `site` and its `spare`. The site numbered
    p stands for the ceiling.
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


def descended(table: Table, chosen: Ints) -> Ints:
    """The local optimum below the plan with these spots, which are in different groups."""
    return annealed(table, chosen, np.empty((0, len(table)), np.float32))


def annealed(table: Table, chosen: Ints, allowances: Singles) -> Ints:
    """The best plan met. Each row of `allowances` is a sweep, with the loss that each spot may cause."""
    (communities, spots), p = table.costs.shape, len(chosen)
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
        gain=np.zeros(spots),
        loss=np.zeros(p + 1),
        refund=np.zeros((p + 1, spots)),
    )
    best = chosen.copy()
    _anneal(swaps, allowances, ROUNDING * float(table.ceilings.sum(dtype=np.float64)), best)
    return best


@vector_kernel
def _anneal(swaps: Swaps, allowances: Singles, rounding: float, best: Ints) -> None:
    """Sweep over the spots, and then make the best swap until none saves anything."""
    for i in range(len(swaps.site)):
        _assign(swaps, i)
        _count(swaps, i, 1.0)
    saved = most = 0.0
    for sweep in range(len(allowances)):
        for j in range(len(swaps.gain)):
            s, saving = _best_site(swaps, j)
            if saving > -allowances[sweep, j] and swaps.chosen[s] != j:
                _swap(swaps, s, j)
                saved += saving
                if saved > most + rounding:
                    most = saved
                    _copy(swaps.chosen, best)
    while True:
        site, spot, top = 0, -1, rounding
        for j in range(len(swaps.gain)):
            s, saving = _best_site(swaps, j)
            if saving > top and swaps.chosen[s] != j:
                site, spot, top = s, j, saving
        if spot < 0:
            break
        _swap(swaps, site, spot)
        saved += top
    if saved > most:
        _copy(swaps.chosen, best)


@inlined_kernel
def _best_site(swaps: Swaps, j: int) -> tuple[int, float]:
    """The site that spot j best replaces, and the saving. In a group that has a site there is no choice."""
    site = swaps.holder[swaps.groups[j]]
    if site < 0:
        site, most = 0, swaps.refund[0, j] - swaps.loss[0]
        for s in range(1, len(swaps.chosen)):
            if swaps.refund[s, j] - swaps.loss[s] > most:
                site, most = s, swaps.refund[s, j] - swaps.loss[s]
    return site, swaps.gain[j] + swaps.refund[site, j] - swaps.loss[site]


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
    s, first, second = swaps.site[i], np.float64(swaps.first[i]), np.float64(swaps.second[i])
    swaps.loss[s] += sign * (second - first)
    for j in range(len(swaps.gain)):
        cost = np.float64(swaps.costs[i, j])
        swaps.gain[j] += sign * (first - min(cost, first))
        swaps.refund[s, j] += sign * (second - min(max(cost, first), second))


@inlined_kernel
def _copy(source: Ints, target: Ints) -> None:
    for s in range(len(source)):
        target[s] = source[s]
