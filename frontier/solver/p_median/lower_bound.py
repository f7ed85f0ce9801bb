"""The Lagrangian bound for the p-median problem: column generation, with the primal-dual method as master."""

import math

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.column_generation import BoundParams, Proof, Relaxation, generate_columns
from frontier.solver.costs import CostMatrix, with_plans
from frontier.solver.job import Job
from frontier.solver.p_median.heuristic import finish, first_matrix, search, serves_all
from frontier.solver.p_median.primal_dual import (
    FINE_STEP,
    matrix_bound,
    matrix_gains,
    resolve_relaxation,
    solve_relaxation,
)
from frontier.solver.p_median.rounding import Rounding, best_rounding
from frontier.solver.spaces.space import Space

PARAMS = {
    "quick": BoundParams(gap=3e-3, rounds=4, steps=80, splits=1000, locations=500, clusters=3000, kept=1000),
    "normal": BoundParams(
        gap=3e-4, rounds=10, steps=200, splits=4000, locations=1000, clusters=6000, kept=2000
    ),
    "thorough": BoundParams(
        gap=5e-5, rounds=24, steps=500, splits=12_000, locations=3000, clusters=10_000, kept=6000
    ),
}
WIDE_GAP = 0.01  # below it, long steps would only disturb the multipliers
LAST_STEP = 0.04  # times the number of steps
LAST_ROUNDING = Rounding(4, 60)


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the objective of every plan, and the best p locations met on the way."""
    sites, params = search(space, job, effort, rng), PARAMS[effort]
    (lower, *_), matrix, relaxation = prove(space, sites, params, job.enough)
    costs = first_matrix(space, job.p, params.locations, params.clusters)[0]
    if lower + params.gap * abs(lower) < costs.on_whole_demand.total(sites) and lower <= job.enough:
        found = matrix.locations[best_rounding(matrix, relaxation, [], job.p, LAST_ROUNDING, rng)]
        better = finish(costs, [sites, found] if len(found) == job.p else [sites])
        sites = better if serves_all(space, better) else sites
    return lower, sites


def prove(space: Space, sites: Floats, params: BoundParams, enough: float = math.inf) -> Proof:
    """The proof for as many sites as these, which only guide it. It may stop once the bound is above
    `enough`."""
    p = len(sites)
    costs, matrix = first_matrix(space, p, params.locations, params.clusters)
    matrix, (guide,) = with_plans(costs, matrix, [sites])

    upper = costs.on_whole_demand.total(sites)

    def resolve(matrix: CostMatrix, multipliers: Floats, openings: Floats, _: bool) -> Relaxation:
        lower = matrix_bound(matrix, Relaxation(multipliers, openings, matrix_gains(matrix, multipliers)), p)
        first = FINE_STEP if upper - lower > WIDE_GAP * abs(upper) else FINE_STEP / 3
        return resolve_relaxation(
            matrix, multipliers, openings, p, np.geomspace(first, LAST_STEP / params.steps, params.steps)
        )

    relaxation = solve_relaxation(matrix, p, params.steps, costs.penalty, guide)
    return generate_columns(costs, matrix, relaxation, resolve, p, upper, enough, params)
