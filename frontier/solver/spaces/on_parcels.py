"""Sites anywhere on parcels, reached over open ground. A cell is a square (x, y, parcel, half side)."""

import math
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from frontier.judge.measure import measured_plan
from frontier.land.setback import is_possible
from frontier.land.shortlist import outer_parcels
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.solver.spaces.metric import Metric
from frontier.solver.spaces.open_land import OpenLand
from frontier.solver.spaces.parcels import Batch, batches_of, onto_parcels, settled_on_parcels
from frontier.solver.spaces.shortlist import Shortlist
from frontier.solver.spaces.squares import cover_of, quartered, square_boxes

HALF = 3


class OnParcels(Shortlist):
    """Each batch of parcels is searched as open land."""

    def __init__(self, problem: Problem, D: float, metric: Metric) -> None:
        super().__init__(problem, D)
        self._metric = metric
        self._batches = [
            (batch, OpenLand(batch.problem, D, metric))
            for batch in batches_of(problem)
            if np.isin(batch.parcels, self._usable).any() and is_possible(batch.problem, D)
        ]

    def sample(self, most: int) -> Floats:
        def share(batch: Batch) -> int:
            return max(4, most * len(batch.parcels) // len(self._candidates.places))

        found = self._on_every_batch(lambda batch, land: land.sample(share(batch)))
        return np.vstack([found, self._places(np.setdiff1d(self._usable, self.candidates(found)))])

    def snap(self, projected: Floats) -> Floats:
        found = self._on_every_batch(lambda _, land: land.snap(projected))
        found = np.vstack([found, self._places(self._usable)])
        nearest: Ints = KDTree(found[:, :2], balanced_tree=False).query(projected[:, :2])[1]
        return found[nearest]

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        def near(batch: Batch, land: OpenLand) -> Floats:
            close = batch.tree.query(
                shapely.box(*(locations[:, :2] - radius).T, *(locations[:, :2] + radius).T)
            )[0]
            return land.near(locations[np.unique(close), :2], radius) if len(close) else np.empty((0, 2))

        return np.unique(np.vstack([locations, self._on_every_batch(near)]), axis=0)

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        return self._metric.trips(locations[:, :2], communities)

    def cells(self) -> Floats:
        bounds = shapely.bounds(self._outer[self._usable])
        low, high = bounds[:, :2], bounds[:, 2:]
        halves = (high - low).max(axis=1, initial=0.0) / 2 + self.problem.margin
        return np.column_stack([(low + high) / 2, self._usable, halves])

    def boxes(self, cells: Floats) -> Floats:
        return square_boxes(cells[:, :2], cells[:, HALF] + cover_of(self.problem, self.D).padding)

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        padding = cover_of(self.problem, self.D).padding
        return self._metric.trip_bounds(cells[:, :2], cells[:, HALF] + padding, communities)

    def divisible(self, cells: Floats) -> Bools:
        return cells[:, HALF] > cover_of(self.problem, self.D).least_half

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        cover = cover_of(self.problem, self.D)
        parts, parents = quartered(cells)
        is_open = cover.is_open(parts[:, :2], parts[:, HALF])
        parts, parents = parts[is_open], parents[is_open]
        radii = (parts[:, HALF] + cover.padding) * math.sqrt(2) + self.problem.margin
        on_parcel = (
            shapely.distance(self._outer[self.candidates(parts)], shapely.points(parts[:, :2])) <= radii
        )
        return parts[on_parcel], parents[on_parcel]

    def locations_in(self, cells: Floats) -> Floats:
        parcels = self.candidates(cells)
        return np.column_stack([onto_parcels(self.problem, self.D, cells[:, :2], parcels), parcels])

    def plan(self, locations: Floats) -> Plan:
        parcels = self.candidates(locations)
        lonlat = settled_on_parcels(self.problem, self.D, locations[:, :2], parcels)
        return measured_plan(self.problem, lonlat, self.D, candidates=parcels)

    @property
    def _outer(self) -> Geometries:
        """The land of each parcel that a proof must cover."""
        return memoize(("parcel covers", self.problem.digest), lambda: np.array(outer_parcels(self.problem)))

    def _on_every_batch(self, find: Callable[[Batch, OpenLand], Floats]) -> Floats:
        """The locations that `find` gives on any batch, but for those on parcels that cannot be used."""
        found = [np.empty((0, 3))]
        for batch, land in self._batches:
            projected = find(batch, land)
            found.append(np.column_stack([projected, batch.owners(projected)]))
        locations = np.vstack(found)
        return locations[np.isin(self.candidates(locations), self._usable)]
