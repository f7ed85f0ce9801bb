"""The overlay of a region and the Voronoi diagram of the protected points, which every setback shares."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from frontier.land.boxtree import build_tree, hilbert_order, segment_tree
from frontier.land.point_location import Outline
from frontier.land.region import has_curves, inner_region, proof_region, study_bounds
from frontier.land.samples import samples_of
from frontier.land.voronoi import VoronoiCells, cut_edges, voronoi_cells
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem

_prepared_shapes = threading.Lock()  # a prepared GEOS geometry serves one thread at a time


@dataclass(frozen=True, eq=False)
class Land:
    """A region and its protected points, with the samples of protected edges, on the map.

    `parts` are the region's edges cut at the borders of Voronoi cells, each in the cell `owners` names,
    and no farther than its `part_distances` from that cell's point.
    `voronoi_points` are the paper's Voronoi points, by falling `clearances`: Voronoi vertices in the region,
    crossings of Voronoi edges with its outline, and its corners. Every pocket of allowed land holds one.
    `grain` is a few steps of floating point at the size of the coordinates. A protected point that Qhull
    gave no cell lies within `merge_radius` of one that has a cell.
    """

    key: tuple[str, bool]
    region: Geometry
    outline: Outline
    protected: Floats
    protected_tree: Floats
    finder: KDTree
    cells: VoronoiCells
    parts: Floats
    owners: Ints
    part_distances: Floats
    voronoi_points: Floats
    clearances: Floats
    grain: float
    merge_radius: float

    @property
    def size(self) -> float:
        """The diagonal of the region's bounding box."""
        west, south, east, north = self.outline.tree[1]
        return float(np.hypot(east - west, north - south))


@dataclass(frozen=True, eq=False)
class _Diagram:
    """The Voronoi diagram of the protected `points`, with its `vertices` and their `clearances`.

    `owners` lists the points that have a cell, and `locator` finds the nearest of them.
    """

    points: Floats
    tree: Floats
    finder: KDTree
    cells: VoronoiCells
    vertices: Floats
    clearances: Floats
    owners: Ints
    locator: KDTree
    merge_radius: float

    def cut(self, edges: Floats) -> tuple[Floats, Ints]:
        """Edges cut where they pass from cell to cell, with the cell of each part."""
        return cut_edges(self.cells, edges, self.owners[self.locator.query(edges[:, :2])[1]])


def land_of(problem: Problem, *, outer: bool = False) -> Land:
    """The land that plans are made on, which keeps the problem's margin from every outline.

    With `outer` it keeps none, as a proof must cover all of the true land.
    """
    key = (problem.land_digest, outer and (problem.margin > 0 or has_curves(problem)))
    return memoize(("land", key), lambda: _build(problem, key))


def covers(region: Geometry, xy: Floats) -> Bools:
    """Which points lie in the region or on its outline, in exact arithmetic."""
    with _prepared_shapes:
        shapely.prepare(region)
        return np.asarray(shapely.intersects_xy(region, xy[:, 0], xy[:, 1]))


def nudged_inside(region: Geometry, xy: Floats, grain: float, finder: KDTree) -> Floats:
    """Points that rounding left just outside the region, moved in with the least loss of clearance.

    Those that are truly outside come back as NaN.
    """
    xy = xy.copy()
    outside = np.flatnonzero(~covers(region, xy))
    for step, ways in ((1, 8), (4, 32), (64, 256)):
        if len(outside) == 0:
            break
        angles = np.linspace(0, 2 * np.pi, ways, endpoint=False)
        trials = xy[outside, None] + step * grain / 4 * np.column_stack([np.cos(angles), np.sin(angles)])
        inside = covers(region, trials.reshape(-1, 2)).reshape(len(outside), ways)
        best = np.where(inside, finder.query(trials)[0], -1.0).argmax(axis=1)
        mended = inside.any(axis=1)
        xy[outside[mended]] = trials[mended, best[mended]]
        outside = outside[~mended]
    xy[outside] = np.nan
    return xy


def edge_voronoi_points(problem: Problem, areas: Geometries) -> Floats:
    """The corners of some areas, and the points where their outlines cross a Voronoi edge."""
    return _diagram(problem).cut(_edges(areas))[0][:, :2]


def _diagram(problem: Problem) -> _Diagram:
    """No fixed rule changes it, so plans, proofs and narrower problems share one."""

    def build() -> _Diagram:
        points = _distinct(np.vstack([problem.protected_points.projected, samples_of(problem).points]))
        points = points[hilbert_order(points)]
        cells, vertices = voronoi_cells(points if len(points) else bounds[None, :2], bounds)
        vertices = vertices[((vertices >= bounds[:2]) & (vertices <= bounds[2:])).all(axis=1)]
        finder, owners = KDTree(points), np.flatnonzero(np.diff(cells.first))
        locator = KDTree(cells.points[owners])
        return _Diagram(
            points=points,
            tree=build_tree(points, points),
            finder=finder,
            cells=cells,
            vertices=vertices,
            clearances=finder.query(vertices)[0],
            owners=owners,
            locator=locator,
            merge_radius=float(locator.query(np.delete(cells.points, owners, axis=0))[0].max(initial=0.0)),
        )

    bounds, protected = study_bounds(problem), hashlib.sha256(problem.protected_points.projected.tobytes())
    rules = (rule.digest for rule in problem.setback_rules)
    return memoize(("voronoi", bounds.tobytes(), protected.digest(), *rules), build)


def _build(problem: Problem, key: tuple[str, bool]) -> Land:
    with ThreadPoolExecutor(1) as aside:  # Qhull and GEOS both release the interpreter's lock
        pending = aside.submit(_diagram, problem)
        region = proof_region(problem) if key[1] else inner_region(problem)
        region = shapely.from_wkb(region.wkb)  # a copy of our own to prepare
        outline, bounds, diagram = _outline(region), np.array(region.bounds), pending.result()
    cells, finder, (parts, owners) = diagram.cells, diagram.finder, diagram.cut(outline.edges)
    grain = 8 * float(np.spacing(np.abs(bounds).max()))
    on_outline = nudged_inside(region, parts[:, :2], grain, finder)
    on_outline, is_in = on_outline[np.isfinite(on_outline[:, 0])], covers(region, diagram.vertices)
    voronoi_points = np.vstack([diagram.vertices[is_in], on_outline])
    clearances = np.append(diagram.clearances[is_in], finder.query(on_outline)[0])
    order = np.argsort(-clearances, kind="stable")
    rounded = np.round(
        (voronoi_points[order] - bounds[:2]) / (np.ptp(bounds.reshape(2, 2), axis=0).max() * 1e-11)
    )
    order = order[np.sort(np.unique(rounded[:, 0] + 1j * rounded[:, 1], return_index=True)[1])]
    return Land(
        key=key,
        region=region,
        outline=outline,
        protected=diagram.points,
        protected_tree=diagram.tree,
        finder=finder,
        cells=cells,
        parts=parts,
        owners=owners,
        part_distances=np.hypot(*(parts.reshape(-1, 2, 2) - cells.points[owners, None]).T).max(axis=0),
        voronoi_points=voronoi_points[order],
        clearances=clearances[order],
        grain=grain,
        merge_radius=diagram.merge_radius,
    )


def _distinct(xy: Floats) -> Floats:
    distinct = np.unique(xy[:, 0] + 1j * xy[:, 1])
    return np.column_stack([distinct.real, distinct.imag])


def _edges(areas: Geometry | Geometries) -> Floats:
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(areas)), return_index=True)
    return np.asarray(np.hstack([corners[:-1], corners[1:]])[ring[1:] == ring[:-1]])


def _outline(region: Geometry) -> Outline:
    edges = _edges(region)
    edges = edges[hilbert_order(edges[:, :2] + edges[:, 2:])]
    return Outline(edges, segment_tree(edges))
