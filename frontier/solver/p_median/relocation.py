"""Location-allocation (Cooper, 1964) by pattern search, in double precision and for demand of any size.

Each site in turn moves to the neighbour x with the least f(x) + sum_i w[i] min(c(i, x), other[i]). The sum is
over the communities that have the site among their two cheapest, and other[i] is the cost at the other one.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.chunks import PAIRS_AT_ONCE, chunks
from frontier.solver.conflicts import Conflicts, conflicts_among, is_blocked
from frontier.solver.costs import AssignmentCosts
from frontier.solver.existing import hauls_on
from frontier.solver.pattern_search import NEIGHBOURS, pattern_search
from frontier.solver.spaces.cheap_land import neighbours_with_cheaper

LEAST_SAVING = 1e-11  # of the cost of a site and its communities


class _Assignment(NamedTuple):
    """Each community's two cheapest `sites`, its `costs` at them, and its weight."""

    sites: Ints
    costs: Floats
    weights: Floats


def relocate(costs: AssignmentCosts, sites: Floats, radius: float, least_radius: float) -> Floats:
    """The sites after moves of falling radius. No move raises the objective."""
    demand, problem = costs.demand, costs.space.problem
    if np.isinf(costs.limits).all() and not (problem.site_costs or hauls_on(problem)):
        radii = radius, least_radius
        moved = costs.space.relocated(sites, demand.communities, demand.weights, demand.existing_trips, radii)
        if moved is not None:
            return moved
    return pattern_search(costs.space, sites, partial(_moved, costs), radius, least_radius)


def _moved(costs: AssignmentCosts, sites: Floats, radius: float) -> Floats:
    """A few sites at a time, so that neighbours are measured only to the communities that matter to them."""
    space, p, count = costs.space, len(sites), len(costs.demand)
    assignment = _Assignment(np.full((count, 2), -1), np.full((count, 2), np.inf), costs.demand.weights)
    for part in chunks(p, count):
        _keep_two_cheapest(costs.at(sites[part]), part.start, assignment)
    at_once = max(1, math.isqrt(PAIRS_AT_ONCE * p // (2 * NEIGHBOURS * count)))
    for first in range(0, p, at_once):
        last = min(first + at_once, p)
        rows = np.flatnonzero(((assignment.sites >= first) & (assignment.sites < last)).any(axis=1))
        local = costs if len(rows) == count else costs.take(rows)
        neighbours = neighbours_with_cheaper(space, sites[first:last], radius)
        for part in chunks(len(neighbours) if len(rows) else 0, len(rows)):
            locations, chosen = np.vstack([sites, neighbours[part]]), np.arange(p)
            fixed, conflicts = costs.fixed_at(locations), conflicts_among(space, locations)
            _move(
                local.at(neighbours[part]),
                fixed,
                conflicts,
                rows,
                first,
                last,
                assignment,
                chosen,
                np.empty_like(rows),
            )
            sites = locations[chosen]
    return sites


@kernel
def _keep_two_cheapest(costs: Floats, first: int, assignment: _Assignment) -> None:
    sites, paid, _ = assignment
    for s in range(len(costs)):
        for i in range(len(sites)):
            if costs[s, i] < paid[i, 0]:
                sites[i, 1], paid[i, 1] = sites[i, 0], paid[i, 0]
                sites[i, 0], paid[i, 0] = first + s, costs[s, i]
            elif costs[s, i] < paid[i, 1]:
                sites[i, 1], paid[i, 1] = first + s, costs[s, i]


@kernel
def _move(
    costs: Floats,
    fixed: Floats,
    conflicts: Conflicts,
    rows: Ints,
    first: int,
    last: int,
    assignment: _Assignment,
    chosen: Ints,
    members: Ints,
) -> None:
    """Give the sites from `first` to `last` their best neighbour in turn.

    `costs` is for the neighbours and the communities in `rows`. `fixed`, `conflicts` and `chosen` number the
    sites first, and then the neighbours.
    """
    p, (sites, paid, weights) = len(chosen), assignment
    for s in range(first, last):
        count, least, best = 0, 0.0, -1
        for k in range(len(rows)):
            i = rows[k]
            if sites[i, 1] == s:
                sites[i, 0], sites[i, 1], paid[i, 0], paid[i, 1] = s, sites[i, 0], paid[i, 1], paid[i, 0]
            if sites[i, 0] == s:
                members[count] = k
                count += 1
                least += weights[i] * min(paid[i, 0], paid[i, 1])
        least += fixed[s] - LEAST_SAVING * (least + abs(fixed[s]))
        for j in range(len(costs)):
            cost = fixed[p + j]
            for member in range(count):
                i = rows[members[member]]
                cost += weights[i] * min(costs[j, members[member]], paid[i, 1])
            if cost < least and not is_blocked(conflicts, chosen, s, p + j):
                least, best = cost, j
        if best >= 0:
            chosen[s] = p + best
            for member in range(count):
                paid[rows[members[member]], 0] = costs[best, members[member]]
