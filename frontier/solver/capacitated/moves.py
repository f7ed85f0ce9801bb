"""Move each site to the location that suits its present flows best, and then find the flows anew."""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.market import NO_GROUP, Market, Outcome, Table
from frontier.solver.chunks import PAIRS_AT_ONCE
from frontier.solver.pattern_search import pattern_search

NEARBY = 50  # about how many locations a space gives around one
LEAST_SAVING = 1e-10  # of a site's cost
MOST_ROUNDS = 30


def centred(market: Market, table: Table, chosen: Ints, prices: Floats | None) -> tuple[Ints, Outcome]:
    """The chosen rows once no site has a better location in the table for its flows, and their outcome."""
    outcome = market.outcome(table.take(chosen), prices)
    for _ in range(MOST_ROUNDS):
        flows = outcome.flows
        moved = _best_rows(table, chosen, flows.facility, flows.community, flows.amount)
        if np.array_equal(moved, chosen):
            break
        chosen, outcome = moved, market.outcome(table.take(moved), flows.prices)
    return chosen, outcome


def polished(market: Market, outcome: Outcome, reach: float, least_reach: float) -> Outcome:
    """The outcome after moves of falling reach to locations close by."""
    best = outcome

    def improve(sites: Floats, reach: float) -> Floats:
        nonlocal best
        moved = _nudged(market, best, reach)
        if not np.array_equal(moved, sites):
            found = market.outcome(market.table(moved), best.flows.prices)
            best = found if found.rank < best.rank else best
        return best.sites.locations

    pattern_search(market.space, outcome.sites.locations, improve, reach, least_reach)
    return best


def _nudged(market: Market, outcome: Outcome, reach: float) -> Floats:
    """A few sites at a time, so that locations are measured only to the communities that matter to them."""
    sites, flows = outcome.sites.locations, outcome.flows
    p = len(sites)
    at_once = max(1, math.isqrt(PAIRS_AT_ONCE * p // (4 * NEARBY * len(market.demand))))
    for first in range(0, p, at_once):
        last = min(first + at_once, p)
        own = (flows.facility >= first) & (flows.facility < last)
        if not own.any():
            continue
        rows, columns = np.unique(flows.community[own], return_inverse=True)
        table = market.table(np.vstack([sites, market.space.neighbours(sites[first:last], reach)]), rows)
        sites = table.locations[
            _best_rows(table, np.arange(p), flows.facility[own], columns, flows.amount[own])
        ]
    return sites


def _best_rows(table: Table, chosen: Ints, facility: Ints, column: Ints, amount: Floats) -> Ints:
    """The flows are in order of facility. A site with none stays where it is."""
    ends, moved = np.searchsorted(facility, np.arange(len(chosen) + 1)), chosen.copy()
    _move(table.costs, table.capacities, table.groups, ends, np.ascontiguousarray(column), amount, moved)
    return moved


@kernel
def _move(
    costs: Floats, capacities: Floats, groups: Ints, ends: Ints, column: Ints, amount: Floats, chosen: Ints
) -> None:
    for site in range(len(chosen)):
        load = least = 0.0
        for flow in range(ends[site], ends[site + 1]):
            load += amount[flow]
            least += amount[flow] * costs[chosen[site], column[flow]]
        load, least = min(load, capacities[chosen[site]]), least * (1 - LEAST_SAVING)
        for location in range(len(costs)):
            cost = 0.0 if capacities[location] >= load else math.inf
            for flow in range(ends[site], ends[site + 1]):
                if cost >= least:
                    break
                cost += amount[flow] * costs[location, column[flow]]
            for other in range(len(chosen) if cost < least and groups[location] != NO_GROUP else 0):
                if other != site and groups[chosen[other]] == groups[location]:
                    cost = math.inf
            if cost < least:
                least, chosen[site] = cost, location
