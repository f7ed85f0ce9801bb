"""Move each site to the best location near it, in double precision and for demand of any size."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.chunks import PAIRS_AT_ONCE, chunks
from frontier.solver.p_median.table import Tariff
from frontier.solver.pattern_search import pattern_search

NEARBY = 50  # about how many locations a space gives around one
LEAST_SAVING = 1e-11  # of the cost of a site's communities


def polished(tariff: Tariff, sites: Floats, reach: float, least_reach: float) -> Floats:
    """The sites after moves of falling reach. No move raises the cost."""
    return pattern_search(tariff.space, sites, partial(_moved, tariff), reach, least_reach)


def _moved(tariff: Tariff, sites: Floats, reach: float) -> Floats:
    """A site matters to the communities that have it among their two nearest, so only those are measured."""
    space, sites, count = tariff.space, sites.copy(), len(tariff.demand)
    owners, paid = np.full((count, 2), -1), np.full((count, 2), np.inf)
    for part in chunks(len(sites), count):
        _keep_two_least(tariff.costs(sites[part]), part.start, owners, paid)
    at_once = max(1, math.isqrt(PAIRS_AT_ONCE * len(sites) // (2 * NEARBY * count)))
    for first in range(0, len(sites), at_once):
        last = min(first + at_once, len(sites))
        rows = np.flatnonzero(((owners >= first) & (owners < last)).any(axis=1))
        local = tariff if len(rows) == count else replace(tariff, demand=tariff.demand.take(rows))
        nearby = space.neighbours(sites[first:last], reach)
        for part in chunks(len(nearby) if len(rows) else 0, len(rows)):
            locations = np.vstack([sites, nearby[part]])
            groups = space.candidates(locations)
            groups = np.arange(len(locations)) if groups is None else np.array(groups, np.int64)
            chosen = np.arange(len(sites))
            costs = local.costs(nearby[part])
            _move(costs, groups, rows, first, last, owners, paid, chosen, np.empty_like(rows))
            sites = locations[chosen]
    return sites


@kernel
def _keep_two_least(costs: Floats, first: int, owners: Ints, paid: Floats) -> None:
    for s in range(len(costs)):
        for i in range(len(owners)):
            if costs[s, i] < paid[i, 0]:
                owners[i, 1], paid[i, 1] = owners[i, 0], paid[i, 0]
                owners[i, 0], paid[i, 0] = first + s, costs[s, i]
            elif costs[s, i] < paid[i, 1]:
                owners[i, 1], paid[i, 1] = first + s, costs[s, i]


@kernel
def _move(
    costs: Floats,
    groups: Ints,
    rows: Ints,
    first: int,
    last: int,
    owners: Ints,
    paid: Floats,
    chosen: Ints,
    members: Ints,
) -> None:
    """Give the sites from `first` to `last` their best location in turn.

    `costs` is for the locations and the communities in `rows`. `chosen` and `groups` number the sites first,
    and then the locations. `paid` is what each community costs at its two `owners`.
    """
    p = len(chosen)
    for s in range(first, last):
        count, least, best = 0, 0.0, -1
        for k in range(len(rows)):
            i = rows[k]
            if owners[i, 1] == s:
                owners[i, 0], owners[i, 1], paid[i, 0], paid[i, 1] = s, owners[i, 0], paid[i, 1], paid[i, 0]
            if owners[i, 0] == s:
                members[count] = k
                count += 1
                least += min(paid[i, 0], paid[i, 1])
        least *= 1 - LEAST_SAVING
        for j in range(len(costs)):
            cost = 0.0
            for member in range(count):
                cost += min(costs[j, members[member]], paid[rows[members[member]], 1])
            for other in range(p if cost < least else 0):
                if other != s and groups[chosen[other]] == groups[p + j]:
                    cost = least
            if cost < least:
                least, best = cost, j
        if best >= 0:
            chosen[s] = p + best
            for member in range(count):
                paid[rows[members[member]], 0] = costs[best, members[member]]
