"""The lines east and north through the communities. Rectilinear travel is least where they cross."""

import numpy as np
from scipy.spatial import KDTree

from frontier.model.arrays import Floats
from frontier.model.derived import derived
from frontier.model.problem import Problem

STEPS = np.array([-2, -1, 0, 1])


def grid_between(problem: Problem, anchors: Floats, most: int) -> Floats:
    """About `most` crossings of the lines through each anchor and through its nearest neighbours."""
    each = min(len(anchors), 1 + max(1, most // len(anchors)))
    neighbours = KDTree(anchors).query(anchors, np.arange(1, each + 1))[1]
    ground = problem.to_ground(anchors)
    return problem.to_flat(np.column_stack([np.repeat(ground[:, 0], each), ground[neighbours.ravel(), 1]]))


def grid_around(problem: Problem, flat: Floats, reach: float) -> Floats:
    """The points within `reach` of each of these that are on the lines next to it, or on their crossings."""
    served = problem.weights > 0
    lines = derived(("grid", problem.digest), lambda: list(map(np.unique, problem.demand.ground[served].T)))
    east, north = map(_next_to, lines, problem.to_ground(flat).T)
    ground = np.stack(np.broadcast_arrays(east[:, :, None], north[:, None, :]), axis=-1)
    points = problem.to_flat(ground.reshape(-1, 2)).reshape(len(flat), east.shape[1] * north.shape[1], 2)
    near: Floats = points[np.abs(points - flat[:, None]).max(axis=2) <= 2 * reach]
    return near


def _next_to(lines: Floats, values: Floats) -> Floats:
    """A row for each value, of itself and the lines to either side."""
    beside = np.searchsorted(lines, values)[:, None] + STEPS
    return np.column_stack([values, lines.take(beside, mode="clip")])
