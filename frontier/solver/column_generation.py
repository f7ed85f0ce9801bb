"""Column generation for the Lagrangian bound, over a continuum of locations.

The restricted master problem is the linear relaxation on a cost matrix, which the caller solves roughly.
Pricing is the branch and bound of `lagrangian_bound`: it proves a bound for the master's multipliers, and
the locations that it finds to gain more than any in the matrix become new columns.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.solver.costs import PENALTY, AssignmentCosts, CostMatrix
from frontier.solver.lagrangian import (
    Bound,
    bound_of,
    dual_value,
    is_narrowed,
    lagrangian_bound,
    largest_gains,
)

LOOSENESS = 0.05  # the share of the remaining gap that unsplit cells may add to it
PATIENCE, PROGRESS = 2, 0.05  # rounds in a row that may close less than this share of the gap
SOME_OPENING, NEW_OPENING = 0.01, 0.02  # that is worth keeping a column for, and that a new one begins with
WIDER = 5  # times the splits, where each costs less: many communities make the gain nearly level
MOST_PAIRS = 50_000_000  # of cells split at one depth, times communities


@dataclass(frozen=True)
class BoundParams:
    """A proof ends at a `gap` this small, or after so many `rounds`. Each takes so many `steps` on the master
    and `splits` at each depth. The matrix begins with about so many `locations` for at most so many
    `clusters`, and so many of its columns are `kept` from one round to the next."""

    gap: float
    rounds: int
    steps: int
    splits: int
    locations: int
    clusters: int
    kept: int


class Relaxation(NamedTuple):
    """For a matrix: each community's multiplier, and each location's fractional opening and gain."""

    multipliers: Floats
    openings: Floats
    gains: Floats


class Proof(NamedTuple):
    """The best `bound`, with multipliers for the whole demand, and the last master problem."""

    bound: Bound
    matrix: CostMatrix
    relaxation: Relaxation


# Solves the master from multipliers and openings. The flag says that missing columns made most of the gap.
Resolve = Callable[[CostMatrix, Floats, Floats, bool], Relaxation]


def generate_columns(
    costs: AssignmentCosts,
    matrix: CostMatrix,
    relaxation: Relaxation,
    resolve: Resolve,
    p: int,
    upper: float,
    enough: float,
    params: BoundParams,
) -> Proof:
    """Rounds of pricing, until the bound is near `upper`, which is a plan's cost, or above `enough`."""
    whole, failures = costs.on_whole_demand, 0
    most_splits = _most_splits(whole, p, params.splits)
    best, reached, close = _trivial_bound(whole, p), -math.inf, params.gap * abs(upper)
    for _ in range(params.rounds if best.value < upper else 0):
        largest = largest_gains(relaxation.gains, matrix.conflicts.candidates, p)
        hoped = min(dual_value(costs, relaxation.multipliers, largest), upper)
        tolerance = LOOSENESS * max(upper - hoped, 2 * close) / p
        multipliers = _disaggregated(costs, relaxation.multipliers)
        bound = lagrangian_bound(whole, multipliers, p, float(largest[0]), tolerance, most_splits)
        failures = 0 if upper - bound.value < (1 - PROGRESS) * (upper - reached) else failures + 1
        best, reached = max(best, bound, key=lambda each: each.value), max(reached, bound.value)
        if best.value > enough or best.value + close >= upper or failures == PATIENCE:
            break
        openings = relaxation.openings
        if len(bound.locations):
            kept, new = core_columns(matrix, relaxation, p, max(params.kept, 24 * p)), bound.locations
            new = new[-max(params.locations, 12 * p) :]
            matrix = matrix.take(kept).joined(costs.matrix(new))
            openings = np.append(openings[kept], np.full(len(new), NEW_OPENING))
        lacks_columns = hoped - bound.value > max(upper - hoped, close)
        relaxation = resolve(matrix, relaxation.multipliers, openings, lacks_columns)
    return Proof(best, matrix, relaxation)


def core_columns(matrix: CostMatrix, relaxation: Relaxation, p: int, count: int) -> Ints:
    """So many columns that gain most, those that are partly open, and the rounded solution."""
    gainful = np.argsort(-relaxation.gains, kind="stable")[:count]
    partly_open = np.flatnonzero(relaxation.openings > SOME_OPENING)
    return np.unique(np.concatenate([rounded(matrix, relaxation.openings, p), gainful, partly_open]))


def rounded(matrix: CostMatrix, openings: Floats, p: int) -> Ints:
    """The p most open columns that do not conflict, or fewer if the separation leaves no more."""
    return matrix.conflicts.independent(np.argsort(-openings, kind="stable"), p)


def _most_splits(costs: AssignmentCosts, p: int, usual: int) -> int:
    """At each depth. A narrowed demand has about one site's communities for each cell."""
    if is_narrowed(costs):
        return max(1, min(WIDER * usual, p * MOST_PAIRS // len(costs.demand)))
    return max(1, min(usual, MOST_PAIRS // len(costs.demand)))


def _trivial_bound(costs: AssignmentCosts, p: int) -> Bound:
    """With multipliers of 0, a plan costs at least its p cheapest sites."""
    multipliers, gains = np.zeros(len(costs.demand)), np.zeros(p)
    if costs.space.problem.site_costs:
        cells = costs.space.cells()
        gains = largest_gains(-costs.fixed_bounds_in(cells), costs.space.candidates(cells), p)
    return bound_of(costs, multipliers, gains)


def _disaggregated(costs: AssignmentCosts, multipliers: Floats) -> Floats:
    """Each community takes its cluster's multiplier. What a trip limit adds to that stays with the community
    that stands for the cluster, as the others may be out of reach of the sites that serve it."""
    problem, demand, whole = costs.space.problem, costs.demand, costs.on_whole_demand.demand
    if demand.clusters is None:
        return multipliers
    is_limited = math.isfinite(problem.objective.max_trip) and not problem.has_capacities
    shared = np.minimum(multipliers, costs.penalty / PENALTY) if is_limited else multipliers
    spread, own = shared[demand.clusters], np.searchsorted(whole.communities, demand.communities)
    spread[own] += (multipliers - shared) * demand.weights / whole.weights[own]
    return spread
