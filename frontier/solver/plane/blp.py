"""The method of Kalczynski and Drezner (2021): the best p allowed Voronoi points, by a binary linear program.

The program stays exact while it is reduced. A Lagrangian heuristic gives an incumbent. Reduced costs rule out
most Voronoi points, and probing more. Far assignments are left out until a solution turns out to need them.
"""

from dataclasses import replace

import numpy as np
import pulp

from frontier.land.free_boundary import published_voronoi_points
from frontier.land.land import land_of
from frontier.model.arrays import Floats, Ints
from frontier.model.errors import InputError
from frontier.model.limits import MAX_BLP_PAIRS, MAX_BLP_SECONDS, MAX_BLP_VARIABLES
from frontier.solver.column_generation import Relaxation
from frontier.solver.costs import CostMatrix, exact_costs, penalised
from frontier.solver.milp import LEAN_HIGHS
from frontier.solver.p_median.primal_dual import matrix_bound, resolve_relaxation, solve_relaxation
from frontier.solver.p_median.rounding import Rounding, best_rounding
from frontier.solver.spaces.space import Space

ITERATIONS, ROUNDING = 2000, Rounding(20, 60)
PROBING_STEPS = np.geomspace(0.1, 0.002, 200)
SINGLE_PRECISION = 1e-6  # of the objective, which the bounds on the matrix allow for


def best_voronoi_points(space: Space, p: int, setback: float, rng: np.random.Generator) -> Floats:
    """The optimal choice, or all allowed Voronoi points if they are at most p."""
    points, costs = published_voronoi_points(land_of(space.problem), setback), exact_costs(space)
    if len(points) <= p:
        return points
    if len(points) * len(costs.demand) > MAX_BLP_PAIRS:
        raise _too_large(f"{len(costs.demand):,} communities and {len(points):,} Voronoi points")
    searched, matrix = penalised(costs, points)
    relaxation = solve_relaxation(matrix, p, ITERATIONS, searched.penalty)
    incumbent = best_rounding(matrix, relaxation, [], p, ROUNDING, rng)
    if matrix.total(incumbent) == 0:
        return points[incumbent]
    radius = np.maximum(1.25 * relaxation.multipliers, costs.cheapest(points[incumbent]))
    points = points[np.union1d(incumbent, _survivors(matrix, relaxation, p, matrix.total(incumbent)))]
    trips, existing = costs.at(points).T, costs.existing[0].min(axis=0, initial=np.inf)
    while True:
        beyond = np.minimum(np.where(trips > radius[:, None], trips, np.inf).min(axis=1), existing)
        chosen = _solve_within(trips, matrix.weights, beyond, min(p, len(points)))
        needed = trips[:, chosen].min(axis=1)
        if (needed <= beyond).all():
            return points[chosen]
        radius = np.where(needed > radius, 1.2 * needed, radius)


def _survivors(matrix: CostMatrix, relaxation: Relaxation, p: int, upper: float) -> Ints:
    """The columns that a choice as cheap as `upper` can hold."""
    upper, gains = upper * (1 + SINGLE_PRECISION), relaxation.gains
    kept = np.flatnonzero(matrix_bound(matrix, relaxation, p) + gains.max() - gains <= upper)
    for column in kept[np.argsort(gains[kept], kind="stable")] if p > 1 else ():
        if len(kept) > 2 * p and _bound_with(matrix, relaxation, kept, column, p) > upper:
            kept = kept[kept != column]
    return kept


def _bound_with(matrix: CostMatrix, relaxation: Relaxation, kept: Ints, column: int, p: int) -> float:
    """A bound on every choice among the `kept` columns that holds this one."""
    others, opened = matrix.take(kept), matrix.costs[column]
    others = replace(others, costs=np.minimum(others.costs, opened, order="F"))
    multipliers, openings = np.minimum(relaxation.multipliers, opened), relaxation.openings[kept] + 0.01
    probed = resolve_relaxation(others, multipliers, openings, p - 1, PROBING_STEPS)
    return matrix_bound(others, probed, p - 1)


def _solve_within(trips: Floats, weights: Floats, beyond: Floats, p: int) -> Ints:
    """The paper's program with each community's trips below `beyond`, and one assignment for all the others.

    That one costs no more than any of those it stands for, so a solution that never profits from it is
    optimal for the full program. Assignments may be fractional, as the optimum never needs them to be.
    """
    pairs = trips < beyond[:, None]
    if pairs.sum() > MAX_BLP_VARIABLES:
        raise _too_large(f"{pairs.sum():,} assignments after reduction")
    weights = weights / (weights.mean() * (np.average(trips.mean(axis=1), weights=weights) or 1.0))
    program = pulp.LpProblem("voronoi_median", pulp.LpMinimize)
    opened = [program.add_variable(f"x{j}", 0, 1, "Integer") for j in range(trips.shape[1])]
    program += pulp.lpSum(opened) == p
    costs = []
    for i, row in enumerate(pairs):
        choices = []
        if np.isfinite(beyond[i]):
            choices.append(program.add_variable(f"far{i}", 0, 1))
            costs.append(choices[-1] * float(weights[i] * beyond[i]))
        for j in np.flatnonzero(row).tolist():
            choices.append(program.add_variable(f"y{i}_{j}", 0, 1))
            costs.append(choices[-1] * float(weights[i] * trips[i, j]))
            program += choices[-1] <= opened[j]
        program += pulp.lpSum(choices) == 1
    program += pulp.lpSum(costs)
    program.solve(pulp.HiGHS(msg=False, gapRel=1e-9, gapAbs=0.0, timeLimit=MAX_BLP_SECONDS, **LEAN_HIGHS))
    if program.solverModel.getModelStatus().name != "kOptimal":
        raise _too_large(f"no proof of optimality in {MAX_BLP_SECONDS} seconds")
    return np.flatnonzero([variable.value() > 0.5 for variable in opened])


def _too_large(reason: str) -> InputError:
    return InputError(
        f"This problem is too large for the paper's method ({reason}): use the search (--method search)."
    )
