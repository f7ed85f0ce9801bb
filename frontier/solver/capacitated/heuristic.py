"""Iterated local search for the capacitated p-median problem on any space.

On a sample of the locations, each iteration moves a few sites of the best plan to where communities pay
most, and descends by location-allocation and then by interchange. The sites are last relocated for the whole
demand. If the plan breaks a limit, the search begins again from a set cover.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.judge.transport import check_size
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.allocation import Allocation, allocate, with_existing
from frontier.solver.capacitated.interchange import interchange
from frontier.solver.capacitated.relocation import alternate, relocate
from frontier.solver.costs import AssignmentCosts, CostMatrix, sampled_matrix, with_plans
from frontier.solver.job import Job
from frontier.solver.p_center import cover
from frontier.solver.packing import packed_sites
from frontier.solver.pattern_search import extent, site_spacing
from frontier.solver.spaces.space import Space

MOST_PAIRS = 16_000_000  # of a community and a location in a matrix
LOCATIONS_PER_SITE, CLUSTERS_PER_SITE = 8, 12
CLUSTERS_WITH_LIMIT = 2_000  # a cluster hides its farthest community
FIRST_RADIUS = 0.15  # of the distance between sites
PRECISION = 1e-5  # of the extent
PROMISING = 0.15  # of one site's flows: a perturbed plan so near to the best gets interchange
USUAL_PAIRS, FEWEST_ITERATIONS = 400_000, 0.1  # a larger matrix gets fewer iterations, down to this share
STRICTER = 1 - 1e-4  # of the trip limit, for a plan that the judge measures to be just over it

Choice = tuple[Ints, Allocation]


@dataclass(frozen=True)
class SearchParams:
    """A matrix of about so many `locations` for at most so many `clusters`, and so many `iterations`."""

    locations: int
    clusters: int
    iterations: int


COLD = {
    "quick": SearchParams(300, 250, 15),
    "normal": SearchParams(500, 400, 80),
    "thorough": SearchParams(1500, 1500, 600),
}
WARM_ITERATIONS = {"quick": 2, "normal": 6, "thorough": 60}


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    problem, params = space.problem, COLD[effort]
    check_size(len(problem.demand), job.p + len(problem.existing))
    iterations = params.iterations
    if job.kind == "warm":
        iterations = WARM_ITERATIONS[effort]
    elif job.kind != "cold" and job.starts:
        iterations = 0
    costs, matrix = first_matrix(space, job.p, params.locations, params.clusters)
    starts = [space.snap(start) for start in job.starts if len(start)]
    best = _search_from(costs, matrix, job.p, starts, iterations, rng)
    if best.is_penalised:
        starts = [best.sites.locations, cover(space, job, effort, rng)]
        best = _search_from(costs, matrix, job.p, starts, max(iterations, COLD["quick"].iterations), rng)
    if not best.is_penalised:
        if _passes(best, space):
            return best.sites.locations
        best = _finish(replace(costs, limits=costs.limits * STRICTER), [best.sites.locations])
        if _passes(best, space):
            return best.sites.locations
    raise no_plan(problem, job.p, space.D, proved=False)


def first_matrix(space: Space, p: int, locations: int, clusters: int) -> tuple[AssignmentCosts, CostMatrix]:
    """The matrix that jobs at one setback share. It grows by powers of two, so that several p share it."""
    size, has_limit = 2 ** math.ceil(math.log2(p)), math.isfinite(space.problem.objective.max_trip)
    clusters = max(clusters, CLUSTERS_PER_SITE * size, CLUSTERS_WITH_LIMIT * has_limit)
    if space.is_finite:
        clusters = max(clusters, MOST_PAIRS // 8 // len(space.sample(locations)))
    return sampled_matrix(space, max(locations, LOCATIONS_PER_SITE * size), clusters, MOST_PAIRS)


def _finish(costs: AssignmentCosts, plans: Sequence[Floats]) -> Allocation:
    """The best of these plans for the whole demand, relocated."""
    whole, problem = costs.on_whole_demand, costs.space.problem
    best = min((allocate(whole, whole.matrix(sites)) for sites in plans), key=lambda found: found.rank)
    return relocate(
        whole, best, FIRST_RADIUS * site_spacing(problem, len(best.sites)), PRECISION * extent(problem)
    )


def _passes(allocation: Allocation, space: Space) -> bool:
    """Whether the judge, who may shift a site by a hair, finds the trip limit kept."""
    limit = space.problem.objective.max_trip
    return math.isinf(limit) or math.isfinite(space.plan(allocation.sites.locations).longest_trip)


def _search_from(
    costs: AssignmentCosts, matrix: CostMatrix, p: int, starts: list[Floats], iterations: int, rng: Generator
) -> Allocation:
    """The result is no worse than any start of p sites."""
    matrix, given = with_plans(costs, matrix, starts)
    firsts = [_resized(costs, matrix, rows, p, rng) for rows in given or [np.empty(0, np.int64)]]
    firsts = [rows for rows in firsts if len(rows) == p]
    if not firsts:
        matrix, firsts = with_plans(costs, matrix, [packed_sites(costs.space, p)])
    best = min((alternate(costs, matrix, rows, None) for rows in firsts), key=_rank)
    best = _descend(costs, matrix, best, rng)
    for _ in range(round(iterations * min(1.0, max(USUAL_PAIRS / matrix.costs.size, FEWEST_ITERATIONS)))):
        trial = alternate(costs, matrix, _perturbed(costs, matrix, best, rng), best[1].flows.prices)
        change, size = trial[1].cost - best[1].cost, best[1].flows.cost
        if abs(change) > 1e-9 * size and change < PROMISING * size / p:
            best = min(best, _descend(costs, matrix, trial, rng), key=_rank)
    return _finish(costs, [matrix.locations[rows] for rows in (best[0], *firsts)])


def _rank(choice: Choice) -> tuple[bool, float]:
    return choice[1].rank


def _descend(costs: AssignmentCosts, matrix: CostMatrix, choice: Choice, rng: Generator) -> Choice:
    chosen, allocation = choice
    moved = interchange(costs, matrix, chosen, allocation, rng.permutation(len(matrix)))
    if np.array_equal(moved, chosen):
        return choice
    return min(choice, alternate(costs, matrix, moved, allocation.flows.prices), key=_rank)


def _resized(costs: AssignmentCosts, matrix: CostMatrix, rows: Ints, p: int, rng: Generator) -> Ints:
    """p rows that do not conflict: these, less the least used or with more. Fewer if no more fit."""
    rows = matrix.conflicts.independent(rows, len(rows))
    if len(rows) > p:
        flows = allocate(costs, matrix.take(rows)).flows
        loads = np.bincount(flows.facility, flows.amount, len(rows))[: len(rows)]
        return np.asarray(rows[np.argsort(-loads, kind="stable")[:p]])
    paid = with_existing(costs, matrix.take(rows))[0].min(axis=0, initial=costs.penalty)
    while len(rows) < p and (row := _drawn(matrix, rows, paid, p, rng)) is not None:
        rows, paid = np.append(rows, row), np.minimum(paid, matrix.costs[row])
    return rows


def _perturbed(costs: AssignmentCosts, matrix: CostMatrix, choice: Choice, rng: Generator) -> Ints:
    """The rows with up to three sites drawn anew."""
    rows, allocation = choice[0].copy(), choice[1]
    paid = (with_existing(costs, allocation.sites)[0] + allocation.flows.prices[:-1, None]).min(axis=0)
    for site in rng.choice(len(rows), min(len(rows), int(rng.integers(1, 4))), replace=False):
        row = _drawn(matrix, np.delete(rows, site), paid, len(rows), rng)
        rows[site] = rows[site] if row is None else row
    return rows


def _drawn(matrix: CostMatrix, rows: Ints, paid: Floats, p: int, rng: Generator) -> int | None:
    """The cheapest free row for a site's load at one community, which is drawn by what it pays
    (k-means++)."""
    bills = np.cumsum(matrix.weights * paid)
    community = min(int(np.searchsorted(bills, rng.random() * bills[-1])), len(bills) - 1)
    costs = matrix.costs[:, community] + matrix.fixed * p / matrix.weights.sum()
    costs[matrix.conflicts.blocked_by(rows)] = np.inf
    return int(costs.argmin()) if np.isfinite(costs.min()) else None
