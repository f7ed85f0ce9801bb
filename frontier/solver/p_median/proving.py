"""A bound for every plan: tune offers on a table, test them on cells, and add what they missed."""

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.branch_and_bound import best_gains
from frontier.solver.demand import whole_demand
from frontier.solver.job import Job
from frontier.solver.p_median.choosing import Annealing, best_choice, core_of
from frontier.solver.p_median.offers import proved
from frontier.solver.p_median.relaxation import Relaxation, relaxed, retuned, table_bound
from frontier.solver.p_median.searching import finished, first_table, search, serves_all, with_plans
from frontier.solver.p_median.table import Table, Tariff, widened
from frontier.solver.rigour import LOOSENESS, PATIENCE, PROGRESS, Rigour
from frontier.solver.spaces.space import Space

NEW_SHARE = 0.02  # of a site, with which a location joins the table
MOST_FLOORS = 50_000_000  # of cells split at one depth, times communities


RIGOUR = {
    "quick": Rigour(gap=3e-3, rounds=4, steps=80, cells=1000, locations=500, clusters=3000),
    "normal": Rigour(gap=4e-4, rounds=10, steps=200, cells=4000, locations=1000, clusters=6000),
    "thorough": Rigour(gap=5e-5, rounds=24, steps=500, cells=12_000, locations=3000, clusters=10_000),
}


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the travel of every plan, and the best p locations met on the way."""
    p, rigour, weight = job.p, RIGOUR[effort], space.problem.total_weight
    sites = search(space, job, effort, rng)
    tariff, table = first_table(space, p, rigour.locations, rigour.clusters)
    cost = tariff.on_whole_demand.cost(sites)
    if cost == 0:
        return 0.0, sites
    table = with_plans(table, tariff, [sites])[0]
    relaxation = relaxed(table, tariff, p, rigour.steps)
    most = max(1, min(rigour.cells, MOST_FLOORS // len(whole_demand(space.problem))))
    best, failures = 0.0, 0
    for _ in range(rigour.rounds):
        hoped = min(table_bound(table, relaxation, p), cost)
        tolerance = LOOSENESS * max(cost - hoped, 2 * rigour.gap * cost) / p
        level = float(best_gains(relaxation.gains, table.groups, p)[0])
        reached, met = proved(tariff, _for_whole_demand(tariff, relaxation.offers), level, tolerance, p, most)
        failures = 0 if reached > best + PROGRESS * (cost - best) else failures + 1
        best = max(best, reached)
        if best * weight > job.enough or best * (1 + rigour.gap) >= cost or failures == PATIENCE:
            break
        table, relaxation = _tuned_with(met, table, tariff, relaxation, p, rigour)
    if best * (1 + rigour.gap) < cost and best * weight <= job.enough:
        found = table.locations[best_choice(table, relaxation, [], p, Annealing(4, 60), rng)]
        better = finished(tariff, [sites, found])
        sites = better if serves_all(tariff, better) else sites
    return best * weight, sites


def _tuned_with(
    locations: Floats, table: Table, tariff: Tariff, relaxation: Relaxation, p: int, rigour: Rigour
) -> tuple[Table, Relaxation]:
    """The table with these locations for its least gainful ones, and its relaxation."""
    shares = relaxation.shares
    if len(locations):
        room = max(rigour.locations, 12 * p)
        gainful = np.argsort(-relaxation.gains, kind="stable")[: 2 * room]
        kept, fresh = np.union1d(gainful, core_of(table, relaxation, p)), locations[-room:]
        table = widened(table.take(kept), tariff, fresh)
        shares = np.concatenate([shares[kept], np.full(len(fresh), NEW_SHARE)])
    return table, retuned(table, relaxation.offers, shares, p, rigour.steps)


def _for_whole_demand(tariff: Tariff, offers: Floats) -> Floats:
    """Each community offers as much for its weight as its representative, which alone offers over the
    limit."""
    whole = tariff.on_whole_demand
    if tariff.demand.clusters is None:
        return offers
    reaches = np.minimum(offers / tariff.weights, tariff.limit)
    shared = whole.weights * reaches[tariff.demand.clusters]
    shared[np.searchsorted(whole.demand.communities, tariff.demand.communities)] += (
        offers - tariff.weights * reaches
    )
    return shared
