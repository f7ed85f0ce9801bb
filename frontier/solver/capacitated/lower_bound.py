"""The Lagrangian bound under capacities: column generation, with the smoothed dual as master.

With every allowed trip free, a bound above 0 proves that no plan serves everybody (Farkas's lemma).
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.model.arrays import Floats
from frontier.model.errors import LimitsError
from frontier.solver.capacitated.allocation import allocate, with_existing
from frontier.solver.capacitated.heuristic import first_matrix, search
from frontier.solver.capacitated.smoothed_dual import maximise_dual
from frontier.solver.column_generation import BoundParams, Proof, Relaxation, generate_columns
from frontier.solver.costs import AssignmentCosts, CostMatrix
from frontier.solver.job import Job
from frontier.solver.spaces.space import Space

FIRST_SMOOTHINGS, LEAST_SMOOTHING = (0.3, 0.08, 0.02), 0.002
OUT_OF_REACH = 1e3  # the cost of a forbidden trip when the others are free

PARAMS = {
    "quick": BoundParams(gap=5e-3, rounds=3, steps=20, splits=500, locations=300, clusters=1500, kept=300),
    "normal": BoundParams(gap=1e-3, rounds=8, steps=30, splits=2000, locations=500, clusters=3000, kept=500),
    "thorough": BoundParams(
        gap=1e-4, rounds=20, steps=120, splits=8000, locations=1500, clusters=8000, kept=1500
    ),
}


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the objective of every plan, and the best p locations met on the way."""
    try:
        sites = search(space, job, effort, rng)
    except LimitsError as error:
        if error.proved or not _is_infeasible(space, job.p, PARAMS[effort]):
            raise
        raise no_plan(space.problem, job.p, space.D, proved=True) from None
    return prove(space, sites, PARAMS[effort], job.enough).bound.value, sites


def prove(space: Space, sites: Floats, params: BoundParams, enough: float = np.inf) -> Proof:
    """The proof for as many sites as these, which only guide it. It may stop once the bound is above
    `enough`."""
    costs, matrix = first_matrix(space, len(sites), params.locations, params.clusters)
    whole, plan = costs.on_whole_demand, costs.matrix(sites)
    allocation = allocate(whole, whole.matrix(sites))
    prices = allocation.flows.prices[:-1, None]
    paid = (with_existing(costs, plan)[0] + np.where(prices < costs.penalty / 2, prices, 0.0)).min(axis=0)
    multipliers = np.where(paid < costs.penalty, paid, 0.0)
    return _generate(costs, matrix.joined(plan), multipliers, len(sites), allocation.cost, enough, params)


def _is_infeasible(space: Space, p: int, params: BoundParams) -> bool:
    costs, matrix = first_matrix(space, p, params.locations, params.clusters)
    free, hoped = replace(costs, penalty=OUT_OF_REACH, is_free=True), space.problem.total_weight / (100 * p)
    multipliers = np.full(len(costs.demand), 0.5)
    proof = _generate(
        free, free.matrix(matrix.locations), multipliers, p, hoped, 0.0, replace(params, gap=0.0)
    )
    return proof.bound.value > 0


def _generate(
    costs: AssignmentCosts,
    matrix: CostMatrix,
    multipliers: Floats,
    p: int,
    upper: float,
    enough: float,
    params: BoundParams,
) -> Proof:
    """The smoothing falls in each round, unless missing columns cost more than it does."""
    smoothing = FIRST_SMOOTHINGS[-1]

    def resolve(matrix: CostMatrix, multipliers: Floats, _: Floats, lacks_columns: bool) -> Relaxation:
        nonlocal smoothing
        smoothing = smoothing if lacks_columns else max(smoothing / 3, LEAST_SMOOTHING)
        return maximise_dual(costs, matrix, multipliers, p, [smoothing], params.steps)

    relaxation = maximise_dual(costs, matrix, multipliers, p, FIRST_SMOOTHINGS, params.steps)
    return generate_columns(costs, matrix, relaxation, resolve, p, upper, enough, params)
