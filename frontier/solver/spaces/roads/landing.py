"""Where the site for a gate stands: on open land, at a candidate point, or on a parcel.

A site's *owner* is its candidate, or NO_CANDIDATE on open land.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.judge.settling import settled_sites
from frontier.land.land import land_of
from frontier.land.queries import Allowed, proposed_point
from frontier.land.rim import allowed_peaks
from frontier.land.setback import map_setback, remotest_site
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.snapping import surely_allowed
from frontier.solver.spaces.squares import cover_of
from frontier.travel.roads import Roads

MOST_ANCHORS = 200


class Landing(ABC):
    """A site's centre is within `reach` of its gate on the ground, and `stretch` times that on the map."""

    def __init__(self, problem: Problem, D: float) -> None:
        assert isinstance(problem.travel, Roads)
        self.problem, self.D, self.network = problem, D, problem.travel.main
        self.reach = problem.travel.max_access + problem.site_radius
        self.stretch = 1.0

    @property
    @abstractmethod
    def margin(self) -> float:
        """How much nearer a site may be on the map than `least_tracks` says."""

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
        """The map distance from each gate to its owner's land, or less if that is `beyond` out of reach."""

    @abstractmethod
    def settled(self, sites: Floats, owners: Ints) -> Floats:
        """Sites in ground coordinates, after the judge's last check."""


class OnOpenLand(Landing):
    """Anywhere that the rules allow."""

    @property
    def margin(self) -> float:
        return self.problem.margin

    def discs(self) -> tuple[Floats, Floats]:
        low, high = np.reshape(
            self.problem.outline.flat[0].bounds
            if hasattr(self.problem, "outline")
            else self.problem.region.bounds,
            (2, 2),
        )
        radius = math.dist(low, high) / 2 + self.problem.margin + self.reach * self.stretch
        return (low + high)[None] / 2, np.array([radius])

    def is_usable(self, owners: Ints) -> Bools:
        return np.ones(len(owners), bool)

    def owners_near(self, points: Floats) -> Ints:
        return np.full(len(points), NO_CANDIDATE)

    def anchors(self) -> tuple[Floats, Ints]:
        peaks = allowed_peaks(land_of(self.problem), map_setback(self.problem, self.D))
        remotest = self.problem.to_flat(remotest_site(self.problem)[1])
        sites = np.vstack([remotest, peaks[:: len(peaks) // MOST_ANCHORS + 1]])
        return sites, self.owners_near(sites)

    def sites(self, points: Floats, owners: Ints, reach: float) -> Floats:
        return surely_allowed(self.problem, self.D, points)

    def least_tracks(self, gates: Floats, owners: Ints, beyond: float) -> Floats:
        tracks = np.full(
            len(gates), (self.reach + beyond) * self.stretch + 2 * self.margin + self.network.grain
        )
        _shorten(self._proof_land, np.array(gates, order="C"), tracks)
        return tracks

    def settled(self, sites: Floats, owners: Ints) -> Floats:
        return settled_sites(self.problem, np.array(sites, order="C"), self.D)

    @cached_property
    def _proof_land(self) -> Allowed:
        return cover_of(self.problem, self.D).allowed


@kernel
def _shorten(land: Allowed, gates: Floats, tracks: Floats) -> None:
    """Shorten each track to the distance from its gate to the land."""
    for k in range(len(gates)):
        x, y = proposed_point(land, gates[k, 0], gates[k, 1], tracks[k])
        if not math.isnan(x):
            tracks[k] = math.hypot(x - gates[k, 0], y - gates[k, 1])
