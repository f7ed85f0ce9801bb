"""The first plan of a search: the best of the job's starts, cut or made up to p sites."""

import numpy as np

from frontier.model.arrays import Floats
from frontier.solver.p_center.costs import Costs
from frontier.solver.p_center.pool import Pool

Starts = tuple[Floats, ...]


def first_sites(pool: Pool, starts: Starts, p: int) -> Floats:
    """p locations in different groups. The pool must have that many groups."""
    plans = [pool.whole.space.snap(start) for start in starts if len(start)] or [pool.locations[:0]]
    return min((made_up(pool, _cut(pool.costs, plan, p), p) for plan in plans), key=pool.whole.worst)


def made_up(pool: Pool, sites: Floats, p: int) -> Floats:
    """The sites, with more from the pool until they are p: each the best for whoever is served worst."""
    if len(sites) == p:
        return sites
    space, added = pool.whole.space, []
    groups, wanting = space.candidates(pool.locations), pool.costs.served(sites)[1].copy()
    taken = space.candidates(sites)
    free = np.ones(len(pool.locations), bool) if groups is None or taken is None else ~np.isin(groups, taken)
    for _ in range(p - len(sites)):
        worst, rows = wanting.argmax(), np.flatnonzero(free)
        added.append(rows[pool.table[rows, worst].argmin()])
        wanting = np.minimum(wanting, pool.table[added[-1]])
        wanting[worst] = -1.0  # no further site can do better for it
        if groups is not None:
            free &= groups != groups[added[-1]]
    return np.vstack([sites, pool.locations[added]])


def _cut(costs: Costs, sites: Floats, p: int) -> Floats:
    """At most p of the sites, one to a group. Those go first whose communities lose least."""
    groups = costs.space.candidates(sites)
    if groups is not None:
        sites = sites[np.sort(np.unique(groups, return_index=True)[1])]
    if len(sites) <= p:
        return sites
    table = np.minimum(costs.at(sites), costs.caps)
    while len(sites) > p:
        losses = np.zeros(len(sites))
        np.maximum.at(losses, table.argmin(axis=0), np.partition(table, 1, axis=0)[1])
        keep = np.sort(np.argsort(losses, kind="stable")[(len(sites) - p + 3) // 4 :])
        sites, table = sites[keep], table[keep]
    return sites
