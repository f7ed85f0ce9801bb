"""Sites anywhere on allowed land. A location is (x, y), and a cell is a square (x, y, half side)."""

import math
from functools import cached_property

import numpy as np

from frontier.judge.settling import settled_plan
from frontier.land.land import land_of
from frontier.land.locations import spread_locations, thinned
from frontier.land.setback import loose_setback
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.solver.clustering import cluster_centres
from frontier.solver.spaces.chords import Chords
from frontier.solver.spaces.grid import grid_around, grid_between
from frontier.solver.spaces.metric import QUARTERS, Metric
from frontier.solver.spaces.snapping import closely_allowed, setback_slack, surely_allowed
from frontier.solver.spaces.space import Space, separation
from frontier.solver.spaces.squares import Cover, cover_of, quartered, square_boxes

FEWEST_CELLS = 64
COARSE_STEP = 10  # times the setback's slack: steps this long need not take it up
FAINT = 1e-6  # of the land's size: a move this short is not worth fitting a site for
WAYS = 12
_ANGLES = np.arange(2 * WAYS) * math.pi / WAYS
RINGS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) * np.tile([[1.0], [0.4]], (WAYS, 1))


class OpenLand(Space):
    """Straight travel and the norms, without a shortlist."""

    def __init__(self, problem: Problem, D: float, metric: Metric) -> None:
        super().__init__(problem, D)
        self._metric = metric
        self._slack = setback_slack(problem, D)
        self._on_grid = problem.travel.name == "rectilinear"

    def sample(self, most: int) -> Floats:
        return memoize(("spread", self.problem.digest, self.D, most), lambda: self._sample(most)).copy()

    def snap(self, projected: Floats) -> Floats:
        return closely_allowed(self.problem, self.D, projected[:, :2])

    def snap_roughly(self, projected: Floats, step: float) -> Floats:
        if step > COARSE_STEP * self._slack:
            return surely_allowed(self.problem, self.D, projected)
        tolerance = max(step / COARSE_STEP, FAINT * land_of(self.problem).size)
        return closely_allowed(self.problem, self.D, projected, tolerance)

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        return _distinct(np.vstack([locations, self.near(locations, radius)]))

    def near(self, projected: Floats, radius: float) -> Floats:
        """The allowed locations nearest to two rings around each of these points, which need not be
        allowed."""
        wanted = (projected[:, None] + radius * RINGS).reshape(-1, 2)
        if self._on_grid:
            wanted = np.vstack([wanted, grid_around(self.problem, projected, radius)])
        return self.snap_roughly(wanted, radius)

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        return self._metric.trips(locations[:, :2], communities)

    def cells(self) -> Floats:
        centre, half = self._cover.whole()
        cells = np.column_stack([centre, [half]])
        while 0 < len(cells) < FEWEST_CELLS and self.divisible(cells).all():
            cells = self.split(cells)[0]
        return cells

    def boxes(self, cells: Floats) -> Floats:
        return square_boxes(cells[:, :2], cells[:, 2] + self._cover.padding)

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        return self._metric.trip_bounds(cells[:, :2], cells[:, 2] + self._cover.padding, communities)

    def cuts(self, cells: Floats) -> Floats | None:
        """The squared distance from the nearest protected point, less the squared setback, at each corner.

        It is convex, so its mean over the corners is at least its value at an allowed site. On the earth, the
        rows of a norm belong to other corners.
        """
        cover = self._cover
        if cover.allowed.setback == 0 or (self.problem.projection and not isinstance(self._metric, Chords)):
            return None
        away = cells[:, :2] - cover.land.protected[cover.land.finder.query(cells[:, :2])[1]]
        corners = away[:, None] + (cells[:, 2, None, None] + cover.padding) * QUARTERS
        return np.asarray((corners**2).sum(axis=2) - cover.allowed.setback**2)

    def divisible(self, cells: Floats) -> Bools:
        return cells[:, 2] > self._cover.least_half

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        parts, parents = quartered(cells)
        is_open = self._cover.is_open(parts[:, :2], parts[:, 2])
        return parts[is_open], parents[is_open]

    def locations_in(self, cells: Floats) -> Floats:
        return self.snap_roughly(cells[:, :2], float(cells[:, 2].min(initial=math.inf)))

    def plan(self, locations: Floats) -> Plan:
        return settled_plan(self.problem, np.array(locations[:, :2], order="C"), self.D)

    @cached_property
    def _cover(self) -> Cover:
        return cover_of(self.problem, self.D)

    def _sample(self, most: int) -> Floats:
        """The allowed points nearest to the demand, the rim, and points between the communities."""
        problem, setback = self.problem, loose_setback(self.problem, self.D)
        anchors = cluster_centres(problem, max(1, most // 2)).xy
        left = max(2, most - len(anchors))
        on_rim = max(1, int(left * (0.7 if setback else 0.1)))
        first = _distinct(
            self.snap_roughly(spread_locations(land_of(problem), setback, anchors, on_rim), 0.0)
        )
        room = max(1, most - len(first))
        between = grid_between(problem, anchors, room) if self._on_grid else _lattice(anchors, room, 0.0)
        if 2 * separation(problem) > np.ptp(anchors, axis=0).min() / 4:  # sites may have to spread further
            between = np.vstack([between, _lattice(anchors, room, 2 * separation(problem))])
        return _distinct(np.vstack([first, thinned(surely_allowed(problem, self.D, between), room)]))


def _lattice(points: Floats, most: int, margin: float) -> Floats:
    """Up to `most` points, evenly over the bounding box of these and a margin around it."""
    shares = (np.arange(math.isqrt(most)) + 0.5) / math.isqrt(most)
    unit = np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2)
    lattice: Floats = points.min(axis=0) - margin + unit * (np.ptp(points, axis=0) + 2 * margin)
    return lattice


def _distinct(points: Floats) -> Floats:
    return points[np.sort(np.unique(points[:, 0] + 1j * points[:, 1], return_index=True)[1])]
