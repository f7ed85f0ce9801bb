"""A bound for every plan: tune offers on a table, test them on cells, and add what they missed."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.model.arrays import Floats
from frontier.model.errors import LimitsError
from frontier.solver.capacitated.market import Market, Table
from frontier.solver.capacitated.offers import Offers, proved
from frontier.solver.capacitated.relaxation import tuned
from frontier.solver.capacitated.searching import Schedule, first_market, search
from frontier.solver.job import Job
from frontier.solver.rigour import LOOSENESS, PATIENCE, PROGRESS, Rigour
from frontier.solver.spaces.space import Space

FIRST_BLURS, LEAST_BLUR = (0.3, 0.08, 0.02), 0.002


RIGOUR = {
    "quick": Rigour(gap=5e-3, rounds=3, steps=20, cells=500, locations=300, clusters=1500),
    "normal": Rigour(gap=1e-3, rounds=8, steps=30, cells=2000, locations=500, clusters=3000),
    "thorough": Rigour(gap=1e-4, rounds=20, steps=120, cells=8000, locations=1500, clusters=8000),
}


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the travel of every plan, and the best p locations met on the way."""
    rigour = RIGOUR[effort]
    market, table = first_market(space, job.p, Schedule(rigour.locations, rigour.clusters, shakes=0))
    try:
        sites = search(space, job, effort, rng)
    except LimitsError as error:
        if error.proved or not _leaves_some_unserved(market, table, job.p, rigour):
            raise
        raise no_plan(space.problem, job.p, space.D, proved=True) from None
    whole = market.on_whole_demand
    outcome = whole.outcome(whole.table(sites))
    plan, cost = market.table(sites), outcome.flows.cost
    if cost == 0:
        return 0.0, sites
    costs, prices = market.facilities(plan)[0], outcome.flows.prices[:-1, None]
    paid = np.minimum(costs + np.where(prices < market.fine / 2, prices, 0.0), market.fine).min(axis=0)
    first = Offers(market, np.where(paid < market.fine, paid, 0.0), counts_travel=True)
    return _climbed(first, table.joined(plan), job.p, cost, job.enough, rigour), sites


def _leaves_some_unserved(market: Market, table: Table, p: int, rigour: Rigour) -> bool:
    """With allowed trips free and a cost of 1 for weight that is left out, a bound above 0 proves it."""
    first = Offers(market, np.full(len(market.demand), 0.5), counts_travel=False)
    hoped = market.space.problem.total_weight / (100 * p)
    return _climbed(first, table, p, hoped, 0.0, replace(rigour, gap=0.0)) > 0


def _climbed(offers: Offers, table: Table, p: int, cost: float, enough: float, rigour: Rigour) -> float:
    """The best bound from rounds of tuning and testing, which end near the `cost` or above `enough`."""
    market, best, failures = offers.market, -np.inf, 0
    existing = offers.counted(market.existing[0]), market.existing[1]
    blurs: tuple[float, ...] = FIRST_BLURS
    for _ in range(rigour.rounds):
        counted = replace(table, costs=offers.counted(table.costs))
        relaxation = tuned(counted, existing, market.demand.weights, offers.amounts, p, blurs, rigour.steps)
        offers = replace(offers, amounts=relaxation.offers)
        hoped, level = offers.on_table(counted, p)
        tolerance = LOOSENESS * max(cost - hoped, 2 * rigour.gap * cost) / p
        reached, met = proved(offers, level, tolerance, p, rigour.cells)
        failures = 0 if reached - PROGRESS * (cost - reached) > best else failures + 1
        best = max(best, reached)
        if best > enough or best * (1 + rigour.gap) >= cost or failures == PATIENCE:
            break
        is_missing_locations = hoped - reached > max(cost - hoped, rigour.gap * cost)
        blurs = (blurs[-1] if is_missing_locations else max(blurs[-1] / 3, LEAST_BLUR),)
        if len(met):
            room = max(rigour.locations, 8 * p)
            kept = np.argsort(-relaxation.shares, kind="stable")[: room if table.groups[0] < 0 else None]
            table = table.take(kept).joined(market.table(met[-room:]))
    return max(float(best), 0.0)
