"""Swap a site for another location while that saves.

With the other facilities' prices held, a swap's cost has two quick lower bounds: one as if the new site had
no limit, and one from its knapsack. Only a swap that passes both gets flows, and those stop once they cost
too much.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.judge.transport import Ledger, balance, new_ledger
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.knapsack import knapsack
from frontier.solver.capacitated.market import NO_GROUP, UNSERVED, Market, Outcome, Table

TRIES = 3  # sites that a location may replace: the one whose communities it suits best, and the least missed
LEAST_SAVING = 1e-7  # of the cost
FIRST, SECOND, SURPLUS = range(3)
LOSS, DETOUR, WEIGHT = range(3)


class Swaps(NamedTuple):
    """`paid` has each community's two least costs with prices, and `owners` where the first is."""

    costs: Floats
    capacities: Floats
    groups: Ints
    chosen: Ints
    prices: Floats
    owners: Ints
    paid: Floats
    sums: Floats


def swapped(market: Market, table: Table, chosen: Ints, outcome: Outcome, order: Ints) -> Ints:
    """The chosen rows, whose outcome is given, once no swap for a location in `order` saves."""
    costs, capacities = market.facilities(outcome.sites)
    weights, prices = market.demand.weights, outcome.flows.prices
    swaps = Swaps(
        costs=table.costs,
        capacities=table.capacities,
        groups=table.groups,
        chosen=chosen.copy(),
        prices=prices.copy(),
        owners=np.empty(len(weights), np.int64),
        paid=np.empty((3, len(weights))),
        sums=np.empty((3, len(prices))),
    )
    _descend(
        swaps,
        new_ledger(costs, weights, capacities, UNSERVED * market.fine, prices),
        order,
        outcome.flows.cost,
    )
    return swaps.chosen


@kernel
def _descend(swaps: Swaps, ledger: Ledger, order: Ints, cost: float) -> None:
    """Go round the locations until a whole round has saved nothing."""
    _rank(swaps, ledger)
    step = idle = 0
    while idle < len(order):
        location = order[step % len(order)]
        step, idle = step + 1, idle + 1
        site, is_forced = _weigh(swaps, ledger, location)
        for _ in range(1 if is_forced else min(TRIES, len(swaps.chosen))):
            if swaps.sums[LOSS, site] < -LEAST_SAVING * cost and swaps.chosen[site] != location:
                found = _tried(swaps, ledger, site, location, cost)
                if found < cost:
                    cost, idle = found, 0
                    _rank(swaps, ledger)
                    break
            swaps.sums[LOSS, site] = math.inf
            for other in range(len(swaps.chosen)):
                if swaps.sums[LOSS, other] < swaps.sums[LOSS, site]:
                    site = other


@kernel
def _rank(swaps: Swaps, ledger: Ledger) -> None:
    """Take up the ledger's prices."""
    for j in range(len(swaps.prices)):
        swaps.prices[j] = ledger.prices[j]
    for i in range(len(swaps.owners)):
        owner, first, second = 0, math.inf, math.inf
        for j in range(len(swaps.prices)):
            paid = ledger.costs[i, j] + swaps.prices[j]
            second = min(second, max(first, paid))
            if paid < first:
                owner, first = j, paid
        swaps.owners[i], swaps.paid[FIRST, i], swaps.paid[SECOND, i] = owner, first, second


@kernel
def _weigh(swaps: Swaps, ledger: Ledger, location: int) -> tuple[int, bool]:
    """Bound the loss from putting the location in each site's place, and name the site to try first.

    The choice is forced if a site already stands in the location's group.
    """
    sums, costs, gain = swaps.sums, swaps.costs[location], 0.0
    for j in range(len(swaps.prices)):
        sums[LOSS, j] = sums[DETOUR, j] = sums[WEIGHT, j] = 0.0
    for i in range(len(costs)):
        owner, first, weight = swaps.owners[i], swaps.paid[FIRST, i], ledger.weights[i]
        gain += weight * max(first - costs[i], 0.0)
        sums[LOSS, owner] += weight * (min(swaps.paid[SECOND, i], max(costs[i], first)) - first)
        sums[DETOUR, owner] += weight * (costs[i] - ledger.costs[i, owner])
        sums[WEIGHT, owner] += weight
    suited, least, rival = 0, math.inf, -1
    for site in range(len(swaps.chosen)):
        sums[LOSS, site] += swaps.prices[site] * ledger.capacities[site] - gain
        if sums[DETOUR, site] < least * sums[WEIGHT, site]:
            suited, least = site, sums[DETOUR, site] / sums[WEIGHT, site]
        if swaps.groups[location] != NO_GROUP and swaps.groups[location] == swaps.groups[swaps.chosen[site]]:
            rival = site
    return (suited, False) if rival < 0 else (rival, True)


@kernel
def _tried(swaps: Swaps, ledger: Ledger, site: int, location: int, cost: float) -> float:
    """Make the swap and give its cost if it saves. Otherwise the cost is infinite."""
    surplus, ceiling = swaps.paid[SURPLUS], cost * (1 - LEAST_SAVING)
    without = cost + swaps.prices[site] * ledger.capacities[site]
    for i in range(len(surplus)):
        paid = swaps.paid[SECOND if swaps.owners[i] == site else FIRST, i]
        without += ledger.weights[i] * (paid - swaps.paid[FIRST, i])
        surplus[i] = paid - swaps.costs[location, i]
    gain, price = knapsack(
        surplus, ledger.weights, swaps.capacities[location], swaps.prices[site], 1e-4 * cost
    )
    if without - gain >= ceiling:
        return math.inf
    for j in range(len(swaps.prices)):
        ledger.prices[j] = price if j == site else swaps.prices[j]
    _place(swaps, ledger, site, location)
    found = balance(ledger, ceiling)
    if found >= ceiling:
        _place(swaps, ledger, site, swaps.chosen[site])
        return math.inf
    swaps.chosen[site] = location
    return found


@kernel
def _place(swaps: Swaps, ledger: Ledger, site: int, location: int) -> None:
    ledger.capacities[site] = swaps.capacities[location]
    for i in range(len(swaps.owners)):
        ledger.costs[i, site] = swaps.costs[location, i]
