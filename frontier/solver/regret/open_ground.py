"""Bounds on R for straight travel and the norms, by bilinear interpolation in the squares of a grid.

A trip f is convex, so it is at most the interpolation of its values at a square's corners. Let P be the plane
that fits those, raised to pass above them all. P - f is concave and not negative, so it is at most twice its
value at the centre, which gives a plane below f.
"""

from dataclasses import replace

import numpy as np

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.solver.chunks import chunks
from frontier.solver.demand import whole_demand
from frontier.solver.existing import hauls_on
from frontier.solver.regret.envelopes import HUGE, Completions, Duals, Pieces, lower_bounds, upper_bounds
from frontier.solver.regret.field import Grid, RegretField, SquareBounds
from frontier.solver.spaces import space_of
from frontier.solver.spaces.chords import LEAST_RADIUS, bend
from frontier.solver.spaces.metric import QUARTERS

TWISTS = QUARTERS.prod(axis=1)
WARP = 20  # times half side^2 / the earth's radius: more than a trip on the map is short of convex


class OpenGroundField(RegretField):
    """`squares` are the columns and rows of those of the grid that may hold allowed land."""

    def __init__(self, problem: Problem, D: float, grid: Grid, squares: Ints) -> None:
        self._problem, self._grid, self._squares = problem, grid, squares
        self._space = space_of(replace(problem, candidates=None), D)
        self._communities = whole_demand(problem).communities
        self._onward = len(problem.demand) + np.arange(len(problem.onward or ()) if hauls_on(problem) else 0)
        self._lower, self._upper = np.full((2, grid.across, grid.across, 4), HUGE)
        self._completions = np.zeros((grid.across, grid.across), np.int64)

    def update(self, known: Completions, duals: Duals, ceiling: float) -> None:
        for part in chunks(len(self._squares), 2 * len(self._communities)):
            columns, rows = self._squares[part].T
            below, above = self._pieces(self._grid.corner + self._grid.step * (self._squares[part] + 0.5))
            self._lower[columns, rows] = lower_bounds(self._problem, below, duals)
            self._upper[columns, rows], self._completions[columns, rows] = upper_bounds(
                self._problem, above, known
            )
        self._squares = self._squares[self._lower[*self._squares.T].min(axis=1) <= ceiling]

    def bounds(self, centres: Floats, half: float) -> SquareBounds:
        positions = (centres - self._grid.corner) / self._grid.step
        columns, rows = positions.astype(np.int64).T
        below, above = self._lower[columns, rows], self._upper[columns, rows]
        lower, upper = np.empty((2, 4, len(centres)))
        for k, corner in enumerate(QUARTERS):
            offsets = 2 * (positions % 1) - 1 + corner * 2 * half / self._grid.step
            shares = (1 + offsets[:, :1] * QUARTERS[:, 0]) * (1 + offsets[:, 1:] * QUARTERS[:, 1]) / 4
            lower[k], upper[k] = (shares * below).sum(axis=1), (shares * above).sum(axis=1)
        spread = np.maximum(np.ptp(lower, axis=0), np.ptp(upper, axis=0) * (upper[0] < 1e-9 * HUGE))
        return SquareBounds(lower.min(axis=0), upper.max(axis=0), spread, self._completions[columns, rows])

    def _pieces(self, centres: Floats) -> tuple[Pieces, Pieces]:
        """Squares with trips that are too short, and with trips that are too long."""
        problem, half, count = self._problem, self._grid.step / 2, len(self._communities)
        ends = np.append(self._communities, self._onward)
        corners = (centres[:, None] + half * QUARTERS).reshape(-1, 2)
        warp = WARP * half**2 * 2 * np.sqrt(bend(problem.projection, LEAST_RADIUS))
        above = self._space.trips(corners, ends).reshape(len(centres), 4, -1) + warp
        middle = self._space.trip_bounds(np.column_stack([centres, np.zeros(len(centres))]), ends).min(axis=1)
        twist = TWISTS @ above / 4
        drop = np.abs(twist) + 2 * (above.mean(axis=1) - middle + warp)
        below = above - TWISTS[:, None] * twist[:, None] - drop[:, None]
        least, most = np.zeros((2, len(centres), 4))
        if len(self._onward):
            nearest = count + middle[:, count:].argmin(axis=1)
            least, most = below[:, :, count:].min(axis=2), above[np.arange(len(centres)), :, nearest]

        def pieces(trips: Floats, onward: Floats) -> Pieces:
            trips = np.ascontiguousarray(trips[:, :, :count])
            return Pieces(trips, np.zeros(4), problem.rates.onward * onward, centres, half * np.sqrt(2))

        return pieces(below, least), pieces(above, most)
