"""The default method: anneal on the demand or, when it is large, on its clusters first."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from frontier.land.free_boundary import allowed_land
from frontier.land.land import land_of
from frontier.land.locations import corners_near, nearest_on_land, spread_locations
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.clustering import cluster_centres
from frontier.solver.plane.anneal import Workspace, annealed, new_workspace, polished
from frontier.solver.plane.blocks import PointBlocks, point_blocks
from frontier.solver.plane.nearest import assign, new_assignment, travel_to

MOST_SCOUTED = 30  # with more sites, one cycle from scratch cannot catch up with a warm start
FEWEST_CLUSTERS, CLUSTERS_PER_SITE = 400, 20


@dataclass(frozen=True)
class Schedule:
    """How long to search. It counts rounds, never time, so that results repeat.

    A cycle cools over `rounds`, and `per_site` more for each site beyond the fourth, a rate that is reached
    over the first `ramp` of them. It starts from the best plan so far, except that the cycle numbered `scout`
    starts from random sites, lest a whole sweep share one local optimum. A run ends after `cycles`, after
    `patience` cycles in a row that find nothing better, or when the scout finds the same travel again. The
    first of the `runs` starts from the plans given. The demand is searched first in at most `clusters`,
    and at most its `share` of the points. With `spare_core` the scout runs beside the cycles before it, to
    the same result.
    """

    rounds: int = 0
    per_site: int = 0
    ramp: int = 1
    cycles: int = 1
    patience: int = 1
    scout: int | None = None
    runs: int = 1
    clusters: int = 1500
    share: float = 1.0
    spare_core: bool = False


COLD = {
    "quick": Schedule(20, 4, cycles=2, clusters=1000),
    "normal": Schedule(72, 4, cycles=9, patience=3, scout=1),
    "thorough": Schedule(400, 50, cycles=10, patience=3, runs=3, clusters=4000),
}
WARM = {
    "quick": Schedule(6, 2, clusters=1000),
    "normal": Schedule(12, 14, ramp=16, scout=0, share=0.4),
    "thorough": Schedule(150, 50, cycles=4, patience=2, scout=0, clusters=4000),
}
DESCENT = {effort: Schedule(clusters=warm.clusters) for effort, warm in WARM.items()}


def search(
    problem: Problem,
    p: int,
    setback: float,
    starts: Sequence[Floats],
    schedule: Schedule,
    rng: np.random.Generator,
    locations: Floats | None = None,
) -> Floats:
    """p allowed sites on the flat map. `starts` are plans for any p and setback, and may be empty."""
    land = land_of(problem)
    allowed = allowed_land(land, setback)
    whole, coarse = point_blocks(problem), _coarse(problem, p, schedule)
    if locations is None:
        locations = _usual_locations(problem, setback, p)
    starts = [adapted(problem, start, p, setback) for start in starts]
    work = new_workspace(coarse, allowed, locations, p)
    extra = max(0, p - 4)
    rounds = schedule.rounds + schedule.per_site * extra * min(extra, schedule.ramp) // schedule.ramp
    runs = []
    for run in range(schedule.runs):
        pool = starts if starts and run == 0 else [rng.choice(locations, p)]
        runs.append(_run(work, pool, rounds, schedule, rng))
    if len(coarse.x) == len(whole.x):
        return min(runs, key=lambda found: found[0])[1]
    pool = [sites for _, sites in runs]
    if starts:
        pool.append(min(starts, key=lambda sites: travel_to(whole, sites)))
    nearby = corners_near(land, setback, np.vstack(pool), len(locations) // 2)
    work = new_workspace(whole, allowed, np.vstack([locations, nearby]), p)
    return _run(work, pool, rounds * len(coarse.x) // len(whole.x), Schedule(), rng)[1]


def adapted(problem: Problem, sites: Floats, p: int, setback: float) -> Floats:
    """Exactly p allowed sites near these. Missing ones are copies, which the first swaps put to use."""
    land = land_of(problem)
    sites = nearest_on_land(land, setback, sites)
    if len(sites) == 0:
        sites = land.voronoi_points[:1].copy()
    while len(sites) > p:
        losses = _losses(_coarse(problem, p, Schedule()), sites)
        sites = np.delete(sites, losses.argmin(), axis=0)
    return np.resize(sites, (p, 2))


def completed(problem: Problem, sites: Floats, p: int, setback: float, rng: np.random.Generator) -> Floats:
    """Allowed sites polished where they are, and joined by others if they are fewer than p."""
    if len(sites) < p:
        return search(problem, p, setback, [sites], Schedule(), rng)
    allowed = allowed_land(land_of(problem), setback)
    return polished(new_workspace(point_blocks(problem), allowed, sites, p), sites)[1]


def _run(
    work: Workspace, starts: Sequence[Floats], rounds: int, schedule: Schedule, rng: np.random.Generator
) -> tuple[float, Floats]:
    scout = _scout(work, len(starts[0]), rounds, schedule, rng)
    travel, sites = min((annealed(work, start, 0, rng) for start in starts), key=lambda found: found[0])
    failures = 0
    for cycle in range(schedule.cycles if rounds else 0):
        if failures == schedule.patience or travel == 0:
            break
        afresh = scout if cycle == schedule.scout else None
        found_travel, found_sites = afresh() if afresh else annealed(work, sites, rounds, rng)
        confirmed = afresh is not None and abs(found_travel - travel) <= 1e-6 * travel
        improved = found_travel < travel * (1 - 1e-6)
        failures = 0 if improved else failures + 1
        if found_travel < travel:
            travel, sites = found_travel, found_sites
        if confirmed:
            break
    return polished(work, sites)


def _scout(
    work: Workspace, p: int, rounds: int, schedule: Schedule, rng: np.random.Generator
) -> Callable[[], tuple[float, Floats]] | None:
    """What gives the result of a cycle from random sites, if the schedule has one."""
    if schedule.scout is None or p > MOST_SCOUTED:
        return None
    locations = work.swaps.locations
    own = new_workspace(work.demand, work.land, locations, p) if schedule.scout else work
    cycle = partial(annealed, own, rng.choice(locations, p), rounds, rng.spawn(1)[0])
    if own is work or not schedule.spare_core:
        return cycle
    helper = ThreadPoolExecutor(1, "frontier-scout")
    future = helper.submit(cycle)
    helper.shutdown(wait=False)
    return future.result


def _coarse(problem: Problem, p: int, schedule: Schedule) -> PointBlocks:
    most = min(schedule.clusters, int(schedule.share * len(point_blocks(problem).x)))
    return point_blocks(problem, max(most, FEWEST_CLUSTERS, CLUSTERS_PER_SITE * p))


def _usual_locations(problem: Problem, setback: float, p: int) -> Floats:
    most = max(200, 6 * p)

    def build() -> Floats:
        anchors = cluster_centres(problem, most).xy
        return spread_locations(land_of(problem), setback, anchors, 3 * most if setback else most // 4)

    return memoize(("locations", problem.digest, setback, most), build)


def _losses(demand: PointBlocks, sites: Floats) -> Floats:
    """The travel that closing each site would add."""
    assignment = new_assignment(demand, len(sites))
    assign(demand, sites, assignment)
    extra = demand.weight * (assignment.second - assignment.first)
    return np.bincount(assignment.site, extra, len(sites) + 1)[:-1].astype(np.float64)
