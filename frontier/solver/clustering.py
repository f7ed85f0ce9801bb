"""Divisive clustering of the demand points on the map, for demand point aggregation.

The cluster with the largest weight x standard deviation, which bounds its share of the aggregation error,
is cut at its centroid across its wider axis, until there are enough.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import hilbert_order
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.units import METRES

MISLEADING_DISTORTION = 0.005


class WeightedPoints(NamedTuple):
    """Distinct points on the map with positive weights, in the order of a space-filling curve."""

    xy: Floats
    weights: Floats


def demand_points(problem: Problem) -> WeightedPoints:
    """All the demand. Where the map's scale varies much, each weight makes up for the scale at its point."""

    def build() -> WeightedPoints:
        served, projection = problem.weights > 0, problem.projection
        places, place = np.unique(problem.demand.projected[served] @ np.array([1, 1j]), return_inverse=True)
        xy, weights = np.column_stack([places.real, places.imag]), np.bincount(place, problem.weights[served])
        if projection and is_distorted(problem):
            step = np.array([1 / METRES[projection.units], 0.0])
            weights = (
                weights
                * projection.distances(projection.unproject(xy), projection.unproject(xy + step))
                / step[0]
            )
        return _ordered(xy, weights.astype(np.float64))

    return memoize(("demand points", problem.digest), build)


def is_distorted(problem: Problem) -> bool:
    """Whether the map's distortion is enough to mislead a search."""
    return problem.projection is not None and problem.projection.distortion > MISLEADING_DISTORTION


def cluster_centres(problem: Problem, most: int) -> WeightedPoints:
    """The centroids of at most `most` clusters, which are smallest where the weight is densest."""
    whole = demand_points(problem)

    def build() -> WeightedPoints:
        clusters = np.zeros((most, 7))
        size = _split_clusters(whole.xy, whole.weights, np.arange(len(whole.xy)), clusters)
        return _ordered(clusters[:size, :2], clusters[:size, 2])

    return whole if len(whole.xy) <= most else memoize(("clusters", problem.digest, most), build)


def _ordered(xy: Floats, weights: Floats) -> WeightedPoints:
    order = hilbert_order(xy)
    return WeightedPoints(xy[order], weights[order])


@kernel
def _split_clusters(xy: Floats, weight: Floats, order: Ints, clusters: Floats) -> int:
    """Keep splitting the cluster with the largest weight x spread across its wider axis.

    A row of `clusters` is (x, y, weight, weight x spread, wider axis, first, last) of a slice of `order`.
    """
    _summarise(xy, weight, order, 0, len(order), clusters, 0)
    for size in range(1, len(clusters)):
        worst = 0
        for k in range(size):
            if clusters[k, 3] > clusters[worst, 3]:
                worst = k
        if clusters[worst, 3] == 0:
            return size
        axis, first, last = int(clusters[worst, 4]), int(clusters[worst, 5]), int(clusters[worst, 6])
        middle = first
        for k in range(first, last):
            if xy[order[k], axis] < clusters[worst, axis]:
                order[k], order[middle] = order[middle], order[k]
                middle += 1
        middle = min(max(middle, first + 1), last - 1)
        _summarise(xy, weight, order, first, middle, clusters, worst)
        _summarise(xy, weight, order, middle, last, clusters, size)
    return len(clusters)


@kernel
def _summarise(
    xy: Floats, weight: Floats, order: Ints, first: int, last: int, rows: Floats, row: int
) -> None:
    x0, y0 = xy[order[first], 0], xy[order[first], 1]
    total = sum_x = sum_y = sum_xx = sum_yy = 0.0
    for k in range(first, last):
        w, dx, dy = weight[order[k]], xy[order[k], 0] - x0, xy[order[k], 1] - y0
        total, sum_x, sum_y = total + w, sum_x + w * dx, sum_y + w * dy
        sum_xx, sum_yy = sum_xx + w * dx * dx, sum_yy + w * dy * dy
    spread_x, spread_y = sum_xx - sum_x * sum_x / total, sum_yy - sum_y * sum_y / total
    rows[row, 0], rows[row, 1], rows[row, 2] = x0 + sum_x / total, y0 + sum_y / total, total
    rows[row, 3] = math.sqrt(max(spread_x + spread_y, 0.0) * total)
    rows[row, 4], rows[row, 5], rows[row, 6] = spread_y > spread_x, first, last
