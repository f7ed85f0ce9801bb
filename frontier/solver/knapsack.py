"""The continuous knapsack problem, which gives a facility's gain in the Lagrangian relaxation.

    gain = max sum_i w[i] s[i] x[i]   with   sum_i w[i] x[i] <= capacity,  0 <= x <= 1
         = min over prices q >= 0 of   q x capacity + sum_i w[i] max(0, s[i] - q)

Kelley's cutting-plane method minimises the second form. Every price gives an upper bound on the gain.
"""

from frontier.compiled.kernels import kernel, vector_kernel
from frontier.model.arrays import Floats

MOST_STEPS = 40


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
