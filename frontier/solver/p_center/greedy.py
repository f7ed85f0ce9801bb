"""The first plan of a p-center search, by farthest-first traversal (Gonzalez, 1985).

While there are fewer than p sites, add the best location for the community that is served worst. From a start
with more, drop those whose loss raises the worst cost least.
"""

import numpy as np

from frontier.model.arrays import Floats
from frontier.solver.conflicts import conflicts_among
from frontier.solver.p_center.costs import MinimaxCosts
from frontier.solver.p_center.pool import LocationPool
from frontier.solver.packing import packed_sites
from frontier.solver.spaces.space import Space

Starts = tuple[Floats, ...]


def first_sites(pool: LocationPool, starts: Starts, p: int) -> Floats:
    """The best of the starts, with p sites and no conflict. Raises LimitsError if p are not found to fit."""
    space = pool.whole.space
    snapped = [space.snap(start) for start in starts if len(start)] or [pool.locations[:0]]
    plans = [complete(pool, _drop_sites(pool.costs, sites, p), p) for sites in snapped]
    plans = [sites for sites in plans if len(sites) == p]
    return min(plans, key=pool.whole.worst) if plans else packed_sites(space, p)


def complete(pool: LocationPool, sites: Floats, p: int) -> Floats:
    """The sites that do not conflict, and more from the pool until they are p or no location is free."""
    space, sites = pool.whole.space, _without_conflicts(pool.whole.space, sites)
    if len(sites) == p:
        return sites
    conflicts, first = conflicts_among(space, np.vstack([pool.locations, sites])), len(pool.locations)
    is_blocked = conflicts.blocked_by(first + np.arange(len(sites)))[:first]
    least_costs = pool.costs.assign(sites)[1].copy()
    added: list[int] = []
    while len(sites) + len(added) < p and not is_blocked.all():
        worst, free = least_costs.argmax(), np.flatnonzero(~is_blocked)
        added.append(free[pool.matrix[free, worst].argmin()])
        least_costs = np.minimum(least_costs, pool.matrix[added[-1]])
        least_costs[worst] = -1.0  # no further site can do better for it
        is_blocked |= conflicts.blocked_by(np.array(added[-1:]))[:first]
    return np.vstack([sites, pool.locations[added]])


def _without_conflicts(space: Space, sites: Floats) -> Floats:
    return sites[conflicts_among(space, sites).independent(np.arange(len(sites)), len(sites))]


def _drop_sites(costs: MinimaxCosts, sites: Floats, p: int) -> Floats:
    sites = _without_conflicts(costs.space, sites)
    if len(sites) <= p:
        return sites
    matrix = np.minimum(costs.at(sites), costs.existing_costs)
    while len(sites) > p:
        losses = np.zeros(len(sites))
        np.maximum.at(losses, matrix.argmin(axis=0), np.partition(matrix, 1, axis=0)[1])
        keep = np.sort(np.argsort(losses, kind="stable")[(len(sites) - p + 3) // 4 :])
        sites, matrix = sites[keep], matrix[keep]
    return sites
