"""Squares on the flat map that together hold all allowed land. One is shut only if all of it is forbidden."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import leaf_items, next_branch, next_leaf
from frontier.land.free_boundary import allowed_land
from frontier.land.land import Land
from frontier.land.point_location import AllowedLand, Outline, is_clear, is_inside, nearest_on_segment
from frontier.land.setback import proof_distance, proof_land
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.problem import Problem
from frontier.model.projection import LocalProjection
from frontier.solver.spaces.metric import QUARTERS

MAX_DEPTH = 40
CIRCLES = 4  # the nearest on the map need not be the nearest on the ground
STRETCH = 1.001  # covers the map's scale outside its disc, where the centre of a large square can lie
FAINT_DISTORTION = 1e-5  # less is not worth measuring on the ground


@dataclass(frozen=True, eq=False)
class Cover:
    """All places that may keep the rules: the true `land`, and what is `allowed` on it by the map.

    If `on_ground`, squares are also measured against the `setback` on the ground.
    """

    problem: Problem
    land: Land
    allowed: AllowedLand
    map_setback: float
    setback: float
    on_ground: bool

    @property
    def padding(self) -> float:
        """What a half side gains so that rounded centres leave no cracks."""
        return 2 * MAX_DEPTH * self.land.grain

    @property
    def least_half(self) -> float:
        """The half side at which splitting ends."""
        return max(self.problem.margin / 4, self.padding, self.land.size / 2**MAX_DEPTH)

    def whole(self) -> tuple[Floats, float]:
        """One square over everything: a row with its centre, and its half side."""
        low, high = self.land.outline.tree[1, :2], self.land.outline.tree[1, 2:]
        return (low + high)[None] / 2, float((high - low).max()) / 2 + self.problem.margin

    def is_open(self, centres: Floats, halves: Floats) -> Bools:
        """Which squares may hold an allowed place."""
        centres, halves = np.array(centres, order="C"), halves + self.padding
        is_open, projection = np.empty(len(centres), bool), self.problem.projection
        _mark_open(self.allowed, centres, halves * math.sqrt(2), self.problem.margin, is_open)
        if projection and self.on_ground:
            is_open[is_open] = self._may_be_clear(projection, centres[is_open], halves[is_open])
        return is_open

    def _may_be_clear(self, projection: LocalProjection, centres: Floats, halves: Floats) -> Bools:
        """Which squares reach out of each of the nearest setback circles, as they are on the ground."""
        room = self.setback - ground_radii(projection, halves)
        apart, nearest = self.land.finder.query(centres, CIRCLES, distance_upper_bound=self.setback)
        square, rank = np.nonzero(apart < room[:, None])
        ends = projection.unproject(np.vstack([centres[square], self.land.protected[nearest[square, rank]]]))
        clear = np.ones(len(centres), bool)
        clear[square[projection.distances(*np.split(ends, 2)) < room[square]]] = False
        return clear


def cover_of(problem: Problem, D: float, faint: float = FAINT_DISTORTION) -> Cover:
    """The cover of a problem at a setback. A distortion up to `faint` is left in it."""
    land, _, map_setback = proof_land(problem, D)
    allowed = allowed_land(land, map_setback)
    distorted = problem.projection is not None and problem.projection.distortion > faint
    return Cover(
        problem=problem,
        land=land,
        allowed=allowed,
        map_setback=map_setback,
        setback=proof_distance(problem, D),
        on_ground=distorted and allowed.setback > 0,
    )


def quartered(squares: Floats) -> tuple[Floats, Ints]:
    """The quarters of rows that begin with a centre and end with a half side, and the parent of each."""
    parents = np.repeat(np.arange(len(squares)), 4)
    parts = squares[parents]
    parts[:, -1] /= 2
    parts[:, :2] += parts[:, -1:] * np.tile(QUARTERS, (len(squares), 1))
    return parts, parents


def square_boxes(centres: Floats, halves: Floats) -> Floats:
    """The west, south, east and north of each square."""
    return np.hstack([centres - halves[:, None], centres + halves[:, None]])


def ground_radii(projection: LocalProjection, halves: Floats) -> Floats:
    """The farthest that any point of a square is from its centre, on the ground."""
    return halves * (STRETCH * math.sqrt(2) / projection.shrink)


@kernel
def _mark_open(land: AllowedLand, centres: Floats, radii: Floats, margin: float, out: Bools) -> None:
    """A square is shut if it lies in one setback circle, or outside the region and clear of its outline."""
    for k in range(len(centres)):
        x, y = centres[k, 0], centres[k, 1]
        out[k] = is_clear(land, x, y, land.setback - radii[k]) and (
            _near_outline(land.outline, x, y, radii[k] + margin) or is_inside(land.outline, x, y)
        )


@kernel
def _near_outline(outline: Outline, x: float, y: float, distance: float) -> bool:
    leaf = next_leaf(outline.tree, 1, x, y, distance * distance)
    while leaf:
        for e in leaf_items(outline.tree, leaf, len(outline.edges)):
            px, py = nearest_on_segment(outline.edges, e, x, y)
            if (px - x) ** 2 + (py - y) ** 2 <= distance * distance:
                return True
        leaf = next_leaf(outline.tree, next_branch(leaf), x, y, distance * distance)
    return False
