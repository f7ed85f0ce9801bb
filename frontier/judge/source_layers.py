"""A rule's shapes as they were read, in their own coordinates, indexed for the last check.

Nothing here is projected, densified or buffered. Only a polygon that is invalid as read is made valid.
"""

import threading
import weakref
from dataclasses import dataclass

import numpy as np
import shapely

from frontier.earth import meridian
from frontier.earth.shapes import segments_of, single_parts, spans
from frontier.earth.systems import coordinate_system
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.layers import DEGREES
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.projection import LocalProjection
from frontier.model.rules import Rule

System = str | LocalProjection | None  # a layer's coordinate system, the study's own map, or a bare plane

EDGES_A_RUN = 32

_prepared_shapes = threading.Lock()  # a prepared GEOS geometry serves one thread at a time


@dataclass(frozen=True, eq=False)
class SourceLayer:
    """Single `parts` in a coordinate `system`, each from the shape in `rows`.

    `edges` are rows of (x0, y0, x1, y1), each of the part in `owners`. `runs` is an R-tree of runs of edges,
    of which the k-th begins at `firsts[k]`. `areas` is an R-tree of the parts that `polygons` lists.
    """

    system: System
    parts: Geometries
    rows: Ints
    edges: Floats
    owners: Ints
    firsts: Ints
    runs: shapely.STRtree
    polygons: Ints
    areas: shapely.STRtree
    bounds: Floats

    def edges_in(self, boxes: Geometries) -> tuple[Ints, Ints]:
        """Pairs of a box and an edge, among them all edges that meet the box."""
        box, run = self.runs.query(boxes)
        edges, pair = spans(self.firsts[run], self.firsts[run + 1] - self.firsts[run])
        return box[pair], edges

    def covering(self, xy: Floats) -> tuple[Ints, Ints]:
        """The pairs of a point and a polygon that covers it."""
        points, found = self.areas.query(shapely.points(xy))
        parts = self.polygons[found]
        with _prepared_shapes:
            inside = shapely.intersects_xy(self.parts[parts], xy[points, 0], xy[points, 1])
        return points[inside], parts[inside]


def source_layer(problem: Problem, rule: Rule) -> SourceLayer:
    """A rule's layer. The hull, the coast and the roads with gates have none, and exist only on the map."""
    if not rule.layer.shapes:
        on_map = problem.projection
        return memoize(("drawn layer", rule.digest, on_map), lambda: _indexed(rule.projected, on_map))
    system = (rule.layer.crs or problem.demand.given.crs) if problem.projection else None
    key = ("source layer", weakref.ref(rule.layer), system)
    return memoize(key, lambda: _indexed(rule.layer.shapes, system))


def protected_layer(problem: Problem) -> SourceLayer:
    """The points that the setback protects."""
    points, system = problem.protected_points, DEGREES if problem.projection else None
    key = ("protected layer", weakref.ref(points), system)
    return memoize(key, lambda: _indexed(shapely.points(points.lonlat), system))


def is_geographic(system: System) -> bool:
    """Whether coordinates are longitudes and latitudes, which repeat every 360 degrees."""
    return isinstance(system, str) and bool(coordinate_system(system).is_geographic)


def _indexed(shapes: object, system: System) -> SourceLayer:
    parts, rows = _valid_parts(shapes, system)
    edges, owners = segments_of(parts)
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    along = spans(np.zeros_like(starts), np.diff(starts, append=len(owners)))[0]
    firsts = np.flatnonzero(along % EDGES_A_RUN == 0)
    low = np.minimum.reduceat(np.minimum(edges[:, :2], edges[:, 2:]), firsts)
    high = np.maximum.reduceat(np.maximum(edges[:, :2], edges[:, 2:]), firsts)

    is_long = shapely.get_num_coordinates(parts) > EDGES_A_RUN
    runs, of_long = parts[owners[firsts]], is_long[owners[firsts]]  # a short part is its own run
    runs[of_long] = shapely.box(*low[of_long].T, *high[of_long].T)

    is_polygon = shapely.get_dimensions(parts) == 2
    large = is_long & is_polygon
    parts[large] = shapely.from_wkb(shapely.to_wkb(parts[large]))  # copies of our own to prepare
    shapely.prepare(parts[large])
    return SourceLayer(
        system=system,
        parts=parts,
        rows=rows,
        edges=edges,
        owners=owners,
        firsts=np.append(firsts, len(edges)),
        runs=shapely.STRtree(runs),
        polygons=np.flatnonzero(is_polygon),
        areas=shapely.STRtree(parts[is_polygon]),
        bounds=np.append(low.min(axis=0, initial=np.inf), high.max(axis=0, initial=-np.inf)),
    )


def _valid_parts(shapes: object, system: System) -> tuple[Geometries, Ints]:
    parts, rows = single_parts(shapes)
    if is_geographic(system):
        crosses = meridian.crossing(parts)
        parts[crosses] = [meridian.unwrapped(part) for part in parts[crosses]]
    invalid = ~shapely.is_valid(parts)
    parts[invalid] = shapely.make_valid(parts[invalid], method="structure")
    parts, owners = single_parts(parts)
    return parts, rows[owners]
