"""Where the site for a gate stands.

A site's *owner* is its candidate, or NO_CANDIDATE on open land.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.judge.settling import settled_sites
from frontier.land.free_boundary import allowed_land, feasible_voronoi_points
from frontier.land.land import land_of
from frontier.land.queries import Allowed, move_onto, proposed_point
from frontier.land.region import study_bounds
from frontier.land.setback import map_setback, proof_land
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.snapping import surely_allowed
from frontier.travel.roads import Roads

MOST_ANCHORS = 200


class Landing(ABC):
    """A site's centre is within `reach` of its gate on the ground, and `stretch` times that on the map."""

    def __init__(self, problem: Problem, D: float) -> None:
        assert isinstance(problem.travel, Roads)
        self.problem, self.D, self.network = problem, D, problem.travel.main
        self.reach = problem.travel.max_access + problem.site_radius
        self.stretch = problem.projection.stretch(self.reach) if problem.projection else 1.0

    @abstractmethod
    def discs(self) -> tuple[Floats, Floats]:
        """For each owner, the centre and radius of a disc on the map that holds its gates at any setback."""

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
    def sites(self, points: Floats, owners: Ints, reach: float) -> Floats:
        """Each owner's allowed site nearest to a point. If that is beyond `reach`, it may be NaN."""

    @abstractmethod
    def least_tracks(self, gates: Floats, owners: Ints, beyond: float) -> Floats:
        """The map distance from each gate to its owner's land, or less if that is `beyond` out of reach.

        The land is that of a proof, so no allowed site is nearer but by the problem's margin.
        """

    @abstractmethod
    def settled(self, sites: Floats, owners: Ints) -> Floats:
        """Sites in ground coordinates, after the judge's last check."""

    @property
    def _proof_setback(self) -> float:
        """A site within the margin of a proof's region has a neighbour in it that keeps this setback."""
        return self.D - self.problem.margin / self.problem.shrink

    def _discs_around(self, bounds: Floats) -> tuple[Floats, Floats]:
        low, high = bounds[:, :2], bounds[:, 2:]
        beyond = self.reach * self.stretch + 2 * self.problem.margin + self.network.grain
        return (low + high) / 2, np.hypot(*(high - low).T) / 2 + beyond


class OnOpenLand(Landing):
    """Anywhere that the rules allow."""

    def discs(self) -> tuple[Floats, Floats]:
        return self._discs_around(study_bounds(self.problem)[None])

    def is_usable(self, owners: Ints) -> Bools:
        return np.ones(len(owners), bool)

    def owners_near(self, points: Floats) -> Ints:
        return np.full(len(points), NO_CANDIDATE)

    def anchors(self) -> tuple[Floats, Ints]:
        voronoi_points = feasible_voronoi_points(land_of(self.problem), map_setback(self.problem, self.D))
        sites = surely_allowed(
            self.problem, self.D, voronoi_points[:: len(voronoi_points) // MOST_ANCHORS + 1]
        )
        return sites, self.owners_near(sites)

    def sites(self, points: Floats, owners: Ints, reach: float) -> Floats:
        if math.isinf(reach) or self._plan_land is None:
            return surely_allowed(self.problem, self.D, points)
        sites = np.array(points, order="C")
        move_onto(self._plan_land, sites, reach + self.network.grain)
        return sites

    def least_tracks(self, gates: Floats, owners: Ints, beyond: float) -> Floats:
        land, margin, setback = proof_land(self.problem, self._proof_setback)
        tracks = np.full(len(gates), (self.reach + beyond) * self.stretch + 2 * margin + self.network.grain)
        _shorten(allowed_land(land, max(setback - land.blur, 0.0)), np.array(gates, order="C"), tracks)
        return tracks

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return settled_sites(self.problem, np.array(sites, order="C"), self.D)

    @cached_property
    def _plan_land(self) -> Allowed | None:
        """None where the setback is so near the largest that only the remotest site surely keeps it."""
        land, setback = land_of(self.problem), map_setback(self.problem, self.D)
        return allowed_land(land, setback) if setback < land.clearances[0] else None


@kernel
def _shorten(land: Allowed, gates: Floats, tracks: Floats) -> None:
    """Shorten each track to the distance from its gate to the land."""
    for k in range(len(gates)):
        x, y = proposed_point(land, gates[k, 0], gates[k, 1], tracks[k])
        if not math.isnan(x):
            tracks[k] = math.hypot(x - gates[k, 0], y - gates[k, 1])
