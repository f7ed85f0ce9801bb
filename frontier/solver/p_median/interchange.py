"""Fast interchange on a cost matrix (Teitz and Bart, 1968, as implemented by Resende and Werneck, 2007).

Closing site s and opening location j saves gain[j] - loss[s] + extra[s, j], where gain and loss include the
fixed costs. After a swap, only the communities whose two cheapest sites changed are counted again.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.conflicts import Conflicts, in_conflict
from frontier.solver.costs import CostMatrix, Singles

ROUNDING = 1e-13  # of the bookkeeping, as a share of the largest objective


class _State(NamedTuple):
    """`chosen` is the column of each site, and `chosen_costs` a copy of those columns.

    Each community has its `first` and `second` least costs at its `site` and its `spare`. The site numbered p
    stands for its ceiling, which no cost exceeds. Each column has the count of the sites that it conflicts
    with, and the sum of their numbers. `scratch` has room for a row.
    """

    costs: Singles
    weights: Floats
    fixed: Floats
    ceilings: Singles
    conflicts: Conflicts
    chosen: Ints
    chosen_costs: Singles
    blocker_count: Ints
    blocker_sum: Ints
    site: Ints
    spare: Ints
    first: Singles
    second: Singles
    gain: Floats
    loss: Floats
    extra: Floats
    scratch: Floats


def interchange(matrix: CostMatrix, chosen: Ints) -> Ints:
    """The local optimum below the plan with these columns, of which no two conflict."""
    costs, p = matrix.by_community, len(chosen)
    (communities, columns), ceilings = costs.shape, matrix.ceilings
    state = _State(
        costs=costs,
        weights=matrix.weights,
        fixed=matrix.fixed,
        ceilings=ceilings,
        conflicts=matrix.conflicts,
        chosen=chosen.copy(),
        chosen_costs=costs.take(chosen, axis=1),
        blocker_count=np.zeros(columns, np.int64),
        blocker_sum=np.zeros(columns, np.int64),
        site=np.empty(communities, np.int64),
        spare=np.empty(communities, np.int64),
        first=np.empty(communities, np.float32),
        second=np.empty(communities, np.float32),
        gain=-matrix.fixed,
        loss=np.append(-matrix.fixed[chosen], 0.0),
        extra=np.zeros((p + 1, columns)),
        scratch=np.empty(columns),
    )
    _descend(state, ROUNDING * float(ceilings @ matrix.weights + np.abs(matrix.fixed).max()))
    return state.chosen


@vector_kernel
def _descend(state: _State, least_saving: float) -> None:
    for s in range(len(state.chosen)):
        _block(state, s, 1)
    for i in range(len(state.site)):
        _assign(state, i)
        _count(state, i, state.weights[i])
    while True:
        j = _best_column(state, least_saving)
        if j < 0:
            return
        _swap(state, _best_site(state, j), j)


@inlined_kernel
def _best_column(state: _State, least: float) -> int:
    """The column whose swap saves most, or -1 if none saves over `least`.

    One that conflicts with a site must replace that site, and one that conflicts with two cannot open.
    """
    for j in range(len(state.gain)):
        state.scratch[j] = state.extra[0, j] - state.loss[0]
    for s in range(1, len(state.chosen)):
        loss = state.loss[s]
        for j in range(len(state.gain)):
            state.scratch[j] = max(state.scratch[j], state.extra[s, j] - loss)
    best = -1
    for j in range(len(state.gain)):
        blockers, s = state.blocker_count[j], state.blocker_sum[j]
        if blockers < 2:
            saving = state.gain[j] + (state.extra[s, j] - state.loss[s] if blockers else state.scratch[j])
            if saving > least and state.chosen[_best_site(state, j)] != j:
                best, least = j, saving
    return best


@inlined_kernel
def _best_site(state: _State, j: int) -> int:
    """The site that column j best replaces."""
    site: int = state.blocker_sum[j]
    for s in range(1, 0 if state.blocker_count[j] else len(state.chosen)):
        if state.extra[s, j] - state.loss[s] > state.extra[site, j] - state.loss[site]:
            site = s
    return site


@inlined_kernel
def _swap(state: _State, s: int, j: int) -> None:
    _block(state, s, -1)
    state.loss[s] += state.fixed[state.chosen[s]] - state.fixed[j]
    state.chosen[s] = j
    _block(state, s, 1)
    for i in range(len(state.site)):
        cost = state.costs[i, j]
        state.chosen_costs[i, s] = cost
        if cost < state.second[i] or state.site[i] == s or state.spare[i] == s:
            _count(state, i, -state.weights[i])
            _assign(state, i)
            _count(state, i, state.weights[i])


@inlined_kernel
def _block(state: _State, s: int, sign: int) -> None:
    """Add site s to the blockers of the columns that it conflicts with, or take it out."""
    for j in range(len(state.gain)):
        change = sign * in_conflict(state.conflicts, state.chosen[s], j)
        state.blocker_count[j] += change
        state.blocker_sum[j] += change * s


@inlined_kernel
def _assign(state: _State, i: int) -> None:
    site = spare = len(state.chosen)
    first = second = state.ceilings[i]
    for s in range(len(state.chosen)):
        cost = state.chosen_costs[i, s]
        if cost < first:
            site, spare, first, second = s, site, cost, first
        elif cost < second:
            spare, second = s, cost
    state.site[i], state.spare[i], state.first[i], state.second[i] = site, spare, first, second


@inlined_kernel
def _count(state: _State, i: int, weight: float) -> None:
    """Add community i to the savings, or with a negative weight take it out."""
    row, s = np.uint64(i), np.uint64(state.site[i])
    first, second = np.float64(state.first[i]), np.float64(state.second[i])
    state.loss[s] += weight * (second - first)
    for j in range(np.uint64(len(state.gain))):
        cost = np.float64(state.costs[row, j])
        state.gain[j] += weight * max(first - cost, 0.0)
        state.extra[s, j] += weight * max(second - max(cost, first), 0.0)
