"""A Lagrangian heuristic for the p-median problem on any space.

1. Solve the linear relaxation on a sample of the locations, and round it.
2. Refine the sample around the sites and the most open locations, and do so again.
3. Relocate the sites for the whole demand.

If the plan still breaks the trip limit, the search begins again from a set cover.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats, Ints
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.costs import (
    MOST_CANDIDATES,
    AssignmentCosts,
    CostMatrix,
    exact_costs,
    penalised,
    sampled_matrix,
    with_plans,
)
from frontier.solver.job import Job
from frontier.solver.lagrangian import gains_at
from frontier.solver.p_center import cover
from frontier.solver.p_median.interchange import interchange
from frontier.solver.p_median.primal_dual import solve_relaxation
from frontier.solver.p_median.relocation import relocate
from frontier.solver.p_median.rounding import Rounding, best_rounding, core_of, resized
from frontier.solver.packing import packed_sites
from frontier.solver.pattern_search import extent, site_spacing
from frontier.solver.spaces.space import Space

MOST_PAIRS = 40_000_000  # of a community and a location; a search holds 12 bytes for each
LOCATIONS_PER_SITE, CLUSTERS_PER_SITE = 12, 20
FIRST_RADIUS = 0.1  # of the distance between sites: how far a sampled site may be from its best place
ZOOM, MOST_OPEN_PER_SITE = 3.0, 2
FINER = 16  # times the priced locations: the sample that they are chosen from
LARGE_DEMAND = 20_000
PRECISION, ROUGH_PRECISION = 1e-6, 1e-4  # of the extent. The second is enough to compare plans.
NO_ROUNDING = Rounding(0, 0)


@dataclass(frozen=True)
class SearchParams:
    """The matrix has about so many `locations`, for at most so many `clusters`. Its relaxation takes so many
    `iterations`, and with none the starts only descend. The sample gets so many `refinements`, each with
    so many `priced` locations from anywhere."""

    locations: int
    clusters: int
    iterations: int = 0
    rounding: Rounding = NO_ROUNDING
    refinements: int = 0
    priced: int = 0


COLD = {
    "quick": SearchParams(500, 1000, 40, Rounding(2, 40)),
    "normal": SearchParams(1000, 1500, 100, Rounding(10, 60), refinements=2),
    "thorough": SearchParams(3000, 4000, 300, Rounding(60, 100), refinements=3),
}
WARM = {
    "quick": SearchParams(500, 1000, 20),
    "normal": SearchParams(1000, 1500, 40, Rounding(1, 40)),
    "thorough": SearchParams(3000, 4000, 100, Rounding(8, 60), refinements=1),
}


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    params = (COLD if job.kind == "cold" else WARM)[effort]
    if params.refinements and space.problem.travel.name == "rectilinear":
        params = _for_kinks(params)
    starts = [space.snap(start) for start in job.starts if len(start)]
    if starts and job.kind in ("descent", "proof"):
        params = SearchParams(params.locations, params.clusters)
    costs, matrix = first_matrix(space, job.p, params.locations, params.clusters)
    sites = _search_from(costs, matrix, job.p, starts, params, rng)
    if serves_all(space, sites):
        return sites
    covering = cover(space, replace(job, starts=(*job.starts, sites[:, :2].copy())), effort, rng)
    sites = _search_from(costs, matrix, job.p, [covering], params, rng)
    return sites if serves_all(space, sites) else covering


def relaxed_choice(costs: AssignmentCosts, locations: Floats, p: int) -> tuple[Floats, Floats]:
    """Up to p good sites among these locations alone, and the multipliers of their relaxation."""
    costs, matrix = penalised(costs, locations)
    params = COLD["normal"]
    relaxation = solve_relaxation(matrix, p, 2 * params.iterations, costs.penalty)
    chosen = best_rounding(matrix, relaxation, [], p, params.rounding, np.random.default_rng(0))
    return locations[chosen], relaxation.multipliers


def serves_all(space: Space, sites: Floats) -> bool:
    """Whether every community with weight can make its trip, and within the limit as the judge measures."""
    limit = space.problem.objective.max_trip
    if math.isinf(exact_costs(space).total(sites)):
        return False
    return math.isinf(limit) or space.plan(sites).longest_trip <= limit * (1 + TRIP_TOLERANCE)


def first_matrix(space: Space, p: int, locations: int, clusters: int) -> tuple[AssignmentCosts, CostMatrix]:
    """The matrix that jobs at one setback share. It grows by powers of two, so that several p share it."""
    size = 2 ** math.ceil(math.log2(p))
    clusters = MOST_PAIRS if space.is_finite else max(clusters, CLUSTERS_PER_SITE * size)
    costs, matrix = sampled_matrix(space, max(locations, LOCATIONS_PER_SITE * size), clusters, MOST_PAIRS)
    return costs, matrix if len(matrix) >= p else matrix.take(np.resize(np.arange(len(matrix)), p))


def finish(costs: AssignmentCosts, plans: Sequence[Floats]) -> Floats:
    """The best of these plans for the whole demand, relocated."""
    whole, problem = costs.on_whole_demand, costs.space.problem
    sites = plans[0] if len(plans) == 1 else min(plans, key=whole.total)
    precision = PRECISION if len(whole.demand) < LARGE_DEMAND else ROUGH_PRECISION
    return relocate(
        whole, sites, FIRST_RADIUS * site_spacing(problem, len(sites)), precision * extent(problem)
    )


def _for_kinks(params: SearchParams) -> SearchParams:
    """Rectilinear costs are least at kinks, so a coarse sample misjudges plans by more than they differ."""
    longer = replace(params, iterations=2 * params.iterations, refinements=params.refinements + 1)
    return replace(longer, locations=2 * params.locations, priced=params.locations)


def _search_from(
    costs: AssignmentCosts,
    matrix: CostMatrix,
    p: int,
    starts: Sequence[Floats],
    params: SearchParams,
    rng: Generator,
) -> Floats:
    space = costs.space
    matrix, given = with_plans(costs, matrix, starts)
    given = [plan for columns in given if len(plan := resized(matrix, columns, p)) == p]
    if not given and (starts or matrix.conflicts.least_chord2):
        matrix, given = with_plans(costs, matrix, [packed_sites(space, p)])
    if params.iterations == 0:
        sites = matrix.locations[min((interchange(matrix, columns) for columns in given), key=matrix.total)]
    else:
        sites = _round_and_refine(costs, matrix, p, given, params, rng)
    if space.is_finite and costs.demand.clusters is None and len(matrix) < MOST_CANDIDATES:
        return sites
    return finish(costs, [sites, *(matrix.locations[columns] for columns in given)])


def _round_and_refine(
    costs: AssignmentCosts,
    matrix: CostMatrix,
    p: int,
    starts: list[Ints],
    params: SearchParams,
    rng: Generator,
) -> Floats:
    space, radius = costs.space, FIRST_RADIUS * site_spacing(costs.space.problem, p)
    relaxation = solve_relaxation(matrix, p, params.iterations, costs.penalty)
    sites = matrix.locations[best_rounding(matrix, relaxation, starts, p, params.rounding, rng)]
    for _ in range(0 if space.is_finite else params.refinements):
        sites = relocate(costs, sites, radius, ROUGH_PRECISION * extent(space.problem))
        most_open = np.argsort(-relaxation.openings, kind="stable")[: MOST_OPEN_PER_SITE * p]
        closer = space.neighbours(np.vstack([sites, matrix.locations[most_open]]), radius)
        closer = closer[rng.permutation(len(closer))[: max(params.locations, LOCATIONS_PER_SITE * p)]]
        if params.priced:
            closer = np.vstack([closer, _gainful(costs, relaxation.multipliers, params.priced)])
        matrix = matrix.take(core_of(matrix, relaxation, p)).joined(costs.matrix(np.vstack([closer, sites])))
        relaxation = solve_relaxation(matrix, p, params.iterations, costs.penalty)
        latest = np.arange(len(matrix) - p, len(matrix))
        sites = matrix.locations[best_rounding(matrix, relaxation, [latest], p, params.rounding, rng)]
        radius /= ZOOM
    return sites


def _gainful(costs: AssignmentCosts, multipliers: Floats, count: int) -> Floats:
    """Pricing: so many locations that gain most, from a far finer sample."""
    finer = costs.space.sample(FINER * count)
    return finer[np.argsort(-gains_at(costs, multipliers, finer), kind="stable")[:count]]
