"""Pairs of locations that cannot both take a site: the edges of a conflict graph, tested on demand.

Two locations conflict if they are on one candidate, or if their centres are nearer than the *separation*:
two site radii and the spacing. On the earth the test compares chords, which errs on the safe side.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE
from frontier.solver.spaces.chords import GREATEST_RADIUS, bend, lifted
from frontier.solver.spaces.space import Space, separation

__all__ = ["Conflicts", "conflicts_among", "in_conflict", "is_blocked", "safe_chord", "separation"]

TOUCHING = 1e-10  # of a distance: listed points that fall short by no more keep it
CLEARANCE = 1e-6  # of a distance: what other sites keep beyond it, as the last check may shift them


class Conflicts(NamedTuple):
    """Each location's candidate or NO_CANDIDATE, its point in space, and the least squared chord allowed."""

    candidates: Ints
    points: Floats
    least_chord2: float

    def take(self, rows: Ints) -> "Conflicts":
        """The conflicts among some of the locations."""
        return Conflicts(self.candidates[rows], self.points[rows], self.least_chord2)

    def joined(self, other: "Conflicts") -> "Conflicts":
        """The conflicts among these locations and, numbered after them, the other's."""
        candidates = np.append(self.candidates, other.candidates)
        points = np.vstack([self.points, other.points])
        return Conflicts(candidates, points, self.least_chord2)

    def independent(self, order: Ints, most: int) -> Ints:
        """Up to `most` of the locations in `order`, each taken unless it conflicts with an earlier choice."""
        chosen = np.empty(most, np.int64)
        return chosen[: _choose_greedily(self, np.array(order, np.int64), chosen)]

    def blocked_by(self, chosen: Ints) -> Bools:
        """Which locations conflict with any of the `chosen` ones."""
        blocked = np.zeros(len(self.candidates), bool)
        _mark_blocked(self, np.array(chosen, np.int64), blocked)
        return blocked


def conflicts_among(space: Space, locations: Floats) -> Conflicts:
    """The conflicts among these locations, which are numbered by their rows."""
    problem, candidates = space.problem, space.candidates(locations)
    if candidates is None:
        candidates = np.full(len(locations), NO_CANDIDATE)
    chord = safe_chord(problem, separation(problem))
    points = lifted(problem.projection, locations[:, :2]) if chord else np.zeros((len(locations), 3))
    return Conflicts(np.array(candidates, np.int64), points, float(chord**2))


def safe_chord(problem: Problem, distance: float) -> float:
    """A chord at which two sites surely keep a distance on the ground."""
    are_fixed = problem.candidates is not None and problem.candidates.parcels is None
    distance *= 1 - TOUCHING if are_fixed else 1 + CLEARANCE
    curvature = math.sqrt(bend(problem.projection, GREATEST_RADIUS))
    return math.sin(min(distance * curvature, math.pi / 2)) / curvature if curvature else distance


@inlined_kernel
def in_conflict(conflicts: Conflicts, a: int, b: int) -> bool:
    """Whether two locations cannot both take a site. On open land with no separation, one can take two."""
    candidates, points, least_chord2 = conflicts
    dx, dy, dz = points[a, 0] - points[b, 0], points[a, 1] - points[b, 1], points[a, 2] - points[b, 2]
    is_shared = (candidates[a] == candidates[b]) & (candidates[a] != NO_CANDIDATE)
    return bool(is_shared | (dx * dx + dy * dy + dz * dz < least_chord2))


@inlined_kernel
def is_blocked(conflicts: Conflicts, chosen: Ints, site: int, location: int) -> bool:
    """Whether the `chosen` location of any other site keeps this site from moving to a location."""
    blocked = False
    for other in range(len(chosen)):
        blocked |= (other != site) & in_conflict(conflicts, chosen[other], location)
    return blocked


@kernel
def _choose_greedily(conflicts: Conflicts, order: Ints, chosen: Ints) -> int:
    count = 0
    for location in order:
        if count == len(chosen):
            break
        k = 0
        while k < count and not in_conflict(conflicts, chosen[k], location):
            k += 1
        if k == count:
            chosen[count] = location
            count += 1
    return count


@kernel
def _mark_blocked(conflicts: Conflicts, chosen: Ints, blocked: Bools) -> None:
    for site in chosen:
        for location in range(len(blocked)):
            blocked[location] |= in_conflict(conflicts, site, location)
