"""The Lagrangian dual on a table, and the tuning of its offers.

Let each community make an offer for a unit of its weight, and let a facility gain its knapsack of the offers
less its costs. Whatever the offers, no plan costs less than their weighted sum, less the gains of the
existing facilities, less the p best gains of locations.

That bound has kinks where an offer meets a cost and where two locations gain alike. Both kinds are rounded
off, ever less, so that a quasi-Newton method can climb it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from frontier.compiled.kernels import kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.capacitated.market import NO_GROUP, Table

LEAST_SCALE = 0.3  # an offer is rounded off as if it were larger by this share of the mean offer
HEAT = 0.3  # locations count as alike within this share of one site's cost, times the blur
LEAST_SHARE = 1e-9
PRICE_STEPS, LOAD_TOLERANCE = 30, 1e-7


class Relaxation(NamedTuple):
    """An offer for each community, and each location's share of a site."""

    offers: Floats
    shares: Floats


def tuned(
    table: Table,
    existing: tuple[Floats, Floats],
    weights: Floats,
    offers: Floats,
    p: int,
    blurs: Sequence[float],
    steps: int,
) -> Relaxation:
    """The offers after so many steps at each blur, which is the width of the rounding as a share of an
    offer."""
    costs, capacities = np.vstack([table.costs, existing[0]]), np.append(table.capacities, existing[1])
    groups = None if table.groups[0] == NO_GROUP else np.unique(table.groups, return_inverse=True)[1]
    prices, gains, shares = np.zeros(len(costs)), np.empty(len(costs)), np.ones(len(costs))
    scales = np.abs(offers) + LEAST_SCALE * (np.average(np.abs(offers), weights=weights) or 1.0)
    size = float(weights @ scales)

    def loss(moves: Floats, start: Floats, blur: float) -> tuple[float, Floats]:
        offers, widths = start + moves * strides * blur, blur * scales
        _blurred_gains(costs, capacities, offers, weights, widths, 1 / widths, prices, gains)
        taken, shares[: len(table)] = _blurred_best(gains[: len(table)], groups, p, HEAT * blur * size / p)
        served = np.zeros(len(offers))
        _add_served(costs, offers, 1 / widths, prices, shares, served)
        value = weights @ offers - taken - gains[len(table) :].sum()
        return -value / (size * blur), weights * (served - 1) * strides / size

    strides = np.sqrt(size * scales / weights)
    for blur in blurs:
        options = {"maxfun": steps, "maxiter": steps, "ftol": 0.0, "gtol": 0.0}
        moves = minimize(loss, np.zeros(len(offers)), (offers, blur), "L-BFGS-B", True, options=options).x
        offers = offers + moves * strides * blur
    return Relaxation(offers, shares[: len(table)])


def _blurred_best(gains: Floats, groups: Ints | None, p: int, heat: float) -> tuple[float, Floats]:
    """The most that p sites gain with a bonus for spreading over locations, and each location's share of a
    site."""
    if groups is None:
        odds = np.exp((gains - gains.max()) / heat)
        return p * (gains.max() + heat * np.log(odds.sum())), p * odds / odds.sum()
    voronoi_points = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(voronoi_points, groups, gains)
    odds = np.exp((gains - voronoi_points[groups]) / heat)
    sums = np.bincount(groups, odds)
    levels = voronoi_points / heat + np.log(sums)
    falling = np.sort(levels)[::-1]
    log_rest = np.logaddexp.accumulate(falling[::-1])[::-1][:p]
    tolls = log_rest - np.log(p - np.arange(p))  # with so many groups full
    logs = np.minimum(levels - tolls[np.argmax(falling[:p] <= tolls)], 0.0)
    held = np.exp(logs)
    return float(heat * held @ (levels - logs)), (held / sums)[groups] * odds


@kernel
def _blurred_gains(
    costs: Floats,
    capacities: Floats,
    offers: Floats,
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
            gain, load, give, top = _blurred_sums(costs[j], offers, weights, widths, slopes, price)
            excess = load - capacities[j]
            prices[j], gains[j] = price, gain + price * capacities[j]
            if abs(excess) <= LOAD_TOLERANCE * capacities[j] or (price == 0 and excess < 0):
                break
            low, high = (price, min(high, price + top)) if excess > 0 else (low, price)
            price = max(price + excess / give, 0.0)
            if not low < price < high:
                price = (max(low, 0.0) + high) / 2


@vector_kernel
def _blurred_sums(
    costs: Floats, offers: Floats, weights: Floats, widths: Floats, slopes: Floats, price: float
) -> tuple[float, float, float, float]:
    """The gain and the load at a price, how fast the load falls with it, and a rise that would end the
    load."""
    gain = load = give = top = 0.0
    for i in range(len(offers)):
        surplus = max(offers[i] - costs[i] - price + widths[i] / 2, 0.0)
        ramp = min(surplus, widths[i])
        sent = weights[i] * ramp * slopes[i]
        gain += sent * (surplus - ramp / 2)
        load += sent
        give += weights[i] * slopes[i] * ((surplus > 0) & (surplus < widths[i]))
        top += surplus * surplus
    return gain, load, give, np.sqrt(top)


@vector_kernel
def _add_served(
    costs: Floats, offers: Floats, slopes: Floats, prices: Floats, shares: Floats, served: Floats
) -> None:
    for j in range(len(costs)):
        share, price = shares[j], prices[j]
        if share > LEAST_SHARE:
            for i in range(len(offers)):
                served[i] += share * min(max((offers[i] - costs[j, i] - price) * slopes[i] + 0.5, 0.0), 1.0)
