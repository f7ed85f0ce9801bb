"""The demand as compiled code reads it, whole or gathered into clusters."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import curve_order
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.units import METRES

BLOCK = 64
MISLEADING_DISTORTION = 0.005


class Demand(NamedTuple):
    """Distinct points with positive weight, in blocks of BLOCK neighbours.

    Nobody travels farther than their `cap`: the distance to an existing facility or, with none, a distance
    beyond every site. Each row of `blocks` is a circle (x, y, radius) around one block.
    """

    x: Floats
    y: Floats
    weight: Floats
    cap: Floats
    blocks: Floats


def demand_of(problem: Problem) -> Demand:
    """All the demand of a problem."""

    def build() -> Demand:
        served = problem.weights > 0
        places, place = np.unique(problem.demand.projected[served] @ np.array([1, 1j]), return_inverse=True)
        xy = np.column_stack([places.real, places.imag])
        return _arranged(problem, xy, np.bincount(place, problem.weights[served]).astype(np.float64))

    return memoize(("demand", problem.digest), build)


def searched_demand(problem: Problem) -> Demand:
    """The demand, with weights that make up for the map's scale at each point if that varies much."""
    demand, projection = demand_of(problem), problem.projection
    if projection is None or not is_distorted(problem):
        return demand

    def build() -> Demand:
        projected, step = points_of(demand), 1 / METRES[projection.units]
        stretch = (
            projection.distances(
                projection.unproject(projected), projection.unproject(projected + np.array([step, 0.0]))
            )
            / step
        )
        return demand._replace(weight=demand.weight * stretch)

    return memoize(("searched demand", problem.digest), build)


def is_distorted(problem: Problem) -> bool:
    """Whether the map's distortion is enough to mislead a search."""
    return problem.projection is not None and problem.projection.distortion > MISLEADING_DISTORTION


def clustered_demand(problem: Problem, most: int) -> Demand:
    """The demand gathered into at most `most` clusters, which are smallest where the weight is densest."""
    whole = searched_demand(problem)

    def build() -> Demand:
        order, clusters = np.arange(len(whole.x)), np.zeros((most, 7))
        size = _split_clusters(np.column_stack([whole.x, whole.y]), whole.weight, order, clusters)
        return _arranged(problem, clusters[:size, :2], clusters[:size, 2])

    return whole if len(whole.x) <= most else memoize(("clusters", problem.digest, most), build)


def points_of(demand: Demand) -> Floats:
    """The demand's points as rows."""
    return np.column_stack([demand.x, demand.y])


def _arranged(problem: Problem, xy: Floats, weight: Floats) -> Demand:
    order = curve_order(xy)
    xy, weight = xy[order], weight[order]
    everything = np.vstack([xy, np.reshape(problem.region.bounds, (2, 2))])
    cap = np.full(len(xy), 1.01 * np.hypot(*np.ptp(everything, axis=0)))
    if len(problem.existing):
        cap = KDTree(problem.existing.projected).query(xy)[0]
    firsts = np.arange(0, len(xy), BLOCK)
    centres = (np.minimum.reduceat(xy, firsts) + np.maximum.reduceat(xy, firsts)) / 2
    radii = np.maximum.reduceat(np.hypot(*(xy - centres[np.arange(len(xy)) // BLOCK]).T), firsts)
    return Demand(xy[:, 0].copy(), xy[:, 1].copy(), weight, cap, np.column_stack([centres, radii]))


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
