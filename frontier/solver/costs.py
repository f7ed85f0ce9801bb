"""The costs of a facility location problem, with or without capacities.

    minimise  sum_ij w[i] c[i, j] x[i, j] + sum_j f[j] y[j],    c[i, j] = trip(i, j) + rate x onward(j)

x[i, j] is the share of community i that uses location j, and y[j] is 1 where a site opens. The trip limit is
a penalty: a trip t over the limit L costs penalty x (2 - L / t), so that shorter violations are cheaper.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.objective import TRIP_TOLERANCE
from frontier.solver.chunks import chunks
from frontier.solver.conflicts import Conflicts, conflicts_among
from frontier.solver.demand import Demand, aggregated_demand, whole_demand
from frontier.solver.existing import existing_trips, hauls_on
from frontier.solver.spaces.cheap_land import sample_with_cheap
from frontier.solver.spaces.space import Space

Singles = NDArray[np.float32]

MOST_CANDIDATES = 20_000  # a longer shortlist is sampled, and the rest are met as neighbours
PENALTY, CAPACITATED_PENALTY = 4.0, 1e5  # times the greatest cost of a trip that is allowed
DEAR_SITES = 8  # so many of the dearest sites still cost less than a penalty
LARGEST_PENALTY = 1e30  # fits in single precision


@dataclass(frozen=True, eq=False)
class CostMatrix:
    """c as `costs[location, community]`, and each location's `fixed` cost f and capacity.

    With capacities, `costs` is in double precision and stored by location. Without, it is in single precision
    and stored by community, as the p-median kernels read it.
    """

    locations: Floats
    costs: NDArray[Any]
    weights: Floats
    fixed: Floats
    capacities: Floats
    conflicts: Conflicts

    def __len__(self) -> int:
        return len(self.locations)

    @property
    def by_community(self) -> Singles:
        """The costs with a contiguous row for each community."""
        return np.ascontiguousarray(self.costs.T, np.float32)

    @cached_property
    def ceilings(self) -> Singles:
        """Each community's greatest cost."""
        return np.asarray(self.by_community.max(axis=1))

    def take(self, rows: Ints) -> "CostMatrix":
        """Some of the locations."""
        costs = self.costs[rows] if self.costs.dtype == np.float64 else self.costs.T.take(rows, axis=1).T
        return CostMatrix(
            self.locations[rows],
            costs,
            self.weights,
            self.fixed[rows],
            self.capacities[rows],
            self.conflicts.take(rows),
        )

    def joined(self, other: "CostMatrix") -> "CostMatrix":
        """These locations, followed by the other's."""
        costs = _empty_costs(len(self) + len(other), len(self.weights), self.costs.dtype == np.float64)
        costs[: len(self)], costs[len(self) :] = self.costs, other.costs
        return CostMatrix(
            locations=np.vstack([self.locations, other.locations]),
            costs=costs,
            weights=self.weights,
            fixed=np.append(self.fixed, other.fixed),
            capacities=np.append(self.capacities, other.capacities),
            conflicts=self.conflicts.joined(other.conflicts),
        )

    def total(self, chosen: Ints) -> float:
        """The objective with sites at these rows, if no capacity binds."""
        return float(self.costs[chosen].min(axis=0) @ self.weights + self.fixed[chosen].sum())


@dataclass(frozen=True, eq=False)
class AssignmentCosts:
    """Computes c and f anywhere in a space, for some `demand`.

    `limits` has the longest trip of each of the problem's communities. With `is_free`, all that keeps them
    costs nothing, which leaves the question whether any plan exists.
    """

    space: Space
    demand: Demand
    limits: Floats
    penalty: float = math.inf
    is_free: bool = False

    @cached_property
    def on_whole_demand(self) -> "AssignmentCosts":
        """The same costs for every community with weight."""
        whole = whole_demand(self.space.problem)
        return self if self.demand is whole else replace(self, demand=whole)

    @cached_property
    def existing(self) -> tuple[Floats, Floats]:
        """A row of costs for each existing facility, and its capacity. Those with none share the last row."""
        trips, onward, capacities = existing_trips(self.space.problem)
        columns = self.demand.communities
        return self._priced(trips[:, columns], onward[:, columns], 1 + TRIP_TOLERANCE), capacities

    def take(self, rows: Ints) -> "AssignmentCosts":
        """The same costs for some of the communities."""
        return replace(self, demand=self.demand.take(rows))

    def at(self, locations: Floats) -> Floats:
        """c as locations x communities. Without capacities, nobody pays more than at an existing facility."""
        space, problem = self.space, self.space.problem
        trips = space.trips(locations, self.demand.communities)
        onward = problem.rates.onward * space.onward_trips(locations)[:, None] if hauls_on(problem) else None
        costs = self._priced(trips, onward)
        if len(problem.existing) and not problem.has_capacities:
            np.minimum(costs, self.existing[0], out=costs)
        return costs

    def fixed_at(self, locations: Floats) -> Floats:
        """f for each location."""
        return np.zeros(len(locations)) if self.is_free else self.space.fixed_costs(locations)

    def bounds_in(self, cells: Floats) -> Floats:
        """Lower bounds on c, in the form of `Space.trip_bounds`, and infinite beyond the trip limit.

        The limit shuts a community out of a cell only as a whole, which keeps a gain convex in the rows.
        """
        space, problem = self.space, self.space.problem
        bounds = space.trip_bounds(cells, self.demand.communities)
        limit = problem.objective.max_trip * (1 + 2 * TRIP_TOLERANCE)
        if math.isfinite(limit):
            bounds = np.where(bounds.min(axis=1, keepdims=True) > limit, np.inf, bounds)
        if hauls_on(problem):
            bounds = bounds + problem.rates.onward * space.onward_bounds(cells)[:, :, None]
        if self.is_free:
            bounds = np.where(np.isinf(bounds.min(axis=1, keepdims=True)), np.inf, 0.0)
        return np.ascontiguousarray(bounds)

    def fixed_bounds_in(self, cells: Floats) -> Floats:
        """At most f anywhere in each cell."""
        return np.zeros(len(cells)) if self.is_free else self.space.fixed_cost_bounds(cells)

    def capacities(self, rows: Floats) -> Floats:
        """The capacity of each location or cell, as a finite number."""
        return np.minimum(self.space.capacities(rows), self.space.problem.total_weight)

    def cheapest(self, sites: Floats) -> Floats:
        """Each community's least cost at these sites and the existing facilities."""
        least: Floats = self.existing[0].min(axis=0, initial=np.inf)
        for part in chunks(len(sites), len(self.demand)):
            np.minimum(least, self.at(sites[part]).min(axis=0), out=least)
        return least

    def total(self, sites: Floats) -> float:
        """The objective with these sites, if no capacity binds."""
        return float(self.cheapest(sites) @ self.demand.weights + self.fixed_at(sites).sum())

    def matrix(self, locations: Floats) -> CostMatrix:
        """The matrix of these locations."""
        costs = _empty_costs(len(locations), len(self.demand), self.space.problem.has_capacities)
        for part in chunks(len(locations), len(self.demand)):
            costs[part] = self.at(locations[part])
        return CostMatrix(
            locations=locations,
            costs=costs,
            weights=self.demand.weights,
            fixed=self.fixed_at(locations),
            capacities=self.capacities(locations),
            conflicts=conflicts_among(self.space, locations),
        )

    def _priced(self, trips: Floats, onward: Floats | None, tolerance: float = 1.0) -> Floats:
        """The costs of trips. With capacities a penalty is for each unit of weight, and otherwise for each
        community, however light."""
        problem, limits = self.space.problem, self.limits[self.demand.communities] * tolerance
        costs = np.ascontiguousarray(trips if onward is None else trips + onward)
        longest = costs.max(initial=0.0)
        if math.isfinite(longest) and longest <= limits.min(initial=np.inf) and not self.is_free:
            return costs
        is_allowed = (trips <= limits) & np.isfinite(costs)
        penalties = np.full(len(limits), self.penalty)
        if not problem.has_capacities and math.isfinite(self.penalty):
            penalties = np.minimum(penalties * problem.total_weight / self.demand.weights, LARGEST_PENALTY)
        nearness = np.divide(limits, trips, out=np.zeros(trips.shape), where=~is_allowed & np.isfinite(costs))
        return np.ascontiguousarray(
            np.where(is_allowed, 0.0 if self.is_free else costs, penalties * (2 - nearness))
        )


def exact_costs(space: Space) -> AssignmentCosts:
    """The costs of the whole demand, infinite over the trip limit."""
    problem = space.problem
    limit = problem.objective.max_trip * (1 + TRIP_TOLERANCE / 2)  # the other half is for rounding
    return AssignmentCosts(space, whole_demand(problem), np.broadcast_to(limit, len(problem.demand)))


def sampled_matrix(
    space: Space, locations: int, clusters: int, most_pairs: int
) -> tuple[AssignmentCosts, CostMatrix]:
    """The matrix of about so many locations and at most so many clusters, which jobs at one setback share."""

    def build() -> tuple[Demand, float, CostMatrix]:
        sample = sample_with_cheap(space, locations)
        if len(sample) > MOST_CANDIDATES:
            sample = sample[np.random.default_rng(0).permutation(len(sample))[:MOST_CANDIDATES]]
        demand = aggregated_demand(space.problem, min(clusters, most_pairs // max(len(sample), 1)))
        costs, matrix = penalised(replace(exact_costs(space), demand=demand), sample)
        return demand, costs.penalty, matrix

    key = ("cost matrix", space.key, None if space.is_finite else locations, clusters, most_pairs)
    demand, penalty, matrix = memoize(key, build)
    return replace(exact_costs(space), demand=demand, penalty=penalty), matrix


def penalised(costs: AssignmentCosts, locations: Floats) -> tuple[AssignmentCosts, CostMatrix]:
    """Exact costs with a penalty above what one broken limit can save here, and their matrix."""
    problem, matrix = costs.space.problem, costs.matrix(locations)
    greatest = max(_greatest_finite(matrix.costs), _greatest_finite(costs.existing[0]))
    greatest += DEAR_SITES * float(np.ptp(matrix.fixed)) / problem.total_weight
    costs = replace(
        costs, penalty=(CAPACITATED_PENALTY if problem.has_capacities else PENALTY) * (greatest or 1.0)
    )
    return costs, matrix if np.isfinite(matrix.costs.max()) else costs.matrix(locations)


def with_plans(
    costs: AssignmentCosts, matrix: CostMatrix, plans: Sequence[Floats]
) -> tuple[CostMatrix, list[Ints]]:
    """A matrix that has the locations of these plans, and the columns of each."""
    if not plans:
        return matrix, []
    locations, ends = np.vstack(plans), np.cumsum([len(plan) for plan in plans])[:-1]
    if costs.space.is_finite:
        apart, columns = KDTree(matrix.locations).query(locations)
        if not apart.any():
            return matrix, np.split(columns, ends)
    return matrix.joined(costs.matrix(locations)), np.split(len(matrix) + np.arange(len(locations)), ends)


def _greatest_finite(costs: NDArray[Any]) -> float:
    greatest = costs.max(initial=0.0)
    return float(greatest if np.isfinite(greatest) else costs.max(initial=0.0, where=np.isfinite(costs)))


def _empty_costs(locations: int, communities: int, is_capacitated: bool) -> NDArray[Any]:
    if is_capacitated:
        return np.empty((locations, communities))
    return np.empty((locations, communities), np.float32, order="F")
