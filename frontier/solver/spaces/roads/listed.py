"""Where the site for a gate stands when the planner has a shortlist."""

from abc import ABC
from functools import cached_property

import numpy as np
import shapely

from frontier.land.shortlist import outer_parcels
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.problem import Problem
from frontier.solver.spaces.parcels import onto_parcels, settled_on_parcels
from frontier.solver.spaces.roads.landing import Landing
from frontier.solver.spaces.shortlist import usable_candidates


class _Listed(Landing, ABC):
    """What points and parcels have in common."""

    def __init__(self, problem: Problem, D: float) -> None:
        super().__init__(problem, D)
        assert problem.candidates
        self._places, self._parcels = problem.candidates.places, problem.candidates.parcels
        self._usable = usable_candidates(problem, D)

    def is_usable(self, owners: Ints) -> Bools:
        return np.isin(owners, self._usable)

    def owners_near(self, points: Floats) -> Ints:
        return np.asarray(self._usable[self._tree.nearest(shapely.points(points))])

    def anchors(self) -> tuple[Floats, Ints]:
        return self._places.projected[self._usable], self._usable

    @cached_property
    def _tree(self) -> shapely.STRtree:
        shapes: Geometries = (
            shapely.points(self._places.projected) if self._parcels is None else np.array(self._parcels)
        )
        return shapely.STRtree(shapes[self._usable])


class OnPoints(_Listed):
    """Exactly at a candidate."""

    def discs(self) -> tuple[Floats, Floats]:
        return self._discs_around(np.tile(self._places.projected, 2))

    def sites(self, points: Floats, owners: Ints, reach: float) -> Floats:
        return self._places.projected[owners]

    def least_tracks(self, gates: Floats, owners: Ints, beyond: float) -> Floats:
        return np.asarray(np.hypot(*(self._places.projected[owners] - gates).T))

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return self._places.lonlat[owners]


class OnParcels(_Listed):
    """Anywhere on a parcel's allowed land."""

    def discs(self) -> tuple[Floats, Floats]:
        return self._discs_around(shapely.bounds(outer_parcels(self.problem)))

    def sites(self, points: Floats, owners: Ints, reach: float) -> Floats:
        return onto_parcels(self.problem, self.D, points, owners)

    def least_tracks(self, gates: Floats, owners: Ints, beyond: float) -> Floats:
        sites = onto_parcels(self.problem, self._proof_setback, gates, owners, outer=True)
        return np.asarray(np.hypot(*(sites - gates).T))

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return settled_on_parcels(self.problem, self.D, sites, owners)
