"""The Lagrangian dual on a cost matrix, maximised by L-BFGS after smoothing (Nesterov, 2005).

bound(v) of `lagrangian.py` has kinks where a multiplier meets a cost, and where two locations gain alike.
The first kind is rounded off by a Huber function, and the second by entropy, which turns the choice of the p
largest gains into a softmax. The softmax's weights are the fractional openings.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from frontier.compiled.kernels import kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.model.service import NO_CANDIDATE
from frontier.solver.capacitated.allocation import with_existing
from frontier.solver.column_generation import Relaxation
from frontier.solver.costs import AssignmentCosts, CostMatrix
from frontier.solver.lagrangian import gross_gains

LEAST_SCALE = 0.3  # a multiplier is smoothed as if it were larger by this share of the mean
TEMPERATURE = 0.3  # of one site's cost, times the smoothing
LEAST_OPENING = 1e-9
PRICE_STEPS, LOAD_TOLERANCE = 30, 1e-7


def maximise_dual(
    costs: AssignmentCosts,
    matrix: CostMatrix,
    multipliers: Floats,
    p: int,
    smoothings: Sequence[float],
    steps: int,
) -> Relaxation:
    """The relaxation after so many steps at each smoothing, which is a width as a share of a multiplier."""
    (rows, capacities), weights, count = with_existing(costs, matrix), matrix.weights, len(matrix)
    candidates = matrix.conflicts.candidates
    groups = None if candidates[0] == NO_CANDIDATE else np.unique(candidates, return_inverse=True)[1]
    prices, gains, openings = np.zeros(len(rows)), np.empty(len(rows)), np.ones(len(rows))
    scales = np.abs(multipliers) + LEAST_SCALE * (np.average(np.abs(multipliers), weights=weights) or 1.0)
    size = float(weights @ scales)
    strides = np.sqrt(size * scales / weights)  # a diagonal preconditioner

    def loss(moves: Floats, start: Floats, smoothing: float) -> tuple[float, Floats]:
        trial, widths = start + moves * strides * smoothing, smoothing * scales
        _smoothed_gains(rows, capacities, trial, weights, widths, 1 / widths, prices, gains)
        temperature = TEMPERATURE * smoothing * size / p
        taken, openings[:count] = _softmax(gains[:count] - matrix.fixed, groups, p, temperature)
        served = np.zeros(len(trial))
        _add_served(rows, trial, 1 / widths, prices, openings, served)
        value = weights @ trial - taken - gains[count:].sum()
        return -value / (size * smoothing), weights * (served - 1) * strides / size

    options = {"maxfun": steps, "maxiter": steps, "ftol": 0.0, "gtol": 0.0}
    for smoothing in smoothings:
        moves = minimize(
            loss, np.zeros(len(weights)), (multipliers, smoothing), "L-BFGS-B", True, options=options
        ).x
        multipliers = multipliers + moves * strides * smoothing
    exact_gains = gross_gains(matrix.costs, matrix.capacities, multipliers, weights) - matrix.fixed
    return Relaxation(multipliers, openings[:count], exact_gains)


def _softmax(gains: Floats, groups: Ints | None, p: int, temperature: float) -> tuple[float, Floats]:
    """The smoothed sum of the p largest gains, and each location's opening. A group opens at most once."""
    if groups is None:
        odds = np.exp((gains - gains.max()) / temperature)
        return p * (gains.max() + temperature * np.log(odds.sum())), p * odds / odds.sum()
    peaks = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(peaks, groups, gains)
    odds = np.exp((gains - peaks[groups]) / temperature)
    sums = np.bincount(groups, odds)
    levels = peaks / temperature + np.log(sums)
    falling = np.sort(levels)[::-1]
    log_rest = np.logaddexp.accumulate(falling[::-1])[::-1][:p]
    prices = log_rest - np.log(p - np.arange(p))  # with so many groups full
    logs = np.minimum(levels - prices[np.argmax(falling[:p] <= prices)], 0.0)
    opened = np.exp(logs)
    return float(temperature * opened @ (levels - logs)), (opened / sums)[groups] * odds


@kernel
def _smoothed_gains(
    costs: Floats,
    capacities: Floats,
    multipliers: Floats,
    weights: Floats,
    widths: Floats,
    slopes: Floats,
    prices: Floats,
    gains: Floats,
) -> None:
    """Find each facility's price by Newton's method, from its last one and within a bracket."""
    for j in range(len(costs)):
        price, low, high = prices[j], -1.0, np.inf
        for _ in range(PRICE_STEPS):
            gain, load, slope, top = _smoothed_sums(costs[j], multipliers, weights, widths, slopes, price)
            excess = load - capacities[j]
            prices[j], gains[j] = price, gain + price * capacities[j]
            if abs(excess) <= LOAD_TOLERANCE * capacities[j] or (price == 0 and excess < 0):
                break
            low, high = (price, min(high, price + top)) if excess > 0 else (low, price)
            price = max(price + excess / slope, 0.0)
            if not low < price < high:
                price = (max(low, 0.0) + high) / 2


@vector_kernel
def _smoothed_sums(
    costs: Floats, multipliers: Floats, weights: Floats, widths: Floats, slopes: Floats, price: float
) -> tuple[float, float, float, float]:
    """The gain and load at a price, how fast the load falls with it, and a rise that would end the load."""
    gain = load = slope = top = 0.0
    for i in range(len(multipliers)):
        surplus = max(multipliers[i] - costs[i] - price + widths[i] / 2, 0.0)
        ramp = min(surplus, widths[i])
        sent = weights[i] * ramp * slopes[i]
        gain += sent * (surplus - ramp / 2)
        load += sent
        slope += weights[i] * slopes[i] * ((surplus > 0) & (surplus < widths[i]))
        top += surplus * surplus
    return gain, load, slope, np.sqrt(top)


@vector_kernel
def _add_served(
    costs: Floats, multipliers: Floats, slopes: Floats, prices: Floats, openings: Floats, served: Floats
) -> None:
    for j in range(len(costs)):
        opening, price = openings[j], prices[j]
        if opening > LEAST_OPENING:
            for i in range(len(multipliers)):
                served[i] += opening * min(
                    max((multipliers[i] - costs[j, i] - price) * slopes[i] + 0.5, 0.0), 1.0
                )
