"""The search: improve plans on a table of locations, shake the best, and polish it for the whole demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.judge.transport import check_size
from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.capacitated.market import NO_GROUP, Market, Outcome, Table, spread_market
from frontier.solver.capacitated.moves import centred, polished
from frontier.solver.capacitated.swaps import swapped
from frontier.solver.job import Job
from frontier.solver.p_center import cover
from frontier.solver.pattern_search import extent
from frontier.solver.spaces.space import Space

LOCATIONS_PER_SITE, CLUSTERS_PER_SITE = 8, 12
CLUSTERS_WITH_LIMIT = 2_000  # a cluster hides its farthest community
FIRST_REACH = 0.15  # of the distance between sites
PRECISION = 1e-5  # of the extent
PROMISING = 0.15  # of one site's cost: a shaken plan so near to the best gets swaps
USUAL_PAIRS, FEWEST_SHAKES = 400_000, 0.1  # a larger table gets fewer shakes, down to this share
MARGINS = (-TRIP_TOLERANCE / 2, 1e-4)  # of the trip limit: the second is for a judge who measures otherwise

Choice = tuple[Ints, Outcome]


@dataclass(frozen=True)
class Schedule:
    """A table of about so many `locations` for at most so many `clusters`, and so many `shakes` of the best
    plan."""

    locations: int
    clusters: int
    shakes: int


COLD = {
    "quick": Schedule(300, 250, 15),
    "normal": Schedule(500, 400, 80),
    "thorough": Schedule(1500, 1500, 600),
}
WARM = {"quick": 2, "normal": 6, "thorough": 60}


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    problem, schedule = space.problem, COLD[effort]
    check_size(len(problem.demand), job.p + len(problem.existing))
    if job.kind == "warm":
        schedule = replace(schedule, shakes=WARM[effort])
    elif job.kind != "cold" and job.starts:
        schedule = replace(schedule, shakes=0)
    market, table = first_market(space, job.p, schedule)
    starts = [space.snap(start) for start in job.starts if len(start)]
    best = _searched(market, table, job.p, starts, schedule.shakes, rng)
    if best.is_fined:
        starts = [best.sites.locations, cover(space, job, effort, rng)]
        best = _searched(market, table, job.p, starts, max(schedule.shakes, COLD["quick"].shakes), rng)
    if not best.is_fined and _passes(best, space):
        return best.sites.locations
    if not best.is_fined:
        strict = replace(market.on_whole_demand, limit=problem.objective.max_trip * (1 - MARGINS[1]))
        best = finished(strict, [best.sites.locations])
        if _passes(best, space):
            return best.sites.locations
    raise no_plan(problem, job.p, space.D, proved=False)


def first_market(space: Space, p: int, schedule: Schedule) -> tuple[Market, Table]:
    """The market and table that jobs at one setback share. They grow for many sites, by shared steps."""
    rounded_up, limit = 2 ** math.ceil(math.log2(p)), space.problem.objective.max_trip
    locations = max(schedule.locations, LOCATIONS_PER_SITE * rounded_up)
    clusters = max(
        schedule.clusters, CLUSTERS_PER_SITE * rounded_up, CLUSTERS_WITH_LIMIT * math.isfinite(limit)
    )
    return spread_market(space, locations, clusters, limit * (1 - MARGINS[0]))


def finished(market: Market, plans: Sequence[Floats]) -> Outcome:
    """The best of these plans for the whole demand, polished."""
    whole, size = market.on_whole_demand, extent(market.space.problem)
    best = min((whole.outcome(whole.table(sites)) for sites in plans), key=lambda outcome: outcome.rank)
    return polished(whole, best, FIRST_REACH * size / math.sqrt(len(best.sites)), PRECISION * size)


def _passes(outcome: Outcome, space: Space) -> bool:
    """Whether the judge, who may shift a site by a hair, finds the trip limit kept."""
    limit = space.problem.objective.max_trip
    return math.isinf(limit) or math.isfinite(space.plan(outcome.sites.locations).longest_trip)


def _searched(
    market: Market, table: Table, p: int, starts: list[Floats], shakes: int, rng: Generator
) -> Outcome:
    """The result is no worse than any start of p sites or fewer."""
    spread, given = len(table), []
    if starts:
        table = table.joined(market.table(np.vstack(starts)))
        given = np.split(np.arange(spread, len(table)), np.cumsum([len(start) for start in starts])[:-1])
    fitted = [_fitted(market, table, rows, p, rng) for rows in given or [np.empty(0, np.int64)]]
    best = _descended(
        market, table, min((centred(market, table, rows, None) for rows in fitted), key=_rank), rng
    )
    for _ in range(round(shakes * min(1.0, max(USUAL_PAIRS / table.costs.size, FEWEST_SHAKES)))):
        shaken = centred(market, table, _shaken(market, table, best, rng), best[1].flows.prices)
        is_new = abs(shaken[1].flows.cost - best[1].flows.cost) > 1e-9 * best[1].flows.cost
        if is_new and shaken[1].flows.cost < best[1].flows.cost * (1 + PROMISING / p):
            best = min(best, _descended(market, table, shaken, rng), key=_rank)
    return finished(market, [table.locations[rows] for rows in (best[0], *fitted)])


def _rank(choice: Choice) -> tuple[bool, float]:
    return choice[1].rank


def _descended(market: Market, table: Table, choice: Choice, rng: Generator) -> Choice:
    chosen, outcome = choice
    moved = swapped(market, table, chosen, outcome, rng.permutation(len(table)))
    if np.array_equal(moved, chosen):
        return choice
    return min(choice, centred(market, table, moved, outcome.flows.prices), key=_rank)


def _fitted(market: Market, table: Table, rows: Ints, p: int, rng: Generator) -> Ints:
    """Exactly p rows in different groups: these, without the least used, or with more where trips are
    long."""
    groups = table.groups[rows]
    rows = rows[(groups == NO_GROUP) | np.isin(np.arange(len(rows)), np.unique(groups, return_index=True)[1])]
    if len(rows) > p:
        flows = market.outcome(table.take(rows)).flows
        loads = np.bincount(flows.facility, flows.amount, len(rows))[: len(rows)]
        return np.asarray(rows[np.argsort(-loads, kind="stable")[:p]])
    paid = market.facilities(table.take(rows))[0].min(axis=0, initial=market.fine)
    while len(rows) < p:
        rows = np.append(rows, _wanted(market, table, rows, paid, rng))
        paid = np.minimum(paid, table.costs[rows[-1]])
    return rows


def _shaken(market: Market, table: Table, choice: Choice, rng: Generator) -> Ints:
    """The rows with a few sites moved to where communities pay much."""
    rows, outcome = choice[0].copy(), choice[1]
    costs = market.facilities(outcome.sites)[0]
    paid = (costs + outcome.flows.prices[:-1, None]).min(axis=0)
    for site in rng.choice(len(rows), min(len(rows), int(rng.integers(1, 4))), replace=False):
        rows[site] = _wanted(market, table, np.delete(rows, site), paid, rng)
    return rows


def _wanted(market: Market, table: Table, rows: Ints, paid: Floats, rng: Generator) -> int:
    """The free location nearest to a community that is drawn in proportion to what it pays."""
    bills = np.cumsum(market.demand.weights * paid)
    community = min(int(np.searchsorted(bills, rng.random() * bills[-1])), len(bills) - 1)
    costs = table.costs[:, community]
    if table.groups[0] != NO_GROUP:
        costs = np.where(np.isin(table.groups, table.groups[rows]), np.inf, costs)
    return int(costs.argmin())
