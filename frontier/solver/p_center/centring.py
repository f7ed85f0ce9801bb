"""Move each site to where the worst cost of its own communities is least, in ever smaller steps."""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.p_center.costs import Costs
from frontier.solver.pattern_search import extent, pattern_search

Reaches = tuple[float, float]  # the first and the last, as shares of the extent

ROUGH, FINE, EXACT = (1.0, 4e-4), (4e-4, 1e-6), (1.0, 1e-8)
FIRST_REACH = 0.1  # of the distance between sites
SITES_AT_ONCE = 8
MOST_MIXED = 16  # of the best locations around a site
LEAST_GAIN = 1e-12


def centred(costs: Costs, sites: Floats, reaches: Reaches) -> Floats:
    """The sites after moves of falling reach. No move raises the worst cost."""
    size = extent(costs.space.problem)
    first_reach = FIRST_REACH * size / math.sqrt(len(sites))

    def improve(sites: Floats, reach: float) -> Floats:
        owners, paid = costs.served(sites)
        # The short steps that are left cannot make a site matter that is far from being the worst.
        pressed = np.unique(owners[paid >= paid.max() * max(1 - 4 * reach / first_reach, 1e-9)])
        pressed, sites = pressed[pressed >= 0], sites.copy()
        for first in range(0, len(pressed), SITES_AT_ONCE):
            some = pressed[first : first + SITES_AT_ONCE]
            rows = np.flatnonzero(np.isin(owners, some))
            sites[some] = _moved(costs.take(rows), sites[some], np.searchsorted(some, owners[rows]), reach)
        return sites

    return pattern_search(costs.space, sites, improve, min(first_reach, reaches[0] * size), reaches[1] * size)


def _moved(costs: Costs, sites: Floats, owners: Ints, reach: float) -> Floats:
    """Each site's best location: one nearby, or one between two of those.

    Where two communities pull opposite ways, the way down is a valley too narrow for the nearby locations to
    hit.
    """
    space, order = costs.space, np.argsort(owners, kind="stable")
    costs, firsts = costs.take(order), np.searchsorted(owners[order], np.arange(len(sites)))
    locations = np.vstack([sites, space.neighbours(sites, reach)])
    table = costs.at(locations)
    worst = _worst(costs, locations, table, firsts, sites)
    mixed = []
    for s, own in enumerate(np.split(table, firsts[1:], axis=1)):
        good = np.argsort(worst[:, s], kind="stable")[:MOST_MIXED]
        good = good[: max(1, np.isfinite(worst[good, s]).sum())]
        a, b, share = _best_mix(np.ascontiguousarray(own[good][:, own[good].argmax(axis=1)]))
        if 0 < share < 1:
            mixed.append((1 - share) * locations[good[a], :2] + share * locations[good[b], :2])
    if mixed:
        between = space.snap(np.array(mixed))
        locations = np.vstack([locations, between])
        worst = np.vstack([worst, _worst(costs, between, costs.at(between), firsts, sites)])
    own_rows = np.arange(len(sites))
    worst[own_rows, own_rows] *= 1 - LEAST_GAIN
    return np.asarray(locations[worst.argmin(axis=0)])


def _worst(costs: Costs, locations: Floats, table: Floats, firsts: Ints, sites: Floats) -> Floats:
    """For each location, the worst cost of each site's communities. A site stays on its own candidate."""
    worst: Floats = np.maximum.reduceat(table, firsts, axis=1)
    groups, own = costs.space.candidates(locations), costs.space.candidates(sites)
    if groups is not None and own is not None:
        worst[groups[:, None] != own] = np.inf
    return worst


@kernel
def _best_mix(table: Floats) -> tuple[int, int, float]:
    """The two rows, and the second's share, whose mix has the least maximum. Row k's is in column k."""
    first, second, share, least = 0, 0, 0.0, table[0, 0]
    for a in range(len(table)):
        for b in range(a):
            lead_a, lead_b = table[a, a] - table[a, b], table[b, b] - table[b, a]
            if lead_a + lead_b > 0:
                part, worst = lead_a / (lead_a + lead_b), 0.0
                for i in range(len(table)):
                    worst = max(worst, (1 - part) * table[a, i] + part * table[b, i])
                if worst < least:
                    first, second, share, least = a, b, part, worst
    return first, second, share
