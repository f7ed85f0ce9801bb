"""Sites on the planner's candidates, one to each. Locations and cells begin (x, y, candidate)."""

from abc import ABC

import numpy as np
import shapely
from scipy.spatial import KDTree

from frontier.compiled.kernels import kernel
from frontier.judge.measure import measured_plan
from frontier.land.clearance import keeps_setback
from frontier.land.shortlist import candidate_of
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Candidates, Problem
from frontier.model.results import Plan
from frontier.solver.spaces.metric import Metric
from frontier.solver.spaces.space import Space
from frontier.travel.by_table import ByTable

CANDIDATE = 2
NEIGHBOURS = 30


def usable_candidates(problem: Problem, D: float) -> Ints:
    """The candidates that keep the setback, and on which no site is pinned."""
    assert problem.candidates
    usable = np.flatnonzero(keeps_setback(problem, problem.candidates.clearances, D))
    if problem.pinned == 0:
        return usable
    return np.setdiff1d(usable, candidate_of(problem, problem.existing.projected[-problem.pinned :]))


class Shortlist(Space, ABC):
    """What points and parcels have in common."""

    def __init__(self, problem: Problem, D: float) -> None:
        super().__init__(problem, D)
        assert problem.candidates
        self._candidates: Candidates = problem.candidates
        self._usable = usable_candidates(problem, D)

    def candidates(self, rows: Floats) -> Ints:
        return rows[:, CANDIDATE].astype(np.int64)

    def capacities(self, rows: Floats) -> Floats:
        return np.minimum(
            self._candidates.places.capacities[self.candidates(rows)], self.problem.objective.capacity
        )

    def _places(self, candidates: Ints) -> Floats:
        """For each of these candidates, the location that keeps the largest setback."""
        return np.column_stack([self._candidates.places.projected[candidates], candidates])


class _Finite(Shortlist, ABC):
    """A location, and a cell, for each usable candidate."""

    @property
    def is_finite(self) -> bool:
        return True

    def sample(self, most: int) -> Floats:
        return self._places(self._usable)

    def snap(self, projected: Floats) -> Floats:
        """A point inside a parcel goes to that parcel."""
        if self._candidates.parcels is None:
            return self._places(self._usable[self._finder.query(projected[:, :2])[1]])
        tree = shapely.STRtree([self._candidates.parcels[k] for k in self._usable])
        return self._places(self._usable[tree.nearest(shapely.points(projected[:, :2]))])

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        near = self._finder.query(locations[:, :2], min(NEIGHBOURS, len(self._usable)))[1]
        return self._places(np.union1d(self._usable[near], self.candidates(locations)))

    def cells(self) -> Floats:
        return self._places(self._usable)

    def boxes(self, cells: Floats) -> Floats:
        return np.tile(cells[:, :2], 2)

    def divisible(self, cells: Floats) -> Bools:
        return np.zeros(len(cells), bool)

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        return cells, np.arange(len(cells))

    def locations_in(self, cells: Floats) -> Floats:
        return cells.copy()

    def plan(self, locations: Floats) -> Plan:
        chosen = self.candidates(locations)
        return measured_plan(self.problem, self._candidates.places.lonlat[chosen], self.D, candidates=chosen)

    @property
    def _finder(self) -> KDTree:
        key = ("usable candidates", self.problem.digest, len(self._usable))
        return memoize(key, lambda: KDTree(self._candidates.places.projected[self._usable]))


class ListedPoints(_Finite):
    """Points, reached over open ground."""

    def __init__(self, problem: Problem, D: float, metric: Metric) -> None:
        super().__init__(problem, D)
        self._metric = metric

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        return self._metric.trips(locations[:, :2], communities)

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        return self._metric.point_bounds(cells[:, :2], communities)


class Tabled(_Finite):
    """Points or parcels with the planner's own costs, which are the same anywhere on a parcel."""

    def __init__(self, problem: Problem, D: float, table: ByTable) -> None:
        super().__init__(problem, D)
        self._costs = table.costs

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        rows = self._candidates.listed[self.candidates(locations)]
        trips = np.empty((len(rows), len(communities)))
        _gather(self._costs, rows, np.array(communities, dtype=np.int64), trips)
        return trips

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        return self.trips(cells, communities)[:, None]


@kernel
def _gather(costs: Floats, rows: Ints, columns: Ints, out: Floats) -> None:
    for k in range(len(rows)):
        row = costs[rows[k]]
        for i in range(len(columns)):
            out[k, i] = row[columns[i]]
