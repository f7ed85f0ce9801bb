"""True distances from points to a rule's shapes. They owe nothing to buffers or samples."""

from dataclasses import dataclass

import numpy as np
import shapely

from frontier.earth.shapes import linked, segments_of, single_parts, spans
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rules import Rule

LONGEST_PIECE = 16
POINTS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class SignedDistances:
    """Rows of a point, one of a rule's shapes, the ground distance to its edge, and its nearest point."""

    points: Ints
    shapes: Ints
    distances: Floats
    feet: Floats

    def least(self, groups: Ints) -> "SignedDistances":
        """The row with the least distance in each group, in order of group."""
        order = np.lexsort((self.distances, groups))
        return self.take(order[np.diff(groups[order], prepend=-1) > 0])

    def take(self, rows: Ints | Bools) -> "SignedDistances":
        """Some of the rows."""
        return SignedDistances(self.points[rows], self.shapes[rows], self.distances[rows], self.feet[rows])


@dataclass(frozen=True, eq=False)
class _Index:
    """Edges with their shapes, a tree of short runs that begin at `firsts`, and one of the polygons."""

    segments: Floats
    owners: Ints
    firsts: Ints
    pieces: shapely.STRtree
    polygons: shapely.STRtree
    polygon_owners: Ints


def nearest_edges(problem: Problem, rule: Rule, projected: Floats) -> SignedDistances:
    """For each point on the flat map, the nearest edge. The distance is negative inside a polygon."""
    if len(rule.projected) == 0 or len(projected) == 0:
        return SignedDistances(
            np.arange(len(projected)),
            np.zeros(len(projected), np.int64),
            np.full(len(projected), np.inf),
            projected,
        )
    blocks = [
        _nearest(problem, _index(rule), projected[first : first + POINTS_AT_ONCE])
        for first in range(0, len(projected), POINTS_AT_ONCE)
    ]
    return SignedDistances(
        points=np.arange(len(projected)),
        shapes=np.concatenate([block.shapes for block in blocks]),
        distances=np.concatenate([block.distances for block in blocks]),
        feet=np.vstack([block.feet for block in blocks]),
    )


def edges_within(problem: Problem, rule: Rule, projected: Floats, reach: float) -> SignedDistances:
    """For each point, every shape whose edge is within a ground distance of it, the nearest first."""
    stretch = problem.projection.stretch(reach) if problem.projection else 1.0
    found = _measured(problem, _index(rule), projected, np.full(len(projected), reach * stretch))
    found = found.least(found.points * len(rule.projected) + found.shapes)
    order = np.lexsort((found.distances, found.points))
    return found.take(order[found.distances[order] <= reach])


def spare_distances(problem: Problem, rule: Rule, gaps: SignedDistances) -> Floats:
    """How much room each site has under a rule with a fixed distance. It is negative where it breaks it."""
    assert rule.distance is not None
    reach = rule.distance + problem.site_radius
    if rule.kind == "inside":
        return -gaps.distances - reach
    return reach - gaps.distances if rule.kind == "near" else gaps.distances - reach


def _nearest(problem: Problem, index: _Index, projected: Floats) -> SignedDistances:
    points = shapely.points(projected)
    reach = shapely.distance(points, index.pieces.geometries[index.pieces.nearest(points)])
    if (
        problem.projection
    ):  # the map ranks two edges wrongly only if they are within its distortion of each other
        reach *= problem.projection.stretch(reach.max() / problem.shrink) / problem.shrink
    found = _measured(problem, index, projected, reach * (1 + 1e-9) + 8 * np.spacing(np.abs(projected).max()))
    found = found.least(found.points)
    inside, polygons = index.polygons.query(points, predicate="intersects")
    found.distances[inside] = -np.abs(found.distances[inside])
    on_seam = np.bincount(inside, minlength=len(projected)) > 1  # as on the wall between two houses
    found.distances[on_seam] = np.nextafter(found.distances[on_seam], -np.inf)
    found.shapes[inside] = index.polygon_owners[polygons]
    return found


def _measured(problem: Problem, index: _Index, projected: Floats, reach: Floats) -> SignedDistances:
    """A row for every segment of the pieces within a map distance of each point.

    On the earth it is measured on a chart around that point, where all distances from it are true.
    """
    points, pieces = index.pieces.query(shapely.points(projected), predicate="dwithin", distance=reach)
    rows, pairs = spans(index.firsts[pieces], index.firsts[pieces + 1] - index.firsts[pieces])
    points, starts, ends = points[pairs], index.segments[rows, :2], index.segments[rows, 2:]
    shares, distances = _nearest_shares(starts - projected[points], ends - projected[points])
    if problem.projection:
        near = distances <= reach[points]
        points, rows, starts, ends = points[near], rows[near], starts[near], ends[near]
        origins = np.tile(problem.unproject(projected)[points], (2, 1))
        offsets = problem.projection.offsets(origins, problem.unproject(np.vstack([starts, ends])))
        shares, distances = _nearest_shares(offsets[: len(rows)], offsets[len(rows) :])
    return SignedDistances(points, index.owners[rows], distances, starts + shares[:, None] * (ends - starts))


def _nearest_shares(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along each segment its point nearest to the origin lies, and that point's distance."""
    steps = ends - starts
    shares = (-(starts * steps).sum(axis=1) / np.maximum((steps * steps).sum(axis=1), 1e-300)).clip(0, 1)
    return shares, np.hypot(*(starts + shares[:, None] * steps).T)


def _index(rule: Rule) -> _Index:
    def build() -> _Index:
        parts, shapes = single_parts(rule.projected)
        segments, owners = segments_of(parts)
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        along = spans(np.zeros_like(starts), np.diff(starts, append=len(owners)))[0]
        pieces, firsts = linked(segments, along % LONGEST_PIECE == 0) if len(parts) else (parts, starts)
        is_area = shapely.get_dimensions(parts) == 2
        return _Index(
            segments=segments,
            owners=shapes[owners],
            firsts=np.append(firsts, len(segments)),
            pieces=shapely.STRtree(_with_points(pieces)),
            polygons=shapely.STRtree(parts[is_area]),
            polygon_owners=shapes[is_area],
        )

    return memoize(("edges", rule.digest), build)


def _with_points(lines: Geometries) -> Geometries:
    """Lines of no length become points."""
    short = shapely.length(lines) == 0
    lines[short] = shapely.get_point(lines[short], 0)
    return lines
