"""Site placement: the allowed point that is nearest to a gate, in a straight line or round the barriers.

A site's *owner* is its candidate, or NO_CANDIDATE on open land. Searches place sites on the inner land, which
surely keeps the rules. Bounds measure to the *outer* land, which has every allowed place within the margin.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from functools import cached_property

import numpy as np

from frontier.judge.settling import settled_sites
from frontier.land.free_boundary import allowed_land, feasible_voronoi_points
from frontier.land.land import land_of
from frontier.land.region import study_bounds
from frontier.land.setback import map_setback, proof_land
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.snapping import surely_allowed
from frontier.travel.roads import Roads
from frontier.travel.roads.access import barrier_mesh
from frontier.travel.roads.any_gate import map_stretch
from frontier.travel.tracks.routing import EVERYWHERE, STRAIGHT, Effort, anywhere, route, target_of
from frontier.travel.tracks.search import Target

MOST_ANCHORS = 200

Targets = Iterator[tuple[Target, Ints | slice, Floats | None]]


class SitePlacement(ABC):
    """A track counts as at most `reach` on the ground, and is at most `stretch` times that on the map."""

    has_fixed_points = False

    def __init__(self, problem: Problem, D: float) -> None:
        assert isinstance(problem.travel, Roads)
        self.problem, self.D, self.roads, self.network = problem, D, problem.travel, problem.travel.main
        self.reach = self.roads.reach(problem)
        self.stretch = map_stretch(problem, self.reach)
        self.mesh = barrier_mesh(problem, self.network)

    @cached_property
    def key(self) -> Hashable:
        """Identifies all that decides the locations at any setback. Pins on open land and prices do not."""
        problem = self.problem
        if problem.candidates:
            return problem.unpriced_digest
        parts = (problem.travel, problem.barriers, problem.terrain, problem.site_costs)
        weights = hashlib.sha256(problem.weights.tobytes()).digest()
        return problem.land_digest, weights, problem.spacing, *(part and part.digest for part in parts)

    @abstractmethod
    def bounds(self) -> Floats:
        """For each owner, a box on the map that holds its sites at any setback."""

    @abstractmethod
    def is_usable(self, owners: Ints) -> Bools:
        """Which owners can take a site at this setback."""

    @abstractmethod
    def owners_near(self, points: Floats) -> Ints:
        """The usable owner nearest to each point."""

    @abstractmethod
    def anchors(self) -> tuple[Floats, Ints]:
        """Some allowed sites and their owners, with at least one of each usable owner."""

    @abstractmethod
    def nearest_sites(self, points: Floats, owners: Ints) -> Floats:
        """Each owner's allowed site that is nearest to a point, however far."""

    @abstractmethod
    def settled(self, sites: Floats, owners: Ints) -> Floats:
        """Sites in ground coordinates, after the judge's last check."""

    @abstractmethod
    def _targets(self, owners: Ints, outer: bool) -> Targets:
        """Each target with the rows of `owners` that it serves, and their sites if those are fixed."""

    def tracks(
        self,
        gates: Floats,
        owners: Ints,
        boxes: Floats | None,
        limit: float,
        effort: Effort,
        outer: bool = False,
    ) -> Floats:
        """What `route` gives for the tracks from gates to their owners' land, within any `boxes`."""
        found, mesh = np.empty((len(gates), 4)), None if effort is STRAIGHT else self.mesh
        boxes = np.tile(EVERYWHERE, (len(gates), 1)) if boxes is None else boxes
        for target, rows, sites in self._targets(owners, outer):
            within = boxes[rows] if sites is None else np.hstack([sites, sites])
            found[rows] = route(mesh, target, gates[rows], within, limit, effort)
            if sites is not None:
                found[rows, :2] = np.where(np.isnan(found[rows, :2]), np.nan, sites)
        return found

    @property
    def _outer_setback(self) -> float:
        """A site within the margin of the outer region has a neighbour in it that keeps this setback."""
        return self.D - self.problem.margin / self.problem.shrink


class OnOpenLand(SitePlacement):
    """Anywhere that the rules allow."""

    def bounds(self) -> Floats:
        return study_bounds(self.problem)[None]

    def is_usable(self, owners: Ints) -> Bools:
        return np.ones(len(owners), bool)

    def owners_near(self, points: Floats) -> Ints:
        return np.full(len(points), NO_CANDIDATE)

    def anchors(self) -> tuple[Floats, Ints]:
        points = feasible_voronoi_points(land_of(self.problem), map_setback(self.problem, self.D))
        sites = surely_allowed(self.problem, self.D, points[:: len(points) // MOST_ANCHORS + 1])
        return sites, self.owners_near(sites)

    def nearest_sites(self, points: Floats, owners: Ints) -> Floats:
        return surely_allowed(self.problem, self.D, points)

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return settled_sites(self.problem, np.array(sites, order="C"), self.D)

    def _targets(self, owners: Ints, outer: bool) -> Targets:
        if target := self._outer if outer else self.inner:
            yield target, slice(None), None
        else:
            yield anywhere(), slice(None), self.nearest_sites(np.zeros((len(owners), 2)), owners)

    @cached_property
    def inner(self) -> Target | None:
        """None where the setback is so near the largest that only the remotest site surely keeps it."""
        land, setback = land_of(self.problem), map_setback(self.problem, self.D)
        if setback >= land.clearances[0]:
            return None
        return target_of(allowed_land(land, setback), self.mesh, self.reach)

    @cached_property
    def _outer(self) -> Target:
        land, _, setback = proof_land(self.problem, self._outer_setback)
        return target_of(allowed_land(land, max(setback - land.merge_radius, 0.0)), self.mesh, 2 * self.reach)
