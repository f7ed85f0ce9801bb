"""Weighted points as compiled code reads them: an array for each field, in blocks of neighbours."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from frontier.model.arrays import Floats
from frontier.model.limits import MAX_POINTS
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.clustering import cluster_centres, demand_points

BLOCK = 64


class PointBlocks(NamedTuple):
    """Each row of `blocks` is a circle (x, y, radius) around BLOCK consecutive points.

    Nobody travels farther than their `cap`: the distance to an existing facility or, with none, a distance
    beyond every site.
    """

    x: Floats
    y: Floats
    weight: Floats
    cap: Floats
    blocks: Floats


def point_blocks(problem: Problem, most: int = MAX_POINTS) -> PointBlocks:
    """The demand, in at most so many clusters."""

    def build() -> PointBlocks:
        xy, weights = cluster_centres(problem, most)
        everything = np.vstack([xy, np.reshape(problem.region.bounds, (2, 2))])
        cap = np.full(len(xy), 1.01 * np.hypot(*np.ptp(everything, axis=0)))
        if len(problem.existing):
            cap = KDTree(problem.existing.projected).query(xy)[0]
        firsts = np.arange(0, len(xy), BLOCK)
        centres = (np.minimum.reduceat(xy, firsts) + np.maximum.reduceat(xy, firsts)) / 2
        radii = np.maximum.reduceat(np.hypot(*(xy - centres[np.arange(len(xy)) // BLOCK]).T), firsts)
        return PointBlocks(xy[:, 0].copy(), xy[:, 1].copy(), weights, cap, np.column_stack([centres, radii]))

    most = min(most, len(demand_points(problem).xy))
    return memoize(("point blocks", problem.digest, most), build)
