"""The lines east and north through the communities. Rectilinear travel is least where they cross."""

import numpy as np
from scipy.spatial import KDTree

from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem

STEPS = np.array([-2, -1, 0, 1])


def grid_between(problem: Problem, anchors: Floats, most: int) -> Floats:
    """About `most` crossings of the lines through each anchor and through its nearest neighbours."""
    each = min(len(anchors), 1 + max(1, most // len(anchors)))
    neighbours = KDTree(anchors).query(anchors, np.arange(1, each + 1))[1]
    lonlat = problem.unproject(anchors)
    return problem.project(np.column_stack([np.repeat(lonlat[:, 0], each), lonlat[neighbours.ravel(), 1]]))


def grid_around(problem: Problem, projected: Floats, reach: float) -> Floats:
    """The points within `reach` of each of these that are on the lines next to it, or on their crossings."""
    served = problem.weights > 0
    lines = memoize(("grid", problem.digest), lambda: list(map(np.unique, problem.demand.lonlat[served].T)))
    east, north = map(_next_to, lines, problem.unproject(projected).T)
    lonlat = np.stack(np.broadcast_arrays(east[:, :, None], north[:, None, :]), axis=-1)
    points = problem.project(lonlat.reshape(-1, 2)).reshape(len(projected), east.shape[1] * north.shape[1], 2)
    near: Floats = points[np.abs(points - projected[:, None]).max(axis=2) <= 2 * reach]
    return near


def _next_to(lines: Floats, values: Floats) -> Floats:
    """A row for each value, of itself and the lines to either side."""
    beside = np.searchsorted(lines, values)[:, None] + STEPS
    return np.column_stack([values, lines.take(beside, mode="clip")])
