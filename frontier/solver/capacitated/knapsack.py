"""What a site of limited capacity gains, when each community would save a surplus on each unit that it sends.

The site fills up with the highest surpluses. For any price of 0 or more, it gains at most the price times its
capacity, plus what the surpluses above the price have left. The least of these bounds is the gain.
"""

import numpy as np

from frontier.compiled.kernels import kernel, vector_kernel
from frontier.model.arrays import Floats

MOST_STEPS = 40


def gains_at(costs: Floats, offers: Floats, weights: Floats, capacities: Floats, tolerance: float) -> Floats:
    """The gain for each row of finite costs, overstated by about the tolerance at most."""
    gains = np.empty(len(costs))
    _gains(np.ascontiguousarray(costs), offers, weights, capacities, tolerance, np.empty(len(offers)), gains)
    return gains


@kernel
def _gains(
    costs: Floats,
    offers: Floats,
    weights: Floats,
    capacities: Floats,
    tolerance: float,
    surplus: Floats,
    out: Floats,
) -> None:
    price = 0.0
    for row in range(len(costs)):
        for i in range(len(offers)):
            surplus[i] = offers[i] - costs[row, i]
        out[row], price = knapsack(surplus, weights, capacities[row], price, tolerance)


@kernel
def knapsack(
    surplus: Floats, weights: Floats, capacity: float, guess: float, tolerance: float
) -> tuple[float, float]:
    """The gain and its price. Each step tries the price at which two tangents of the convex bound meet."""
    low_load, low_sum = _above(surplus, weights, 0.0)
    best, best_price = low_sum, 0.0
    if low_load <= capacity:
        return best, best_price
    high_load = high_sum = 0.0
    price = guess if guess > 0 else low_sum / low_load
    for _ in range(MOST_STEPS):
        load, total = _above(surplus, weights, price)
        gain = total + price * (capacity - load)
        if gain < best:
            best, best_price = gain, price
        if load > capacity:
            low_load, low_sum = load, total
        else:
            high_load, high_sum = load, total
        last, price = price, max((low_sum - high_sum) / (low_load - high_load), 0.0)
        floor = high_sum + price * (capacity - high_load)
        if best - floor <= tolerance or price == last:
            break
    return best, best_price


@vector_kernel
def _above(surplus: Floats, weights: Floats, price: float) -> tuple[float, float]:
    """The weight with a surplus above the price, and the sum of its surplus."""
    load = total = 0.0
    for i in range(len(surplus)):
        weight = weights[i] * (surplus[i] > price)
        load += weight
        total += weight * surplus[i]
    return load, total
