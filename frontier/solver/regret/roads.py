"""Bounds on R by road, where a trip is the drive to a gate plus the track from there.

    R(x) = min over gates g of R(g, track(g, x))

R(g, t) rises with t, and is bounded by lines between a few lengths t. Along a stretch of road the lower bound
is concave. So a square's lower bound is the least over the stretches near it, by straight tracks, and its
upper bound the least over some gates from which no barrier hides it. Neither depends on the number of
communities.
"""

import math

import numpy as np
import shapely

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.solver.chunks import chunks
from frontier.solver.demand import whole_demand
from frontier.solver.existing import hauls_on
from frontier.solver.regret.envelopes import HUGE, Completions, Duals, Pieces, lower_bounds, upper_bounds
from frontier.solver.regret.field import Grid, RegretField, SquareBounds, Targets
from frontier.solver.regret.segments import Buckets, Segments, buckets_of, least_values
from frontier.solver.spaces.space import Space
from frontier.solver.spaces.squares import square_boxes
from frontier.travel.roads import Roads
from frontier.travel.roads.access import barrier_mesh, cut_at, cut_evenly, open_spans
from frontier.travel.roads.onward import onward_drives
from frontier.travel.roads.oracle import oracle_of
from frontier.travel.tracks.gradient import run_ranges
from frontier.travel.tracks.mesh import walls_of

KNOTS = np.array([0.0, 0.15, 0.4, 1.0])  # lengths of a track, as shares of the longest
STRETCHES_ACROSS, MOST_PAIRS = 300, 6_000_000  # the grid's side; and of a stretch and a community
GATES, PARTS = 2, 5  # that each stretch has, and the straight parts that stand for it


class RoadField(RegretField):
    """Stretches whose lower bound has passed the ceiling are dropped."""

    _parts: Buckets
    _middles: Floats
    _gates: Buckets
    _completions: Ints

    def __init__(self, problem: Problem, grid: Grid) -> None:
        roads = problem.travel
        assert isinstance(roads, Roads)
        self._problem, self._grid, self._roads, self._network = problem, grid, roads, roads.main
        self._communities, self._mesh = whole_demand(problem).communities, barrier_mesh(problem, roads.main)
        self._walls = self._mesh and shapely.STRtree(
            shapely.linestrings(walls_of(self._mesh).reshape(-1, 2, 2))
        )
        spans, side = open_spans(problem, roads.main), grid.step * grid.across
        spans = spans if roads.exits is None else cut_at(spans, roads.exits.mileposts)
        lengths = np.ptp(spans, axis=1)
        longest = min(side / STRETCHES_ACROSS, roads.reach(problem) or math.inf)
        longest = max(longest, lengths.sum() * max(len(self._communities), 100) / MOST_PAIRS)
        self._spans = cut_evenly(spans, np.ceil(lengths / longest).clip(min=1).astype(np.int64))[0]
        farthest = 2 * side + float(np.abs(roads.main.points - grid.corner).max())
        self._knots = KNOTS * max(min(roads.reach(problem), farthest), self._network.grain)

    def update(self, known: Completions, duals: Duals, ceiling: float) -> None:
        intervals = len(KNOTS) - 1
        lower = np.empty((len(self._spans), intervals, 2, 2))
        for part in chunks(len(lower), len(self._communities)):
            for k, pieces in enumerate(self._pieces(self._spans[part])):
                lower[part, k] = lower_bounds(self._problem, pieces, duals).reshape(-1, 2, 2)
        is_open = lower[:, 0, 0].min(axis=1) <= ceiling
        self._spans, lower = self._spans[is_open], lower[is_open]
        along = lower[..., :1] + np.linspace(0, 1, PARTS + 1) * np.diff(lower)
        least = np.minimum(along[..., :-1], along[..., 1:]).transpose(0, 3, 1, 2).reshape(-1, intervals, 2)
        parts = cut_evenly(self._spans, np.full(len(self._spans), PARTS))[0]
        self._parts, self._middles = self._buckets(parts, least), parts.mean(axis=1)
        gates = np.unique(cut_evenly(self._spans, np.full(len(self._spans), GATES))[0])[:, None]
        upper, completions = np.empty((len(gates), intervals, 2)), np.empty((len(gates), intervals), np.int64)
        for part in chunks(len(gates), len(self._communities)):
            for k, pieces in enumerate(self._pieces(gates[part])):
                upper[part, k], completions[part, k] = upper_bounds(self._problem, pieces, known)
        self._gates, self._completions = self._buckets(gates.repeat(2, axis=1), upper), completions

    def bounds(self, centres: Floats, half: float) -> SquareBounds:
        heights, radius = self._heights(centres, np.full(len(centres), half)), half * math.sqrt(2)
        lower = least_values(self._parts, centres, heights, -radius, 1.0, None)
        upper = least_values(self._gates, centres, heights, radius, 1 / self._problem.shrink, self._mesh)
        slopes = np.where(lower.values > -HUGE, lower.slopes, upper.slopes * (upper.values < 1e-9 * HUGE))
        spread = slopes * (2 * radius + np.ptp(heights, axis=1).clip(max=self._knots[-1]))
        seen, completions = np.flatnonzero(upper.values < HUGE), np.zeros(len(centres), np.int64)
        completions[seen] = self._completions[upper.rows[seen], upper.intervals[seen]]
        if self._walls is not None:  # part of such a square is not seen from its centre
            walled = seen[self._walls.query(shapely.points(centres[seen]), "dwithin", radius)[0]]
            upper.values[walled], spread[walled] = HUGE, np.inf
        return SquareBounds(lower.values, upper.values, spread, completions)

    def targets(self, space: Space, points: Floats) -> Targets:
        """A space may move a site nearer to its gate, so the rest of the track is extra."""
        heights = self._heights(points, np.full(len(points), self._grid.step / 2))
        best = least_values(self._parts, points, heights, -self._grid.step, 1.0, None).rows
        gates = self._network.flat_at(self._middles[best])
        locations = space.snap(np.hstack([points, gates]))
        further = np.hypot(*(points - gates).T) - np.hypot(*(locations[:, :2] - gates).T)
        return Targets(
            locations, (1 + self._problem.rates.onward) * self._network.off_road_pace * further.clip(min=0)
        )

    def _pieces(self, mileposts: Floats) -> list[Pieces]:
        """For each interval of tracks, a piece for each row of mileposts, with corners at both lengths."""
        problem, network, flat = self._problem, self._network, mileposts.ravel()
        trips = oracle_of(network).trips(network, flat, np.zeros(len(flat)), self._communities)
        trips = trips.reshape(*mileposts.shape, -1)
        drives = np.zeros(len(flat))
        if hauls_on(problem) and self._roads.exits:
            drives = onward_drives(network, self._roads.exits, flat)[1]
        drives = np.tile(drives.reshape(mileposts.shape), 2)
        centres = network.flat_at(mileposts[:, 0])
        pieces = []
        for lengths in zip(self._knots, self._knots[1:], strict=False):
            tracks = network.off_road_pace * np.repeat(lengths, mileposts.shape[1])
            pieces.append(
                Pieces(trips, tracks, problem.rates.onward * (drives + tracks), centres, lengths[1])
            )
        return pieces

    def _buckets(self, spans: Floats, values: Floats) -> Buckets:
        ends, lengths = self._network.flat_at(spans.ravel()).reshape(-1, 4), np.ptp(spans, axis=1)
        bends = np.sqrt((lengths**2 - ((ends[:, 2:] - ends[:, :2]) ** 2).sum(axis=1)).clip(min=0)) / 2
        heights = self._heights((ends[:, :2] + ends[:, 2:]) / 2, lengths / 2)
        return buckets_of(Segments(ends, bends, heights, values, self._knots), self._grid)

    def _heights(self, centres: Floats, halves: Floats) -> Floats:
        if self._problem.terrain is None:
            return np.zeros((len(centres), 2))
        ranges = run_ranges(self._problem, square_boxes(centres, halves))
        return np.where(ranges[:, :1] <= ranges[:, 1:], ranges, [-np.inf, np.inf])
