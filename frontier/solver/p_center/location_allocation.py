"""Alternate location-allocation for the p-center problem (Drezner, 1984).

Assign each community to its nearest site, and move each site towards the 1-center of its own communities,
    argmin_x max_i cost(i, x),
by a pattern search with shrinking steps.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.conflicts import conflicts_among
from frontier.solver.p_center.costs import MinimaxCosts
from frontier.solver.pattern_search import extent, pattern_search
from frontier.solver.spaces.space import Space, separation

StepRange = tuple[float, float]  # the first and the last, as shares of the extent

ROUGH, PROBE, FINE, EXACT = (1.0, 4e-4), (2e-6, 2e-6), (4e-4, 1e-6), (1.0, 1e-8)
FIRST_STEP = 0.1  # of the distance between sites
SITES_AT_ONCE = 8
MOST_MIXED = 16  # of the best locations around a site
LEAST_GAIN = 1e-12


def recentre(costs: MinimaxCosts, sites: Floats, step_range: StepRange) -> Floats:
    """The sites after moves of shrinking length. No move raises the worst cost."""
    size = extent(costs.space.problem)
    first_step = FIRST_STEP * size / math.sqrt(len(sites))

    def improve(sites: Floats, step: float) -> Floats:
        nearest, assigned_costs = costs.assign(sites)
        # The short steps that are left cannot make a site matter that is far from being the worst.
        critical = np.unique(
            nearest[assigned_costs >= assigned_costs.max() * max(1 - 4 * step / first_step, 1e-9)]
        )
        critical, sites = critical[critical >= 0], sites.copy()
        for first in range(0, len(critical), SITES_AT_ONCE):
            some = critical[first : first + SITES_AT_ONCE]
            rows = np.flatnonzero(np.isin(nearest, some))
            options, worst = _options(
                costs.take(rows), sites[some], np.searchsorted(some, nearest[rows]), step
            )
            _move(costs.space, sites, some, options, worst)
        return sites

    return pattern_search(
        costs.space, sites, improve, min(first_step, step_range[0] * size), step_range[1] * size
    )


def _move(space: Space, sites: Floats, movers: Ints, options: Floats, worst: Floats) -> None:
    """Give each of the `movers` in turn the option at which its `worst` cost is least, if that is free."""
    if separation(space.problem) == 0:
        sites[movers] = options[worst.argmin(axis=0)]
        return
    conflicts = conflicts_among(space, np.vstack([options, sites]))
    held = len(options) + np.arange(len(sites))
    for column, site in enumerate(movers):
        is_blocked = conflicts.blocked_by(np.delete(held, site))[: len(options)]
        is_blocked[column] = False  # where it stands
        held[site] = np.where(is_blocked, np.inf, worst[:, column]).argmin()
    sites[movers] = options[held[movers]]


def _options(costs: MinimaxCosts, sites: Floats, nearest: Ints, step: float) -> tuple[Floats, Floats]:
    """The sites, locations nearby and between two of those, and the worst cost of each site's communities.

    Where two communities pull opposite ways, the way down is a valley too narrow for the nearby locations to
    hit.
    """
    space, order = costs.space, np.argsort(nearest, kind="stable")
    costs, firsts = costs.take(order), np.searchsorted(nearest[order], np.arange(len(sites)))
    locations = np.vstack([sites, space.neighbours(sites, step)])
    matrix = costs.at(locations)
    worst = _worst(costs, locations, matrix, firsts, sites)
    mixed = []
    for s, own in enumerate(np.split(matrix, firsts[1:], axis=1)):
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
    return locations, worst


def _worst(costs: MinimaxCosts, locations: Floats, matrix: Floats, firsts: Ints, sites: Floats) -> Floats:
    """For each location, the worst cost of each site's communities. A site stays on its own candidate."""
    worst: Floats = np.maximum.reduceat(matrix, firsts, axis=1)
    groups, own = costs.space.candidates(locations), costs.space.candidates(sites)
    if groups is not None and own is not None:
        worst[groups[:, None] != own] = np.inf
    return worst


@kernel
def _best_mix(matrix: Floats) -> tuple[int, int, float]:
    """The two rows, and the second's share, whose mix has the least maximum. Row k's is in column k."""
    first, second, share, least = 0, 0, 0.0, matrix[0, 0]
    for a in range(len(matrix)):
        for b in range(a):
            lead_a, lead_b = matrix[a, a] - matrix[a, b], matrix[b, b] - matrix[b, a]
            if lead_a + lead_b > 0:
                part, worst = lead_a / (lead_a + lead_b), 0.0
                for i in range(len(matrix)):
                    worst = max(worst, (1 - part) * matrix[a, i] + part * matrix[b, i])
                if worst < least:
                    first, second, share, least = a, b, part, worst
    return first, second, share
