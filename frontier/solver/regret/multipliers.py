"""Lagrange multipliers whose bound on R is high over a whole neighbourhood T of places.

    maximise over v   mean_{x in T} sum_i w[i] min(v[i], c(i, x))  -  (p - 1) max_j gain(j)

For one place this is the dual of the p-median problem with a site fixed there. L-BFGS maximises a smoothed
form (Nesterov, 2005) on a cost matrix, and branch and bound then proves the greatest gain over all the land.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from frontier.compiled.kernels import vector_kernel
from frontier.model.arrays import Floats
from frontier.model.problem import Places, Problem
from frontier.model.results import Plan
from frontier.solver.costs import AssignmentCosts, CostMatrix, exact_costs, sampled_matrix
from frontier.solver.lagrangian import ROUNDING, lagrangian_bound
from frontier.solver.p_median.primal_dual import matrix_gains
from frontier.solver.regret.envelopes import Duals
from frontier.solver.regret.field import Targets
from frontier.solver.spaces import space_of

LOCATIONS, CLUSTERS, MOST_PAIRS = 1000, 3000, 20_000_000
COLUMNS, COLUMNS_PER_SITE = 120, 12  # that gain most, and join the smoothed problem at each stage
# Each has the kinks' width as a share of the mean trip, the temperature as one of the travel, and its steps.
STAGES = ((0.15, 0.01, 25), (0.05, 0.002, 40), (0.015, 0.0004, 60))
TOLERANCE = 4e-4  # of the travel: what unsplit cells may take from a bound
SPLITS = 1500
MOST_NEW = 300  # columns from one branch and bound


class _Master(NamedTuple):
    """The `costs` and the `matrix` on which multipliers are tuned."""

    costs: AssignmentCosts
    matrix: CostMatrix

    def with_columns(self, locations: Floats) -> "_Master":
        return _Master(self.costs, self.matrix.joined(self.costs.matrix(locations)))


def tuned_duals(problem: Problem, best: Plan, places: Targets, columns: Floats) -> tuple[Duals, Floats]:
    """One row of multipliers for these places, and new locations that gain more than any known one.

    `columns` are such locations from before, and begin with the best plan's. Capacities are relaxed.
    """
    space, p = space_of(_without_capacities(problem), best.D), best.p
    travel = best.travel + problem.rates.onward * best.onward_travel  # the scale of the problem
    whole, new = exact_costs(space), columns[:0]
    weights = whole.demand.weights
    if p == 1:
        return _duals_for_one_site(whole, travel), new
    master = _Master(*sampled_matrix(space, LOCATIONS, CLUSTERS, MOST_PAIRS)).with_columns(columns)
    targets = master.costs.at(places.locations) + places.extras[:, None]
    first, second = np.sort(master.costs.at(columns[:p]), axis=0)[:2]
    multipliers = np.minimum((first + second) / 2, 2 * first + first.mean())
    for stages in (STAGES, STAGES[-1:]):
        multipliers = _tuned(master, targets, multipliers, p - 1, travel, stages)
        expected = float(matrix_gains(master.matrix, multipliers).max())
        clusters = master.costs.demand.clusters
        spread = multipliers if clusters is None else multipliers[clusters]
        bound = lagrangian_bound(
            master.costs.on_whole_demand, spread, p - 1, expected, TOLERANCE * travel / (p - 1), SPLITS
        )
        met = bound.locations[-MOST_NEW:].reshape(-1, columns.shape[1])
        new = np.vstack([new, met])
        if not len(met) or weights @ spread - (p - 1) * expected - bound.value < 3 * TOLERANCE * travel:
            break
        master = master.with_columns(met)
    return Duals(np.array([bound.value - weights @ bound.multipliers]), bound.multipliers[None]), new


def _without_capacities(problem: Problem) -> Problem:
    """The relaxation in which every facility takes any load."""

    def unlimited(places: Places) -> Places:
        return replace(places, given=replace(places.given, capacities=None))

    if not problem.has_capacities:
        return problem
    candidates = problem.candidates and replace(
        problem.candidates, places=unlimited(problem.candidates.places)
    )
    return replace(
        problem,
        existing=unlimited(problem.existing),
        candidates=candidates,
        objective=replace(problem.objective, capacity=math.inf),
    )


def _duals_for_one_site(costs: AssignmentCosts, travel: float) -> Duals:
    """With no other new site, the bound is exact: each community pays at most what it does today."""
    ceilings = 1e3 * travel / costs.demand.weights
    multipliers = np.minimum(costs.existing[0].min(axis=0, initial=np.inf), ceilings)
    return Duals(np.array([-ROUNDING * travel]), multipliers[None])


def _tuned(
    master: _Master,
    targets: Floats,
    multipliers: Floats,
    others: int,
    travel: float,
    stages: tuple[tuple[float, float, int], ...],
) -> Floats:
    matrix, weights = master.matrix, master.matrix.weights
    trip = travel / weights.sum()
    scale = trip * np.sqrt(weights.sum() / weights)  # so that the curvature is alike for uneven weights
    ceilings = master.costs.existing[0].min(axis=0, initial=np.inf)
    columns = np.empty(0, np.int64)
    for width, temperature, steps in stages:
        gainful = np.argsort(-matrix_gains(matrix, multipliers), kind="stable")
        spread = np.arange(0, len(matrix), max(1, len(matrix) // COLUMNS)) if len(columns) == 0 else columns
        columns = np.union1d(spread, gainful[: COLUMNS + COLUMNS_PER_SITE * others])
        rows = np.ascontiguousarray(np.vstack([targets, matrix.costs[columns]]), np.float64)
        smoothed = _Smoothed(
            rows, matrix.fixed[columns], weights, others, width * trip, temperature * travel / others
        )

        def loss(scaled: Floats, smoothed: _Smoothed = smoothed) -> tuple[float, Floats]:
            slopes = weights.copy()
            value = _smoothed_bound(smoothed, scaled * scale, np.empty(len(smoothed.rows)), slopes)
            return -value / travel, -slopes * scale / travel

        options = {"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-8, "gtol": 0.0}
        found = minimize(loss, multipliers / scale, jac=True, method="L-BFGS-B", options=options)
        multipliers = np.clip(found.x * scale, 0.0, ceilings)
    return multipliers


class _Smoothed(NamedTuple):
    """`rows` of costs: first the targets', and then those of the columns, which have `fixed` costs."""

    rows: Floats
    fixed: Floats
    weights: Floats
    others: int
    width: float
    temperature: float


@vector_kernel
def _smoothed_bound(problem: _Smoothed, multipliers: Floats, openings: Floats, slopes: Floats) -> float:
    """The bound with Huber's function for max(0, .) and log-sum-exp for the greatest gain. `slopes` come in
    as the weights and leave as its gradient."""
    rows, fixed, weights, others, width, temperature = problem
    count, value, greatest = len(rows) - len(fixed), 0.0, -1e300
    for i in range(len(weights)):
        value += weights[i] * multipliers[i]
    for j in range(len(rows)):
        gain = 0.0
        for i in range(len(weights)):
            surplus = max(multipliers[i] - rows[j, i] + width / 2, 0.0)
            curved = min(surplus, width)
            gain += weights[i] * (surplus - curved + curved * curved * (0.5 / width))
        if j < count:
            value, openings[j] = value - gain / count, 1 / count
        else:
            openings[j] = gain - fixed[j - count]
            greatest = max(greatest, openings[j])
    total = 0.0
    for j in range(count, len(rows)):
        openings[j] = math.exp(max((openings[j] - greatest) / temperature, -50.0))
        total += openings[j]
    for j in range(len(rows)):
        opening = openings[j] if j < count else others * openings[j] / total
        for i in range(len(weights) if opening > 1e-7 else 0):
            slopes[i] -= (
                opening * weights[i] * min(max((multipliers[i] - rows[j, i]) / width + 0.5, 0.0), 1.0)
            )
    return float(value - others * (greatest + temperature * math.log(total)))
