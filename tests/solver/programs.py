"""The transportation problem written out in full for HiGHS. Infinite trips cannot be made."""

import numpy as np
from scipy.optimize import linprog


def most_served(trips, weights, capacities):
    return -_solved(-np.ones(trips.shape), trips, weights, capacities, 0.0)


def least_travel(trips, weights, capacities, served=None):
    """Infinite if so much weight, by default all, cannot be served."""
    served = weights.sum() if served is None else served
    return _solved(np.where(np.isfinite(trips), trips, 0), trips, weights, capacities, served)


def _solved(costs, trips, weights, capacities, served):
    m, n = trips.shape
    rows = np.vstack([np.tile(np.eye(n), m), np.repeat(np.eye(m), n, axis=1), -np.ones(m * n)])
    limits = np.concatenate([weights, np.minimum(capacities, weights.sum()), [-served]])
    bounds = [(0, None if np.isfinite(trip) else 0) for trip in trips.ravel()]
    result = linprog(costs.ravel(), rows, limits, bounds=bounds)
    return result.fun if result.success else np.inf
