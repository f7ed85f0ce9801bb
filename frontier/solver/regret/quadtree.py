"""Sort land into good, dearer and undecided at several levels, by splitting squares along the contours."""

from typing import NamedTuple

import numpy as np
import shapely

from frontier.land.cost_field import cost_range
from frontier.land.shortlist import outer_parcels
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.solver.regret.envelopes import HUGE, Completions
from frontier.solver.regret.field import Grid, RegretField
from frontier.solver.spaces.squares import Cover, square_boxes

CHILDREN = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
MOST_SQUARES = 1_000_000  # at one depth


class Classes(NamedTuple):
    """For each square of the finest grid, by row and column, how many of the levels lie below its lower and
    its upper bound. The `centres` are of squares where the bounds themselves leave a level undecided, and
    `doubts` is the area of each for each level."""

    below_lower: np.ndarray
    below_upper: np.ndarray
    centres: Floats
    doubts: Floats


def open_squares(cover: Cover, grid: Grid) -> Ints:
    """The columns and rows of the squares that may hold allowed land."""
    squares = np.indices((grid.across, grid.across)).reshape(2, -1).T
    return squares[_are_open(cover, grid, squares)]


def classify(
    field: RegretField,
    cover: Cover,
    grid: Grid,
    known: Completions,
    levels: Floats,
    depths: Ints,
    least_across: int,
) -> Classes:
    """`levels` are rising values of the objective, and the contour of each is followed to its depth.

    A bound may leap, as at the end of a track's reach, so undecided land is split to `least_across` anyway.
    """
    problem, squares = cover.problem, open_squares(cover, grid)
    below_lower, below_upper = np.full((2, grid.across, grid.across), len(levels), np.uint8)
    below_lower[*squares.T[::-1]] = 0
    own_costs = np.tile([-np.inf, np.inf], (len(squares), 1))
    leaves, doubts = [], []
    for depth in range(depths.max() + 1):
        centres, half = grid.corner + grid.step * (squares + 0.5), grid.step / 2
        boxes, varies = square_boxes(centres, np.full(len(centres), half)), own_costs[:, 0] < own_costs[:, 1]
        own_costs[varies] = problem.rates.site * np.column_stack(cost_range(problem, boxes[varies]))
        lower, upper, spread, completions = field.bounds(centres, half)
        lower, upper = lower + own_costs[:, 0], upper + own_costs[:, 1]
        spread = spread + own_costs[:, 1] - own_costs[:, 0]
        hopeful = np.flatnonzero(upper <= levels[-1])
        taken = hopeful[_meet_taken_parcels(problem, boxes[hopeful], known, completions[hopeful])]
        upper[taken], spread[taken] = np.inf, np.inf
        at = (squares[:, 1], squares[:, 0])
        below_lower[at] = np.maximum(below_lower[at], np.searchsorted(levels, lower))
        below_upper[at] = np.minimum(below_upper[at], np.searchsorted(levels, upper))
        numbers = np.arange(len(levels))
        is_undecided = (below_lower[at][:, None] <= numbers) & (numbers < below_upper[at][:, None])
        is_near = (levels - lower[:, None] < spread[:, None]) | (upper[:, None] - levels <= spread[:, None])
        is_near |= (lower[:, None] > -HUGE) & (grid.across < least_across)
        split = (is_undecided & is_near & (depth < depths)).any(axis=1)
        split &= 4 * np.count_nonzero(split) <= MOST_SQUARES
        is_open = (levels - lower[:, None] > spread[:, None] / 2) & (
            upper[:, None] - levels > spread[:, None] / 2
        )
        left = ~split & (is_undecided & is_open).any(axis=1)
        leaves.append(centres[left])
        doubts.append((is_undecided & is_open)[left] * grid.step**2)
        if not split.any():
            break
        below_lower, below_upper = (
            each.repeat(2, axis=0).repeat(2, axis=1) for each in (below_lower, below_upper)
        )
        grid = Grid(grid.corner, half, 2 * grid.across)
        squares = (2 * squares[split, None] + CHILDREN).reshape(-1, 2)
        own_costs = own_costs[split].repeat(4, axis=0)
        holds_land = _are_open(cover, grid, squares)
        squares, own_costs = squares[holds_land], own_costs[holds_land]
    return Classes(np.minimum(below_lower, below_upper), below_upper, np.vstack(leaves), np.vstack(doubts))


def _are_open(cover: Cover, grid: Grid, squares: Ints) -> Bools:
    return cover.is_open(grid.corner + grid.step * (squares + 0.5), np.full(len(squares), grid.step / 2))


def _meet_taken_parcels(problem: Problem, boxes: Floats, known: Completions, completions: Ints) -> Bools:
    """Which boxes meet a parcel that their completion uses, or that cannot take the load that it leaves."""
    is_taken = np.zeros(len(boxes), bool)
    if problem.candidates is not None:
        rows, parcels = shapely.STRtree(outer_parcels(problem)).query(shapely.box(*boxes.T), "intersects")
        loads = known.weights.sum(axis=1)[completions[rows]]
        is_used = (known.candidates[completions[rows]] == parcels[:, None]).any(axis=1)
        is_taken[rows[is_used | (problem.candidates.places.capacities[parcels] < loads)]] = True
    return is_taken
