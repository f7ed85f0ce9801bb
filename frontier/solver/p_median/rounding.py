"""Randomised rounding of the linear relaxation by a growing concave penalty, and then interchange.

The rounding works on a core of the columns that gain most, as core heuristics do (Avella, Boccia, Salerno and
Vasilyev, 2012). The relaxation knows nothing of the separation between sites, so where that binds, an
iterated local search follows.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Ints
from frontier.solver.column_generation import SOME_OPENING, Relaxation, core_columns, rounded
from frontier.solver.costs import CostMatrix
from frontier.solver.p_median.interchange import interchange
from frontier.solver.p_median.primal_dual import Steps, matrix_bound, matrix_gains, primal_dual
from frontier.solver.p_median.sorted_costs import sort_costs

CORE, CORE_PER_SITE = 100, 5
STEP = 0.02
FIRST_BONUS, LAST_BONUS = 0.004, 0.1  # as shares of one site's cost
NOISE = 0.4  # the standard deviation of its logarithm
SOLVED = 1e-5  # a plan so near to the matrix's bound ends the search
KICKS_PER_RUN = 12


class Rounding(NamedTuple):
    """So many `runs`, each of so many `iterations` of the primal-dual method."""

    runs: int
    iterations: int


def resized(matrix: CostMatrix, columns: Ints, p: int) -> Ints:
    """p columns that do not conflict: these, after greedy drops or adds. Fewer if no more fit beside them."""
    chosen = matrix.conflicts.independent(columns, len(columns))
    while len(chosen) > p:
        costs = matrix.costs[chosen]
        least = np.partition(costs, 1, axis=0)
        losses = np.bincount(costs.argmin(axis=0), matrix.weights * (least[1] - least[0]), len(chosen))
        order = np.argsort(losses - matrix.fixed[chosen], kind="stable")
        chosen = np.delete(chosen, order[: (len(chosen) - p + 3) // 4])
    if len(chosen) < p:
        gains = matrix_gains(matrix, matrix.costs[chosen].min(axis=0).astype(np.float64))
        chosen = matrix.conflicts.independent(np.append(chosen, np.argsort(-gains, kind="stable")), p)
    return chosen


def best_rounding(
    matrix: CostMatrix, relaxation: Relaxation, starts: list[Ints], p: int, rounding: Rounding, rng: Generator
) -> Ints:
    """The best plan found, no worse than the starts. With no start, it may have fewer than p sites."""
    bound = matrix_bound(matrix, relaxation, p)
    columns = np.unique(np.concatenate([core_of(matrix, relaxation, p), *starts]))
    core, openings, keys = matrix.take(columns), relaxation.openings[columns], None
    firsts = [rounded(core, openings, p), *(np.searchsorted(columns, start) for start in starts)]

    def rank(plan: Ints) -> tuple[int, float]:
        return -len(plan), core.total(plan)

    def is_solved() -> bool:
        return len(best) == p and core.total(best) <= bound + SOLVED * abs(bound)

    best = min((interchange(core, first) for first in firsts), key=rank)
    site_cost = max(bound - p * float(matrix.fixed.min()), 0.0) / p
    bonuses = site_cost * np.geomspace(FIRST_BONUS, LAST_BONUS, rounding.iterations)
    for _ in range(rounding.runs):
        if is_solved():
            break
        keys = sort_costs(core) if keys is None else keys
        steps = Steps(np.full(rounding.iterations, STEP), bonuses, rng.lognormal(0, NOISE, len(core)))
        found = primal_dual(core, keys, relaxation.multipliers, np.maximum(openings, SOME_OPENING), p, steps)[
            1
        ]
        best = min(best, interchange(core, rounded(core, found, p)), key=rank)
    if is_solved() or len(best) < p:
        return columns[best]
    return _kicked(matrix, interchange(matrix, columns[best]), KICKS_PER_RUN * rounding.runs, rng)


def core_of(matrix: CostMatrix, relaxation: Relaxation, p: int) -> Ints:
    """The columns among which the best plan is likely to be."""
    return core_columns(matrix, relaxation, p, CORE + CORE_PER_SITE * p)


def _kicked(matrix: CostMatrix, best: Ints, kicks: int, rng: Generator) -> Ints:
    """Where the separation keeps a plan from improving: force in a column that it blocks, and repair."""
    if kicks == 0 or matrix.conflicts.least_chord2 == 0:
        return best
    unseparated = replace(matrix, conflicts=matrix.conflicts._replace(least_chord2=0.0))
    if np.array_equal(interchange(unseparated, best), best):
        return best
    for _ in range(kicks):
        blocked = np.flatnonzero(matrix.conflicts.blocked_by(best))
        forced = rng.choice(blocked, min(len(blocked), int(rng.integers(1, 3))), replace=False)
        trial = resized(matrix, np.append(forced, best), len(best))
        if len(trial) == len(best):
            best = min(best, interchange(matrix, trial), key=matrix.total)
    return best
