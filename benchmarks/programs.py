"""Facility location as a mixed-integer program in HiGHS, which Frontier is compared with."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from frontier.model.arrays import Floats


def highs_optimum(
    trips: Floats, weights: Floats, p: int, *, fixed: Floats | None = None, capacity: float | None = None
) -> float:
    """The optimum of the usual model: a share for each pair, which only an open site may take."""
    sites, communities = trips.shape
    each_site, each_community = sparse.eye_array(sites), sparse.eye_array(communities)
    openings = np.append(np.zeros(trips.size), np.ones(sites))
    served = [sparse.kron(np.ones((1, sites)), each_community), sparse.coo_array((communities, sites))]
    only_if_open = [sparse.eye_array(trips.size), -sparse.kron(each_site, np.ones((communities, 1)))]
    rules = [
        LinearConstraint(sparse.hstack(served), 1, 1),
        LinearConstraint(sparse.hstack(only_if_open), ub=0),
        LinearConstraint(openings, p, p),
    ]
    if capacity:
        loads = [sparse.kron(each_site, weights[None]), -capacity * each_site]
        rules.append(LinearConstraint(sparse.hstack(loads), ub=0))
    costs = np.append(trips * weights, np.zeros(sites) if fixed is None else fixed)
    return float(milp(costs, constraints=rules, integrality=openings, bounds=Bounds(0, 1)).fun)
