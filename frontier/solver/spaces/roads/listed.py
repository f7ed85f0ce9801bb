"""Site placement on a shortlist: exactly at a candidate point, or anywhere on a parcel's allowed land."""

from abc import ABC
from functools import cached_property

import numpy as np
import shapely

from frontier.earth.shapes import polygons_in, segments_of
from frontier.land.boxtree import build_tree, hilbert_order
from frontier.land.point_location import Outline
from frontier.land.setback import is_possible
from frontier.land.shortlist import outer_parcels
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.spaces.parcels import (
    allowed_on,
    batches_of,
    onto_parcels,
    rim_owners,
    settled_on_parcels,
)
from frontier.solver.spaces.roads.placement import SitePlacement, Targets
from frontier.solver.spaces.shortlist import usable_candidates
from frontier.travel.tracks.routing import anywhere, target_of
from frontier.travel.tracks.search import Target


class _Listed(SitePlacement, ABC):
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

    has_fixed_points = True

    def bounds(self) -> Floats:
        return np.tile(self._places.projected, 2)

    def nearest_sites(self, points: Floats, owners: Ints) -> Floats:
        return self._places.projected[owners]

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return self._places.lonlat[owners]

    def _targets(self, owners: Ints, outer: bool) -> Targets:
        yield anywhere(), slice(None), self._places.projected[owners]


class OnParcels(_Listed):
    """Anywhere on a parcel's allowed land."""

    def __init__(self, problem: Problem, D: float) -> None:
        super().__init__(problem, D)
        self._known: dict[tuple[int, bool], Target | None] = {}

    def bounds(self) -> Floats:
        return np.asarray(shapely.bounds(outer_parcels(self.problem)))

    def nearest_sites(self, points: Floats, owners: Ints) -> Floats:
        return onto_parcels(self.problem, self.D, points, owners)

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return settled_on_parcels(self.problem, self.D, sites, owners)

    def _targets(self, owners: Ints, outer: bool) -> Targets:
        order = np.argsort(owners, kind="stable")
        parcels, first = np.unique(owners[order], return_index=True)
        for parcel, rows in zip(parcels.tolist(), np.split(order, first)[1:], strict=True):
            if (parcel, outer) not in self._known:
                self._known[parcel, outer] = self._target(parcel, outer)
            target = self._known[parcel, outer]
            yield (target, rows, None) if target else (anywhere(), rows, self._places.projected[owners[rows]])

    def _target(self, parcel: int, outer: bool) -> Target | None:
        """One parcel's share of its batch's land. None if it has only its remotest point."""
        batch = next(batch for batch in batches_of(self.problem) if parcel in batch.parcels)
        D = self._outer_setback if outer else self.D
        if not (outer or is_possible(batch.problem, D)):
            return None
        land = allowed_on(batch.problem, D, outer)
        pieces = land.pieces[rim_owners(batch, D, outer) == parcel]
        if len(pieces) == 0:
            return None
        starts, ends = pieces[:, :2], pieces[:, 2:4]
        bulge = np.hypot(*(ends - starts).T)[:, None] / 2 * (pieces[:, 6:] > 0)
        tree = build_tree(np.minimum(starts, ends) - bulge, np.maximum(starts, ends) + bulge)
        return target_of(land._replace(outline=self._outline(parcel, outer), pieces=pieces, piece_tree=tree))

    def _outline(self, parcel: int, outer: bool) -> Outline:
        def build() -> tuple[Outline, ...]:
            return tuple(map(_outline_of, outer_parcels(self.problem) if outer else self._parcels or ()))

        return memoize(("parcel outlines", self.problem.unpriced_digest, outer), build)[parcel]


def _outline_of(area: shapely.Geometry) -> Outline:
    edges = segments_of(polygons_in(area))[0]
    edges = edges[hilbert_order(edges[:, :2] + edges[:, 2:])]
    starts, ends = edges[:, :2], edges[:, 2:]
    return Outline(edges, build_tree(np.minimum(starts, ends), np.maximum(starts, ends)))
