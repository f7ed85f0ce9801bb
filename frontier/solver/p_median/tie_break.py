"""A lexicographic second objective for the p-center problem: among plans as good, the least total travel.

This is a p-median problem in which each community has a trip limit of its own.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.costs import MOST_CANDIDATES, AssignmentCosts, exact_costs
from frontier.solver.demand import aggregated_demand
from frontier.solver.p_median.heuristic import FIRST_RADIUS
from frontier.solver.p_median.interchange import interchange
from frontier.solver.p_median.primal_dual import solve_relaxation
from frontier.solver.p_median.relocation import relocate
from frontier.solver.p_median.rounding import Rounding, best_rounding
from frontier.solver.pattern_search import extent, site_spacing
from frontier.solver.spaces.space import Space

LOCATIONS, LOCATIONS_PER_SITE = 300, 4
CLUSTERS, CLUSTERS_PER_SITE, MOST_PAIRS = 1000, 10, 10_000_000
ITERATIONS, ROUNDING = 40, Rounding(runs=2, iterations=30)
TRIES = 4
PRECISION = 3e-4  # of the extent
CLEAR = 1e-3  # trips that are this share below the longest stay so, and are not taken to set it


def with_least_total(space: Space, sites: Floats, thorough: bool, rng: Generator) -> Floats:
    """Sites with no greater objective than these, and the least total travel found."""
    problem = space.problem
    unlimited = replace(exact_costs(space), limits=np.full(len(problem.demand), np.inf))
    whole, trips = unlimited.demand, unlimited.cheapest(sites)
    limits = np.zeros(len(problem.demand))
    limits[whole.communities] = _limits(space, whole.weights, trips)
    costs = AssignmentCosts(
        space, whole, limits, penalty=2 * float(np.average(trips, weights=whole.weights)) or 1.0
    )
    sites = _swapped(costs, unlimited, sites, thorough, rng)
    return relocate(
        costs, sites, FIRST_RADIUS * site_spacing(problem, len(sites)), PRECISION * extent(problem)
    )


def _limits(space: Space, weights: Floats, trips: Floats) -> Floats:
    """The longest trip that each community can make without raising the objective."""
    objective = space.problem.objective
    weights = weights if objective.is_weighted else np.ones(len(trips))
    longest = np.max(weights * trips) / weights
    longest *= 1 + 1e-15 * objective.is_weighted if space.is_finite else 1 - CLEAR
    return np.maximum(np.minimum(longest, objective.max_trip * (1 + TRIP_TOLERANCE / 2)), trips)


def _swapped(
    costs: AssignmentCosts, unlimited: AssignmentCosts, sites: Floats, thorough: bool, rng: Generator
) -> Floats:
    """Interchange on a matrix. If it has clusters, the communities that its plan leaves too far join them."""
    space, whole, p = costs.space, costs.demand, len(sites)
    sample = space.sample(LOCATIONS + LOCATIONS_PER_SITE * max(16, 1 << (p - 1).bit_length()))
    locations = np.vstack([sites, rng.permutation(sample)[:MOST_CANDIDATES]])
    most = MOST_PAIRS // len(locations) if space.is_finite else CLUSTERS + CLUSTERS_PER_SITE * p
    demand = aggregated_demand(space.problem, most)
    for _ in range(TRIES):
        matrix = replace(costs, demand=demand).matrix(locations)
        chosen = interchange(matrix, np.arange(p))
        if thorough:
            relaxation = solve_relaxation(matrix, p, ITERATIONS, costs.penalty)
            chosen = best_rounding(matrix, relaxation, [chosen], p, ROUNDING, rng)
        excess = unlimited.cheapest(locations[chosen]) - costs.limits[whole.communities]
        if excess.max() <= 0:
            return min(sites, locations[chosen], key=costs.total)
        too_far = np.argsort(-excess, kind="stable")[: min(CLUSTERS, (excess > 0).sum())]
        demand = demand.joined(whole.take(too_far))
    return sites
