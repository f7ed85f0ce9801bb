"""A space less some discs, in which no site's centre may lie.

A location in a disc is pushed out along its radius and snapped to the space again, so a search can slide
along the circle. A cell is dropped only if its whole box lies in one disc.
"""

import math
from collections.abc import Hashable
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.results import Plan
from frontier.solver.conflicts import CLEARANCE, safe_chord
from frontier.solver.spaces.chords import lifted
from frontier.solver.spaces.space import Space

FALLBACKS = 1000  # about how many locations a point may go to, if pushing does not free it
PUSHES = 2


class Restricted(Space):
    """`discs` are rows of x and y on the map, and a radius on the ground."""

    def __init__(self, inner: Space, discs: Floats) -> None:
        super().__init__(inner.problem, inner.D)
        self._inner, self._discs = inner, discs
        self._centres = lifted(self.problem.projection, discs[:, :2])
        self._chords = np.array([safe_chord(self.problem, radius) for radius in discs[:, 2]])

    @property
    def key(self) -> Hashable:
        return self._inner.key, self._discs.tobytes()

    @property
    def is_finite(self) -> bool:
        return self._inner.is_finite

    def sample(self, most: int) -> Floats:
        """It is empty if no location was found outside the discs."""
        locations, is_free = self._pushed_out(self._inner.sample(most), math.inf)
        return locations[is_free]

    def snap(self, projected: Floats) -> Floats:
        return self._freed(self._inner.snap(projected), 0.0)

    def neighbours(self, locations: Floats, radius: float) -> Floats:
        found, is_free = self._pushed_out(self._inner.neighbours(locations, radius), radius)
        return found[is_free]

    def trips(self, locations: Floats, communities: Ints) -> Floats:
        return self._inner.trips(locations, communities)

    def onward_trips(self, locations: Floats) -> Floats:
        return self._inner.onward_trips(locations)

    def fixed_costs(self, locations: Floats) -> Floats:
        return self._inner.fixed_costs(locations)

    def candidates(self, rows: Floats) -> Ints | None:
        return self._inner.candidates(rows)

    def capacities(self, rows: Floats) -> Floats:
        return self._inner.capacities(rows)

    def cells(self) -> Floats:
        cells = self._inner.cells()
        return cells[self._is_open(cells)]

    def boxes(self, cells: Floats) -> Floats:
        return self._inner.boxes(cells)

    def trip_bounds(self, cells: Floats, communities: Ints) -> Floats:
        return self._inner.trip_bounds(cells, communities)

    def onward_bounds(self, cells: Floats) -> Floats:
        return self._inner.onward_bounds(cells)

    def cuts(self, cells: Floats) -> Floats | None:
        return self._inner.cuts(cells)

    def fixed_cost_bounds(self, cells: Floats) -> Floats:
        return self._inner.fixed_cost_bounds(cells)

    def divisible(self, cells: Floats) -> Bools:
        return self._inner.divisible(cells)

    def split(self, cells: Floats) -> tuple[Floats, Ints]:
        parts, parents = self._inner.split(cells)
        is_open = self._is_open(parts)
        return parts[is_open], parents[is_open]

    def locations_in(self, cells: Floats) -> Floats:
        boxes = self.boxes(cells)
        return self._freed(
            self._inner.locations_in(cells), np.min(boxes[:, 2] - boxes[:, 0], initial=math.inf) / 2
        )

    def plan(self, locations: Floats) -> Plan:
        return self._inner.plan(locations)

    def depths(self, locations: Floats) -> Floats:
        """How far each location lies inside each disc, as locations x discs."""
        points = lifted(self.problem.projection, locations[:, :2])
        return np.asarray(self._chords - cdist(points, self._centres))

    def _pushed_out(self, locations: Floats, step: float) -> tuple[Floats, Bools]:
        """The locations, with those in a disc moved to its circle, and which are now outside all discs."""
        locations, depths = locations.copy(), self.depths(locations)
        for _ in range(0 if self.is_finite else PUSHES):
            inside = np.flatnonzero(depths.max(axis=1) > 0)
            if len(inside) == 0:
                break
            discs = self._discs[depths[inside].argmax(axis=1)]
            east, north = (locations[inside, :2] - discs[:, :2]).T
            angles = np.arctan2(north, east)
            outwards = np.column_stack([np.cos(angles), np.sin(angles)]) * discs[:, 2:] * (1 + 2 * CLEARANCE)
            locations[inside] = self._inner.snap_roughly(discs[:, :2] + outwards, step)
            depths[inside] = self.depths(locations[inside])
        return locations, depths.max(axis=1) <= 0

    def _freed(self, locations: Floats, step: float) -> Floats:
        """For each location, itself or one nearby that is outside the discs."""
        locations, is_free = self._pushed_out(locations, step)
        if not is_free.all():
            fallbacks, tree = self._fallbacks
            locations[~is_free] = fallbacks[tree.query(locations[~is_free, :2])[1]]
        return locations

    @cached_property
    def _fallbacks(self) -> tuple[Floats, KDTree]:
        locations = self.sample(FALLBACKS)
        return locations, KDTree(locations[:, :2])

    def _is_open(self, cells: Floats) -> Bools:
        """Which cells may hold a place outside the discs."""
        if self.is_finite:
            return np.asarray(self.depths(cells).max(axis=1) <= 0)
        boxes, centres = self.boxes(cells)[:, None], self._discs[:, :2]
        farthest = np.maximum(np.abs(boxes[..., :2] - centres), np.abs(boxes[..., 2:] - centres))
        surely_inside = self._discs[:, 2] * self.problem.shrink * (1 - CLEARANCE)
        return np.asarray((np.linalg.norm(farthest, axis=2) >= surely_inside).all(axis=1))
