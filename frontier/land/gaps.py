"""True distances from points to a rule's shapes. They owe nothing to buffers or samples."""

from dataclasses import dataclass

import numpy as np
import shapely

from frontier.earth.shapes import linked, segments_of, single_parts, spans
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.derived import derived
from frontier.model.problem import Problem
from frontier.model.rules import Rule

LONGEST_PIECE = 16
POINTS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class Gaps:
    """Rows of a point, one of a rule's shapes, the ground distance to its edge, and its nearest point."""

    points: Ints
    shapes: Ints
    distances: Floats
    feet: Floats

    def least(self, groups: Ints) -> "Gaps":
        """The row with the least distance in each group, in order of group."""
        order = np.lexsort((self.distances, groups))
        return self.take(order[np.diff(groups[order], prepend=-1) > 0])

    def take(self, rows: Ints | Bools) -> "Gaps":
        """Some of the rows."""
        return Gaps(self.points[rows], self.shapes[rows], self.distances[rows], self.feet[rows])


@dataclass(frozen=True, eq=False)
class _Index:
    """Edges with their shapes, a tree of short runs that begin at `firsts`, and one of the polygons."""

    segments: Floats
    owners: Ints
    firsts: Ints
    pieces: shapely.STRtree
    polygons: shapely.STRtree
    polygon_owners: Ints


def nearest_gaps(problem: Problem, rule: Rule, flat: Floats) -> Gaps:
    """For each point on the flat map, the nearest edge. The distance is negative inside a polygon."""
    if len(rule.flat) == 0 or len(flat) == 0:
        return Gaps(np.arange(len(flat)), np.zeros(len(flat), np.int64), np.full(len(flat), np.inf), flat)
    blocks = [
        _nearest(problem, _index(rule), flat[first : first + POINTS_AT_ONCE])
        for first in range(0, len(flat), POINTS_AT_ONCE)
    ]
    return Gaps(
        points=np.arange(len(flat)),
        shapes=np.concatenate([block.shapes for block in blocks]),
        distances=np.concatenate([block.distances for block in blocks]),
        feet=np.vstack([block.feet for block in blocks]),
    )


def gaps_within(problem: Problem, rule: Rule, flat: Floats, reach: float) -> Gaps:
    """For each point, every shape whose edge is within a ground distance of it, the nearest first."""
    stretch = problem.frame.stretch(reach) if problem.frame else 1.0
    found = _measured(problem, _index(rule), flat, np.full(len(flat), reach * stretch))
    found = found.least(found.points * len(rule.flat) + found.shapes)
    order = np.lexsort((found.distances, found.points))
    return found.take(order[found.distances[order] <= reach])


def spare_distances(problem: Problem, rule: Rule, gaps: Gaps) -> Floats:
    """How much room each site has under a rule with a fixed distance. It is negative where it breaks it."""
    assert rule.distance is not None
    reach = rule.distance + problem.site_radius
    if rule.kind == "inside":
        return -gaps.distances - reach
    return reach - gaps.distances if rule.kind == "near" else gaps.distances - reach


def _nearest(problem: Problem, index: _Index, flat: Floats) -> Gaps:
    points = shapely.points(flat)
    reach = shapely.distance(points, index.pieces.geometries[index.pieces.nearest(points)])
    if problem.frame:  # the map ranks two edges wrongly only if they are within its distortion of each other
        reach *= problem.frame.stretch(reach.max() / problem.shrink) / problem.shrink
    found = _measured(problem, index, flat, reach * (1 + 1e-9) + 8 * np.spacing(np.abs(flat).max()))
    found = found.least(found.points)
    inside, polygons = index.polygons.query(points, predicate="intersects")
    found.distances[inside] = -np.abs(found.distances[inside])
    on_seam = np.bincount(inside, minlength=len(flat)) > 1  # as on the wall between two houses
    found.distances[on_seam] = np.nextafter(found.distances[on_seam], -np.inf)
    found.shapes[inside] = index.polygon_owners[polygons]
    return found


def _measured(problem: Problem, index: _Index, flat: Floats, reach: Floats) -> Gaps:
    """A row for every segment of the pieces within a map distance of each point.

    On the earth it is measured on a chart around that point, where all distances from it are true.
    """
    points, pieces = index.pieces.query(shapely.points(flat), predicate="dwithin", distance=reach)
    rows, pairs = spans(index.firsts[pieces], index.firsts[pieces + 1] - index.firsts[pieces])
    points, starts, ends = points[pairs], index.segments[rows, :2], index.segments[rows, 2:]
    shares, distances = _nearest_shares(starts - flat[points], ends - flat[points])
    if problem.frame:
        near = distances <= reach[points]
        points, rows, starts, ends = points[near], rows[near], starts[near], ends[near]
        origins = np.tile(problem.to_ground(flat)[points], (2, 1))
        offsets = problem.frame.offsets(origins, problem.to_ground(np.vstack([starts, ends])))
        shares, distances = _nearest_shares(offsets[: len(rows)], offsets[len(rows) :])
    return Gaps(points, index.owners[rows], distances, starts + shares[:, None] * (ends - starts))


def _nearest_shares(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along each segment its point nearest to the origin lies, and that point's distance."""
    steps = ends - starts
    shares = (-(starts * steps).sum(axis=1) / np.maximum((steps * steps).sum(axis=1), 1e-300)).clip(0, 1)
    return shares, np.hypot(*(starts + shares[:, None] * steps).T)


def _index(rule: Rule) -> _Index:
    def build() -> _Index:
        parts, shapes = single_parts(rule.flat)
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

    return derived(("edges", rule.digest), build)


def _with_points(lines: Geometries) -> Geometries:
    """Lines of no length become points."""
    short = shapely.length(lines) == 0
    lines[short] = shapely.get_point(lines[short], 0)
    return lines
