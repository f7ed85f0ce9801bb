"""Interchange under capacities, with swaps screened by Lagrangian bounds on the transportation problem.

With the other facilities' prices held, the cost after a swap has two quick lower bounds: one as if the new
site had no capacity, and one from its knapsack. Only a swap that passes both gets flows, and those stop once
they cost too much.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.judge.transport import Ledger, balance, new_ledger
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.allocation import UNSERVED, Allocation, with_existing
from frontier.solver.conflicts import Conflicts, in_conflict
from frontier.solver.costs import AssignmentCosts, CostMatrix
from frontier.solver.knapsack import knapsack

TRIES = 3  # sites that a location may replace: the one whose communities it suits best, and the least missed
LEAST_SAVING = 1e-7  # of the cost
FIRST, SECOND, SURPLUS = range(3)  # rows of `paid`
LOSS, DETOUR, WEIGHT = range(3)  # rows of `sums`


class _State(NamedTuple):
    """`paid` has each community's two least costs with prices, and `cheapest` the facility of the first."""

    costs: Floats
    fixed: Floats
    capacities: Floats
    conflicts: Conflicts
    chosen: Ints
    prices: Floats
    cheapest: Ints
    paid: Floats
    sums: Floats


def interchange(
    costs: AssignmentCosts, matrix: CostMatrix, chosen: Ints, allocation: Allocation, order: Ints
) -> Ints:
    """The chosen rows, whose allocation is given, once no swap for a row in `order` saves."""
    rows, capacities = with_existing(costs, allocation.sites)
    weights, prices = costs.demand.weights, allocation.flows.prices
    state = _State(
        costs=matrix.costs,
        fixed=matrix.fixed,
        capacities=matrix.capacities,
        conflicts=matrix.conflicts,
        chosen=chosen.copy(),
        prices=prices.copy(),
        cheapest=np.empty(len(weights), np.int64),
        paid=np.empty((3, len(weights))),
        sums=np.empty((3, len(prices))),
    )
    ledger = new_ledger(rows, weights, capacities, UNSERVED * costs.penalty, prices)
    _descend(state, ledger, order, allocation.flows.cost, float(np.abs(allocation.sites.fixed).sum()))
    return state.chosen


@kernel
def _descend(state: _State, ledger: Ledger, order: Ints, flow_cost: float, fixed_size: float) -> None:
    """Go round the locations until a whole round has saved nothing."""
    _take_prices(state, ledger)
    step = idle = 0
    while idle < len(order):
        j, least_saving = order[step % len(order)], LEAST_SAVING * (flow_cost + fixed_size)
        step, idle = step + 1, idle + 1
        site, tries = _bound_losses(state, ledger, j)
        for _ in range(tries):
            if state.sums[LOSS, site] < -least_saving and state.chosen[site] != j:
                ceiling = flow_cost + state.fixed[state.chosen[site]] - state.fixed[j] - least_saving
                found = _try_swap(state, ledger, site, j, flow_cost, ceiling)
                if found < ceiling:
                    flow_cost, idle = found, 0
                    _take_prices(state, ledger)
                    break
            state.sums[LOSS, site] = math.inf
            for other in range(len(state.chosen)):
                if state.sums[LOSS, other] < state.sums[LOSS, site]:
                    site = other


@kernel
def _take_prices(state: _State, ledger: Ledger) -> None:
    for j in range(len(state.prices)):
        state.prices[j] = ledger.prices[j]
    for i in range(len(state.cheapest)):
        cheapest, first, second = 0, math.inf, math.inf
        for j in range(len(state.prices)):
            paid = ledger.costs[i, j] + state.prices[j]
            second = min(second, max(first, paid))
            if paid < first:
                cheapest, first = j, paid
        state.cheapest[i], state.paid[FIRST, i], state.paid[SECOND, i] = cheapest, first, second


@kernel
def _bound_losses(state: _State, ledger: Ledger, j: int) -> tuple[int, int]:
    """Bound the loss from putting location j in each site's place. Gives the first site, and how many to try.

    A location that conflicts with a site must replace that site, and one that conflicts with two cannot open.
    """
    sums, costs, gain = state.sums, state.costs[j], -state.fixed[j]
    for facility in range(len(state.prices)):
        sums[LOSS, facility] = sums[DETOUR, facility] = sums[WEIGHT, facility] = 0.0
    for i in range(len(costs)):
        facility, first, weight = state.cheapest[i], state.paid[FIRST, i], ledger.weights[i]
        gain += weight * max(first - costs[i], 0.0)
        sums[LOSS, facility] += weight * (min(state.paid[SECOND, i], max(costs[i], first)) - first)
        sums[DETOUR, facility] += weight * (costs[i] - ledger.costs[i, facility])
        sums[WEIGHT, facility] += weight
    suited, least, blocker, blockers = 0, math.inf, 0, 0
    for site in range(len(state.chosen)):
        sums[LOSS, site] += (
            state.prices[site] * ledger.capacities[site] - state.fixed[state.chosen[site]] - gain
        )
        if sums[DETOUR, site] < least * sums[WEIGHT, site]:
            suited, least = site, sums[DETOUR, site] / sums[WEIGHT, site]
        if in_conflict(state.conflicts, state.chosen[site], j):
            blocker, blockers = site, blockers + 1
    if blockers:
        return blocker, 1 if blockers == 1 else 0
    return suited, min(TRIES, len(state.chosen))


@kernel
def _try_swap(state: _State, ledger: Ledger, site: int, j: int, flow_cost: float, ceiling: float) -> float:
    """Make the swap and give the cost of its flows, or infinity if that is not below the ceiling."""
    surplus = state.paid[SURPLUS]
    without = flow_cost + state.prices[site] * ledger.capacities[site]
    for i in range(len(surplus)):
        paid = state.paid[SECOND if state.cheapest[i] == site else FIRST, i]
        without += ledger.weights[i] * (paid - state.paid[FIRST, i])
        surplus[i] = paid - state.costs[j, i]
    gain, price = knapsack(surplus, ledger.weights, state.capacities[j], state.prices[site], 1e-4 * flow_cost)
    if without - gain >= ceiling:
        return math.inf
    for facility in range(len(state.prices)):
        ledger.prices[facility] = price if facility == site else state.prices[facility]
    _place(state, ledger, site, j)
    found = balance(ledger, ceiling)
    if found >= ceiling:
        _place(state, ledger, site, state.chosen[site])
        return math.inf
    state.chosen[site] = j
    return found


@kernel
def _place(state: _State, ledger: Ledger, site: int, j: int) -> None:
    ledger.capacities[site] = state.capacities[j]
    for i in range(len(state.cheapest)):
        ledger.costs[i, site] = state.costs[j, i]
