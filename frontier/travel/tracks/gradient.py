"""The length that a track needs for its rise or fall, at points and as a lower bound over boxes.

Heights are bilinear between the centres of cells. So over a rectangle of the grid they are least and greatest
at a centre, at a corner of the rectangle, or where one of its sides passes between two centres.
"""

import math
from functools import reduce

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.grid_positions import grid_positions
from frontier.land.terrain import height_range, map_heights
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.rasters import Values
from frontier.model.units import METRES

RUN_PER_RISE = 10.0
MOST_CELLS = 400  # under a box whose heights are read one by one
BEND = 2e-3  # of a box's size: how far its sides may curve on their way to the grid
CORNERS = np.array([0, 1, 2, 1, 2, 3, 0, 3])


def runs_at(problem: Problem, projected: Floats) -> Floats:
    """Each point's height times RUN_PER_RISE, in the study's unit. NaN where it is not known."""
    if len(projected) == 0:
        return np.empty(0)
    return map_heights(problem, projected) * _run_per_metre(problem)


def rise_lengths(problem: Problem, gates: Floats, sites: Floats) -> Floats:
    """What the rise from each gate to its site counts as. Infinite if a height is not known."""
    if problem.terrain is None:
        return np.zeros(len(gates))
    below, above = runs_at(problem, np.vstack([gates, sites])).reshape(2, -1)
    return np.where(np.isnan(above - below), np.inf, np.abs(above - below))


def run_ranges(problem: Problem, boxes: Floats) -> Floats:
    """The least and the greatest of `runs_at` in each box. The least is larger if none is known."""
    assert problem.terrain
    terrain, ranges = problem.terrain, np.empty((len(boxes), 2))
    if len(boxes) == 0:
        return ranges
    corners = grid_positions(problem, terrain.grid, boxes[:, CORNERS].reshape(-1, 2)).reshape(-1, 4, 2)
    low = reduce(np.minimum, corners.swapaxes(0, 1)) - 0.5
    high = reduce(np.maximum, corners.swapaxes(0, 1)) - 0.5
    padding = BEND * (high - low).max(axis=1, keepdims=True) + 1e-7
    _height_ranges(terrain.heights, np.hstack([low - padding, high + padding]), ranges)
    large = np.flatnonzero(np.isneginf(ranges[:, 0]))
    if len(large):
        centres = (boxes[large, :2] + boxes[large, 2:]) / 2
        least, greatest = height_range(problem, centres, np.hypot(*(boxes[large, 2:] - centres).T))
        ranges[large] = np.where(
            np.isnan(least)[:, None], [np.inf, -np.inf], np.column_stack([least, greatest])
        )
    return ranges * _run_per_metre(problem)


def _run_per_metre(problem: Problem) -> float:
    return RUN_PER_RISE / METRES[problem.units or "m"]


@kernel
def _height_ranges(heights: Values, windows: Floats, ranges: Floats) -> None:
    """Windows are in columns and rows from the first cell's centre."""
    last_row, last_column = heights.shape[0] - 1, heights.shape[1] - 1
    for k in range(len(windows)):
        left, top, right, bottom = windows[k, 0], windows[k, 1], windows[k, 2], windows[k, 3]
        ranges[k, 0], ranges[k, 1] = -math.inf, math.inf
        if not (right - left + 2) * (bottom - top + 2) <= MOST_CELLS:
            continue
        low, high = math.inf, -math.inf
        for row in range(max(math.floor(top), -1), min(math.floor(bottom), last_row) + 1):
            upper, lower = heights[max(row, 0)], heights[min(row + 1, last_row)]
            for column in range(max(math.floor(left), -1), min(math.floor(right), last_column) + 1):
                before, after = max(column, 0), min(column + 1, last_column)
                a = float(upper[before])
                b = float(upper[after])
                c = float(lower[before])
                d = float(lower[after])
                for corner in range(4):
                    u = min(right - column, 1.0) if corner % 2 else max(left - column, 0.0)
                    v = min(bottom - row, 1.0) if corner // 2 else max(top - row, 0.0)
                    height = (1 - v) * (a + u * (b - a)) + v * (c + u * (d - c))
                    if math.isnan(height):  # next to a void, each cell's own height counts
                        height = (a, b, c, d)[corner]
                    if not math.isnan(height):
                        low, high = min(low, height), max(high, height)
        ranges[k, 0], ranges[k, 1] = low, high
