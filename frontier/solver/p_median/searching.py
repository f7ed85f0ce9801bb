"""The search: choose among locations spread over the space, look closer where it matters, and polish."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.chunks import MOST_CANDIDATES
from frontier.solver.job import Job
from frontier.solver.p_center import cover
from frontier.solver.p_median.choosing import Annealing, best_choice, core_of, fitted
from frontier.solver.p_median.moves import polished
from frontier.solver.p_median.relaxation import relaxed
from frontier.solver.p_median.swaps import descended
from frontier.solver.p_median.table import Table, Tariff, spread_table, widened
from frontier.solver.pattern_search import PRECISION, extent
from frontier.solver.spaces.space import Space

LOCATIONS_PER_SITE, CLUSTERS_PER_SITE = 12, 20
FIRST_REACH = 0.1  # of the distance between sites
NO_ANNEALING = Annealing(0, 0)
ZOOM, HOPEFUL_PER_SITE = 3.0, 2
LARGE_DEMAND = 20_000
ROUGH_PRECISION = 1e-4  # of the extent: enough to compare plans, and for demand so large that cost is smooth


@dataclass(frozen=True)
class Schedule:
    """How long to search. It counts rounds, never time, so that results repeat.

    The table has about so many `locations`, for at most so many `clusters`. Its relaxation takes so many
    `steps`, and with none the starts only descend. Each of the `zooms` chooses again, among locations closer
    to the best.
    """

    locations: int
    clusters: int
    steps: int = 0
    annealing: Annealing = NO_ANNEALING
    zooms: int = 0


COLD = {
    "quick": Schedule(500, 1000, 40, Annealing(2, 40)),
    "normal": Schedule(1000, 1500, 100, Annealing(10, 60), zooms=2),
    "thorough": Schedule(3000, 4000, 300, Annealing(60, 100), zooms=3),
}
WARM = {
    "quick": Schedule(500, 1000, 20),
    "normal": Schedule(1000, 1500, 40, Annealing(1, 40)),
    "thorough": Schedule(3000, 4000, 100, Annealing(8, 60), zooms=1),
}


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    schedule = (COLD if job.kind == "cold" else WARM)[effort]
    starts = [space.snap(start) for start in job.starts if len(start)]
    if starts and job.kind in ("descent", "proof"):
        schedule = Schedule(schedule.locations, schedule.clusters)
    tariff, table = first_table(space, job.p, schedule.locations, schedule.clusters)
    sites = _searched(tariff, table, job.p, starts, schedule, rng)
    if serves_all(tariff, sites):
        return sites
    covering = cover(space, replace(job, starts=(*job.starts, sites[:, :2].copy())), effort, rng)
    sites = _searched(tariff, table, job.p, [covering], schedule, rng)
    return sites if serves_all(tariff, sites) else covering


def serves_all(tariff: Tariff, sites: Floats) -> bool:
    """Whether every community with weight can make its trip, and within the limit as the judge measures."""
    space, limit = tariff.space, tariff.space.problem.objective.max_trip
    if math.isinf(replace(tariff.on_whole_demand, penalty=math.inf).cost(sites)):
        return False
    return math.isinf(limit) or space.plan(sites).longest_trip <= limit * (1 + TRIP_TOLERANCE)


def first_table(space: Space, p: int, locations: int, clusters: int) -> tuple[Tariff, Table]:
    """The table that jobs at one setback share. It grows for many sites, by steps that they share too."""
    rounded_up = 2 ** math.ceil(math.log2(p))
    locations, clusters = (
        max(locations, LOCATIONS_PER_SITE * rounded_up),
        max(clusters, CLUSTERS_PER_SITE * rounded_up),
    )
    limit = space.problem.objective.max_trip * (1 + TRIP_TOLERANCE / 2)  # the other half is for rounding
    tariff, table = spread_table(space, locations, clusters, limit)
    if len(table) < p and not table.is_shortlist:
        table = widened(table, tariff, np.resize(table.locations, (p - len(table), table.locations.shape[1])))
    return tariff, table


def first_reach(space: Space, p: int) -> float:
    """How far a site that was chosen from the table may be from its best place."""
    return FIRST_REACH * extent(space.problem) / math.sqrt(p)


def with_plans(table: Table, tariff: Tariff, plans: Sequence[Floats]) -> tuple[Table, list[Ints]]:
    """A table that has the locations of these plans, and the columns of each."""
    if not plans:
        return table, []
    locations, ends = np.vstack(plans), np.cumsum([len(plan) for plan in plans])[:-1]
    if tariff.space.is_finite:
        apart, columns = KDTree(table.locations).query(locations)
        if not apart.any():
            return table, np.split(columns, ends)
    return widened(table, tariff, locations), np.split(len(table) + np.arange(len(locations)), ends)


def finished(tariff: Tariff, plans: Sequence[Floats]) -> Floats:
    """The best of these plans for the whole demand, polished."""
    space, size = tariff.space, extent(tariff.space.problem)
    whole = tariff.on_whole_demand
    sites = plans[0] if len(plans) == 1 else min(plans, key=whole.cost)
    precision = PRECISION if len(whole.demand) < LARGE_DEMAND else ROUGH_PRECISION
    return polished(whole, sites, first_reach(space, len(sites)), precision * size)


def _searched(
    tariff: Tariff, table: Table, p: int, starts: Sequence[Floats], schedule: Schedule, rng: Generator
) -> Floats:
    table, given = with_plans(table, tariff, starts)
    given = [fitted(table, columns, p) for columns in given]
    if schedule.steps == 0:
        sites = table.locations[min((descended(table, columns) for columns in given), key=table.cost)]
    else:
        sites = _chosen(tariff, table, p, given, schedule, rng)
    if tariff.space.is_finite and tariff.demand.clusters is None and len(table) < MOST_CANDIDATES:
        return sites
    return finished(tariff, [sites, *(table.locations[columns] for columns in given)])


def _chosen(
    tariff: Tariff, table: Table, p: int, starts: list[Ints], schedule: Schedule, rng: Generator
) -> Floats:
    space, reach = tariff.space, first_reach(tariff.space, p)
    relaxation = relaxed(table, tariff, p, schedule.steps)
    sites = table.locations[best_choice(table, relaxation, starts, p, schedule.annealing, rng)]
    for _ in range(0 if space.is_finite else schedule.zooms):
        sites = polished(tariff, sites, reach, ROUGH_PRECISION * extent(space.problem))
        hopeful = np.argsort(-relaxation.shares, kind="stable")[: HOPEFUL_PER_SITE * p]
        closer = space.neighbours(np.vstack([sites, table.locations[hopeful]]), reach)
        closer = closer[rng.permutation(len(closer))[: max(schedule.locations, LOCATIONS_PER_SITE * p)]]
        table = widened(table.take(core_of(table, relaxation, p)), tariff, np.vstack([closer, sites]))
        relaxation = relaxed(table, tariff, p, schedule.steps)
        latest = np.arange(len(table) - p, len(table))
        sites = table.locations[best_choice(table, relaxation, [latest], p, schedule.annealing, rng)]
        reach /= ZOOM
    return sites
