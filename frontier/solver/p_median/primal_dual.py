"""The linear relaxation on a cost matrix, by a primal-dual method (Chambolle and Pock, 2011).

It seeks a saddle point, over multipliers v and fractional openings y that sum to p, of

    L(v, y) = sum_i w[i] v[i] - sum_j y[j] gain(j),    gain(j) = sum_i w[i] max(0, v[i] - c[i, j]) - f[j].

v takes a proximal step: it rises while less than one whole site is cheaper than it. y takes an exponentiated
gradient step on the extrapolated gains, which locations that are nearly alike do not slow. Both steps are
diagonally preconditioned, so uneven weights do not slow them either.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.service import NO_CANDIDATE
from frontier.solver.column_generation import Relaxation, core_columns
from frontier.solver.costs import PENALTY, CostMatrix, Singles
from frontier.solver.lagrangian import largest_gains
from frontier.solver.p_median.sorted_costs import Keys, costs_at, sort_costs, unpack

FIRST_STEP, FINE_STEP = 0.3, 0.06  # the share of itself by which a multiplier may move
LAST_STEPS = 0.5  # the last step, times the number of fine ones
GUIDED = 0.95  # the share of the first openings that is on the columns of a guide
ROUGH_ITERATIONS = 20
CORE, CORE_PER_SITE = 200, 10  # columns that the later iterations keep
LEAST_OPENING = 1e-7  # from which a location can still come back
LEAST_MOVE = 0.2  # a multiplier moves as if its community paid more by this share of the mean
NEWTON_STEPS = 4
OLD_GAIN, GAIN, CURVATURE = range(3)  # columns of the scratch for locations
OPENING, SLOPE = range(2)  # and of that for candidates


class Steps(NamedTuple):
    """The size of each step. Location j gains `bonuses[step] x noise[j] x y[j]` more: a concave penalty on
    fractions, which drives y to 0 or 1."""

    sizes: Floats
    bonuses: Floats
    noise: Floats


class _State(NamedTuple):
    """`groups` numbers the candidates, whose openings sum to at most `most_open`. f is at least 0."""

    keys: Keys
    weights: Floats
    fixed: Floats
    groups: Ints
    most_open: float
    multipliers: Floats
    openings: Floats
    by_location: Floats
    by_group: Floats


def solve_relaxation(
    matrix: CostMatrix, p: int, iterations: int, penalty: float, guide: Ints | None = None
) -> Relaxation:
    """The relaxation from the columns of a good plan, or else from equal openings and from multipliers that
    just reach a whole site.

    Only the first iterations use all the columns.
    """
    keys, rough_iterations = sort_costs(matrix), min(iterations, max(ROUGH_ITERATIONS, iterations // 4))
    openings = np.full(len(matrix), p / len(matrix))
    last_step = LAST_STEPS / max(iterations - rough_iterations, 10)
    if guide is None:
        multipliers = costs_at(keys, min(len(matrix) // p, len(matrix) - 1))
    else:
        multipliers, last_step = _guided(matrix, guide), last_step / 5
        openings = (1 - GUIDED) * openings + GUIDED * np.bincount(guide, minlength=len(matrix))
    steps = _plain_steps(matrix, np.geomspace(FIRST_STEP, FINE_STEP, rough_iterations))
    multipliers, openings = primal_dual(
        matrix, keys, np.minimum(multipliers, penalty / PENALTY), openings, p, steps
    )
    rough = Relaxation(multipliers, openings, matrix_gains(matrix, multipliers))
    if rough_iterations == iterations:
        return rough
    columns = core_columns(matrix, rough, p, CORE + CORE_PER_SITE * p)
    sizes = np.geomspace(FINE_STEP, last_step, iterations - rough_iterations)
    fine = resolve_relaxation(matrix.take(columns), multipliers, openings[columns], p, sizes)
    openings[columns] = fine.openings
    return Relaxation(fine.multipliers, openings, matrix_gains(matrix, fine.multipliers))


def resolve_relaxation(
    matrix: CostMatrix, multipliers: Floats, openings: Floats, p: int, sizes: Floats
) -> Relaxation:
    """The relaxation after steps of these sizes, from multipliers and openings that are roughly right."""
    multipliers, openings = primal_dual(
        matrix, sort_costs(matrix), multipliers, openings, p, _plain_steps(matrix, sizes)
    )
    return Relaxation(multipliers, openings, matrix_gains(matrix, multipliers))


def matrix_gains(matrix: CostMatrix, multipliers: Floats) -> Floats:
    """The gain of each column."""
    gains = -matrix.fixed
    _add_gains(matrix.by_community, matrix.weights, multipliers, gains)
    return gains


def matrix_bound(matrix: CostMatrix, relaxation: Relaxation, p: int) -> float:
    """The Lagrangian bound for plans on the matrix's own locations."""
    largest = largest_gains(relaxation.gains, matrix.conflicts.candidates, p)
    return float(matrix.weights @ relaxation.multipliers - largest.sum())


def primal_dual(
    matrix: CostMatrix, keys: Keys, multipliers: Floats, openings: Floats, p: int, steps: Steps
) -> tuple[Floats, Floats]:
    """The multipliers and the openings after these steps."""
    candidates = matrix.conflicts.candidates
    is_listed = candidates[0] != NO_CANDIDATE
    groups = np.unique(candidates, return_inverse=True)[1] if is_listed else np.arange(len(matrix))
    state = _State(
        keys=keys,
        weights=matrix.weights,
        fixed=matrix.fixed - matrix.fixed.min(),
        groups=groups,
        most_open=1.0 if is_listed else float(p),
        multipliers=multipliers.copy(),
        openings=openings.copy(),
        by_location=np.zeros((len(matrix), 3)),
        by_group=np.zeros((groups.max() + 1, 2)),
    )
    _iterate(state, steps, p, -float(state.fixed.max()))
    return state.multipliers, state.openings


def _guided(matrix: CostMatrix, guide: Ints) -> Floats:
    """Multipliers between each community's two least costs, at which each site gains what one more would."""
    costs = np.vstack([matrix.costs[guide], matrix.ceilings]).astype(np.float64)
    site, (first, second) = costs[:-1].argmin(axis=0), np.partition(costs, 1, axis=0)[:2]
    savings = np.bincount(site, matrix.weights * (second - first), len(guide))
    wanted = np.maximum(matrix_gains(matrix, first).max() + matrix.fixed[guide], 0.0)
    shares = np.divide(wanted, savings, out=np.ones(len(guide)), where=savings > wanted)
    return np.asarray(first + shares[site] * (second - first))


def _plain_steps(matrix: CostMatrix, sizes: Floats) -> Steps:
    return Steps(sizes, np.zeros(len(sizes)), np.zeros(len(matrix)))


@vector_kernel
def _add_gains(costs: Singles, weights: Floats, multipliers: Floats, out: Floats) -> None:
    for i in range(len(weights)):
        weight, multiplier = weights[i], multipliers[i]
        for j in range(len(out)):
            out[j] += weight * max(multiplier - costs[i, j], 0.0)


@vector_kernel
def _iterate(state: _State, steps: Steps, p: int, least_price: float) -> None:
    weights, openings, columns = state.weights, state.openings, state.by_location
    for step in range(len(steps.sizes)):
        size, total = steps.sizes[step], 0.0
        for i in range(len(weights)):
            total += weights[i] * state.multipliers[i]
        if total == 0:
            return
        least = LEAST_MOVE * total / len(weights)
        for j in range(len(openings)):
            columns[j, OLD_GAIN], columns[j, GAIN] = columns[j, GAIN], -state.fixed[j]
            columns[j, CURVATURE] = size * (least + state.fixed[j])
        for i in range(len(weights)):
            _move_multiplier(state, i, size * (state.multipliers[i] + least / weights[i]))
        for j in range(len(openings)):
            last = columns[j, OLD_GAIN] if step else columns[j, GAIN]
            columns[j, OLD_GAIN] = last - steps.bonuses[step] * steps.noise[j] * min(openings[j], 1.0)
        _move_openings(state, p, least_price)


@inlined_kernel
def _move_multiplier(state: _State, i: int, step: float) -> None:
    """Solve v = old v + step x (1 - the openings cheaper than v), and add community i to the gains."""
    keys, openings, columns, weight = state.keys, state.openings, state.by_location, state.weights[i]
    multiplier, cost, count = state.multipliers[i] + step, 0.0, 0
    for k in range(keys.shape[1]):
        cost, j = unpack(keys[i, k])
        if multiplier <= cost:
            break
        multiplier, count = max(multiplier - step * openings[j], cost), k + 1
    state.multipliers[i] = multiplier = min(multiplier, cost)
    for k in range(count):
        cost, j = unpack(keys[i, k])
        columns[j, GAIN] += weight * (multiplier - cost)
        columns[j, CURVATURE] += weight * step


@inlined_kernel
def _move_openings(state: _State, p: int, least_price: float) -> None:
    """Multiply each opening by exp((extrapolated gain - price) / curvature).

    The price of a site keeps the sum at p, and a candidate's own price keeps its sum at `most_open`. At the
    price q, a candidate would be open by about OPENING - q x SLOPE.
    """
    openings, columns, groups, most = state.openings, state.by_location, state.by_group, state.most_open
    for g in range(len(groups)):
        groups[g, OPENING], groups[g, SLOPE] = 0.0, 0.0
    for j in range(len(openings)):
        slope = openings[j] / columns[j, CURVATURE]
        groups[state.groups[j], OPENING] += openings[j] + slope * (
            2 * columns[j, GAIN] - columns[j, OLD_GAIN]
        )
        groups[state.groups[j], SLOPE] += slope
    price = 0.0
    for attempt in range(NEWTON_STEPS):
        opening = slope = 0.0
        for g in range(len(groups)):
            is_full = attempt > 0 and groups[g, OPENING] - price * groups[g, SLOPE] > most
            opening += most if is_full else groups[g, OPENING]
            slope += 0.0 if is_full else groups[g, SLOPE]
        if slope > 0:
            price = max((opening - p) / slope, least_price)
    for j in range(len(openings)):
        own_price = max(price, (groups[state.groups[j], OPENING] - most) / groups[state.groups[j], SLOPE])
        growth = (2 * columns[j, GAIN] - columns[j, OLD_GAIN] - own_price) / columns[j, CURVATURE]
        openings[j] = max(openings[j] * math.exp(min(max(growth, -1.0), 1.0)), LEAST_OPENING)
