"""The communities to be served: all that have weight or, by demand point aggregation, one of each cluster."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from frontier.judge.measure import existing_sites
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.clustering import cluster_centres


@dataclass(frozen=True, eq=False)
class Demand:
    """`communities` are indices into the problem's. `existing_trips` are those to the nearest existing
    facility, and infinite with none. Aggregated demand has `clusters`: the row that stands for each of the
    whole demand.
    """

    communities: Ints
    weights: Floats
    existing_trips: Floats
    clusters: Ints | None = None

    def __len__(self) -> int:
        return len(self.communities)

    def take(self, rows: Ints) -> "Demand":
        """Some of the communities."""
        return Demand(self.communities[rows], self.weights[rows], self.existing_trips[rows])

    def joined(self, other: "Demand") -> "Demand":
        """These communities, followed by the other's."""
        return Demand(
            communities=np.append(self.communities, other.communities),
            weights=np.append(self.weights, other.weights),
            existing_trips=np.append(self.existing_trips, other.existing_trips),
        )


def whole_demand(problem: Problem) -> Demand:
    """Every community with weight."""

    def build() -> Demand:
        served = np.flatnonzero(problem.weights > 0)
        trips = np.full(len(problem.demand), np.inf)
        if len(problem.existing):
            trips = problem.travel.nearest(problem, existing_sites(problem))[1]
        return Demand(served, problem.weights[served], trips[served])

    return memoize(("whole demand", problem.digest), build)


def aggregated_demand(problem: Problem, most: int) -> Demand:
    """At most so many communities, each with its cluster's weight. If that is enough, the whole demand."""
    whole = whole_demand(problem)

    def build() -> Demand:
        projected = problem.demand.projected[whole.communities]
        rows = np.unique(KDTree(projected).query(cluster_centres(problem, most).xy)[1])
        cluster = KDTree(projected[rows]).query(projected)[1]
        cluster[rows] = np.arange(len(rows))
        weights = np.bincount(cluster, whole.weights).astype(np.float64)
        return Demand(whole.communities[rows], weights, whole.existing_trips[rows], cluster)

    return whole if len(whole) <= most else memoize(("aggregated demand", problem.digest, most), build)
