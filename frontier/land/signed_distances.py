"""Signed ground distances from points to the projected shapes of a rule, with no buffers or samples."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from frontier.compiled.kernels import kernel
from frontier.earth.shapes import nearest_shares, segments_of, single_parts
from frontier.land.boxtree import hilbert_order, leaf_items, near_leaf, next_branch, next_leaf, segment_tree
from frontier.land.point_location import nearest_on_segment
from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rules import Rule


@dataclass(frozen=True, eq=False)
class SignedDistances:
    """Rows of a point, one of a rule's shapes, the ground distance to its edge, and the foot on that edge."""

    points: Ints
    shapes: Ints
    distances: Floats
    feet: Floats

    def least(self, groups: Ints) -> "SignedDistances":
        """The row with the least distance in each group, in order of group."""
        order = np.lexsort((self.shapes, self.distances, groups))
        return self.take(order[np.diff(groups[order], prepend=-1) > 0])

    def take(self, rows: Ints | Bools) -> "SignedDistances":
        """Some of the rows."""
        return SignedDistances(self.points[rows], self.shapes[rows], self.distances[rows], self.feet[rows])


@dataclass(frozen=True, eq=False)
class _Index:
    """A rule's `segments` with their shapes in `owners` and their box `tree`, and its polygons."""

    segments: Floats
    owners: Ints
    tree: Floats
    polygons: shapely.STRtree
    polygon_owners: Ints


def nearest_edges(problem: Problem, rule: Rule, projected: Floats) -> SignedDistances:
    """For each point on the map, the nearest edge. The distance is negative inside a polygon."""
    count = len(projected)
    if len(rule.projected) == 0 or count == 0:
        return SignedDistances(np.arange(count), np.zeros(count, np.int64), np.full(count, np.inf), projected)
    index, projected, limits = _index(rule), np.array(projected, order="C"), np.empty(count)
    _nearest_distances(index.segments, index.tree, projected, limits)
    if problem.projection:  # the map ranks two edges wrongly only if they are within its distortion
        limits *= problem.projection.stretch(limits.max() / problem.shrink) / problem.shrink
    found = _measured(
        problem, index, projected, limits * (1 + 1e-9) + 8 * np.spacing(np.abs(projected).max())
    )
    if len(found.points) > count:
        found = found.least(found.points)
    inside, polygons = index.polygons.query(shapely.points(projected), predicate="intersects")
    if len(inside):
        found.distances[inside] = -np.abs(found.distances[inside])
        on_seam = np.bincount(inside, minlength=count) > 1  # as on the wall between two houses
        found.distances[on_seam] = np.nextafter(found.distances[on_seam], -np.inf)
        found.shapes[inside] = index.polygon_owners[polygons]
    return found


def edges_within(problem: Problem, rule: Rule, projected: Floats, limit: float) -> SignedDistances:
    """For each point, every shape whose edge is within a ground distance of it, the nearest first."""
    stretch = problem.projection.stretch(limit) if problem.projection else 1.0
    limits = np.full(len(projected), limit * stretch)
    found = _measured(problem, _index(rule), np.array(projected, order="C"), limits)
    found = found.least(found.points * len(rule.projected) + found.shapes)
    order = np.lexsort((found.distances, found.points))
    return found.take(order[found.distances[order] <= limit])


def _measured(problem: Problem, index: _Index, projected: Floats, limits: Floats) -> SignedDistances:
    """A row for every segment within a map distance of each point, in order of point.

    On the earth it is measured on the azimuthal equidistant chart of that point.
    """
    pairs = np.empty((4 * len(projected) + 32, 2), np.int64)
    while (count := _segments_within(index.segments, index.tree, projected, limits, pairs)) > len(pairs):
        pairs = np.empty((count, 2), np.int64)
    points, rows = pairs[:count].T
    segments = index.segments[rows]
    corners, twice = segments.reshape(-1, 2), points.repeat(2)
    if problem.projection:
        lonlat = problem.unproject(np.concatenate([projected, corners]))
        offsets = problem.projection.offsets(lonlat[twice], lonlat[len(projected) :])
    else:
        offsets = corners - projected[twice]
    shares, distances = nearest_shares(offsets[::2], offsets[1::2])
    feet = segments[:, :2] + shares[:, None] * (segments[:, 2:] - segments[:, :2])
    return SignedDistances(points, index.owners[rows], distances, feet)


def _index(rule: Rule) -> _Index:
    def build() -> _Index:
        parts, shapes = single_parts(rule.projected)
        segments, owners = segments_of(parts)
        order, is_area = hilbert_order(segments[:, :2] + segments[:, 2:]), shapely.get_dimensions(parts) == 2
        return _Index(
            segments=segments[order],
            owners=shapes[owners[order]],
            tree=segment_tree(segments[order]),
            polygons=shapely.STRtree(parts[is_area]),
            polygon_owners=shapes[is_area],
        )

    return memoize(("edges", rule.digest), build)


@kernel
def _nearest_distances(segments: Floats, tree: Floats, points: Floats, distances: Floats) -> None:
    for i in range(len(points)):
        x, y, least = points[i, 0], points[i, 1], math.inf
        leaf, node = near_leaf(tree, x, y), 1
        while leaf:
            for k in leaf_items(tree, leaf, len(segments)):
                px, py = nearest_on_segment(segments, k, x, y)
                least = min(least, (px - x) ** 2 + (py - y) ** 2)
            leaf = next_leaf(tree, node, x, y, least)
            node = next_branch(leaf)
        distances[i] = math.sqrt(least)


@kernel
def _segments_within(segments: Floats, tree: Floats, points: Floats, limits: Floats, pairs: Ints) -> int:
    """Count the pairs of a point and a segment within its limit, and write those that there is room for."""
    count = 0
    for i in range(len(points)):
        x, y, limit2 = points[i, 0], points[i, 1], limits[i] ** 2
        leaf = next_leaf(tree, 1, x, y, limit2)
        while leaf:
            for k in leaf_items(tree, leaf, len(segments)):
                px, py = nearest_on_segment(segments, k, x, y)
                if (px - x) ** 2 + (py - y) ** 2 <= limit2:
                    if count < len(pairs):
                        pairs[count, 0], pairs[count, 1] = i, k
                    count += 1
            leaf = next_leaf(tree, next_branch(leaf), x, y, limit2)
    return count
