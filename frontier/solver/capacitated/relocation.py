"""Cooper's transportation-location heuristic (1972), which alternates two steps.

Each site moves to the location j with the least f[j] + sum_i flow[i] c[i, j] that has room for its load.
Then the flows are found anew.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.allocation import Allocation, allocate
from frontier.solver.chunks import PAIRS_AT_ONCE
from frontier.solver.conflicts import Conflicts, is_blocked
from frontier.solver.costs import AssignmentCosts, CostMatrix
from frontier.solver.pattern_search import NEIGHBOURS, pattern_search
from frontier.solver.spaces.cheap_land import neighbours_with_cheaper

LEAST_SAVING = 1e-10  # of a site's cost
MOST_ROUNDS = 30


def alternate(
    costs: AssignmentCosts, matrix: CostMatrix, chosen: Ints, prices: Floats | None
) -> tuple[Ints, Allocation]:
    """The chosen rows once no site has a better one in the matrix for its flows, and their allocation."""
    allocation = allocate(costs, matrix.take(chosen), prices)
    for _ in range(MOST_ROUNDS):
        flows = allocation.flows
        moved = _best_rows(matrix, chosen, flows.facility, flows.community, flows.amount)
        if np.array_equal(moved, chosen):
            break
        chosen, allocation = moved, allocate(costs, matrix.take(moved), flows.prices)
    return chosen, allocation


def relocate(
    costs: AssignmentCosts, allocation: Allocation, radius: float, least_radius: float
) -> Allocation:
    """The same by pattern search, among the neighbours of the sites."""
    best = allocation

    def improve(sites: Floats, radius: float) -> Floats:
        nonlocal best
        moved = _moved(costs, best, radius)
        if not np.array_equal(moved, sites):
            found = allocate(costs, costs.matrix(moved), best.flows.prices)
            best = found if found.rank < best.rank else best
        return best.sites.locations

    pattern_search(costs.space, allocation.sites.locations, improve, radius, least_radius)
    return best


def _moved(costs: AssignmentCosts, allocation: Allocation, radius: float) -> Floats:
    """A few sites at a time, so that neighbours are measured only to the communities that matter to them."""
    sites, flows = allocation.sites.locations, allocation.flows
    p = len(sites)
    at_once = max(1, math.isqrt(PAIRS_AT_ONCE * p // (4 * NEIGHBOURS * len(costs.demand))))
    for first in range(0, p, at_once):
        last = min(first + at_once, p)
        own = (flows.facility >= first) & (flows.facility < last)
        if not own.any():
            continue
        rows, columns = np.unique(flows.community[own], return_inverse=True)
        matrix = costs.take(rows).matrix(
            np.vstack([sites, neighbours_with_cheaper(costs.space, sites[first:last], radius)])
        )
        sites = matrix.locations[
            _best_rows(matrix, np.arange(p), flows.facility[own], columns, flows.amount[own])
        ]
    return sites


def _best_rows(matrix: CostMatrix, chosen: Ints, facility: Ints, column: Ints, amount: Floats) -> Ints:
    """The flows are in order of facility. A site with none stays where it is."""
    ends, moved = np.searchsorted(facility, np.arange(len(chosen) + 1)), chosen.copy()
    _move(
        matrix.costs,
        matrix.fixed,
        matrix.capacities,
        matrix.conflicts,
        ends,
        np.ascontiguousarray(column),
        amount,
        moved,
    )
    return moved


@kernel
def _move(
    costs: Floats,
    fixed: Floats,
    capacities: Floats,
    conflicts: Conflicts,
    ends: Ints,
    column: Ints,
    amount: Floats,
    chosen: Ints,
) -> None:
    for site in range(len(chosen)):
        load = least = 0.0
        for flow in range(ends[site], ends[site + 1]):
            load += amount[flow]
            least += amount[flow] * costs[chosen[site], column[flow]]
        least += fixed[chosen[site]] - LEAST_SAVING * (least + abs(fixed[chosen[site]]))
        load = min(load, capacities[chosen[site]])
        for j in range(len(costs) if ends[site] < ends[site + 1] else 0):
            cost = fixed[j] if capacities[j] >= load else math.inf
            for flow in range(ends[site], ends[site + 1]):
                if cost >= least:
                    break
                cost += amount[flow] * costs[j, column[flow]]
            if cost < least and not is_blocked(conflicts, chosen, site, j):
                least, chosen[site] = cost, j
