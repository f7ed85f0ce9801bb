"""A navigation mesh: triangles that cover all ground outside the barriers.

Each barrier is first grown by its clearance. Lines then have two sides, and a track cannot slip between
shapes that touch, such as terraced houses or the reaches of a river.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.earth.shapes import grouped, mended, polygons_in, segments_of
from frontier.land.boxtree import build_tree, hilbert_order, leaf_items, next_branch, next_leaf
from frontier.model.arrays import Bools, Floats, Geometries, Ints
from frontier.travel.tracks.triangulation import LEFT, NO_EDGE, following, triangulate

MOST_STEPS = 2**25  # of the grid, across the mesh
STEPS_IN_CLEARANCE = 8
NO_TRIANGLE = -1


class Mesh(NamedTuple):
    """Half-edges as in `Triangulation`, under a box `tree` of the triangles. One on a wall has no twin."""

    xy: Floats
    origins: Ints
    twins: Ints
    tree: Floats


def mesh_of(barriers: Geometries, clearance: float, bounds: Floats) -> Mesh:
    """The mesh round single lines and polygons. It covers them and the `bounds`, with room to spare."""
    corners = np.vstack([shapely.bounds(barriers), bounds]).reshape(-1, 2)
    low, high = corners.min(axis=0), corners.max(axis=0)
    room = (high - low).max() / 8 + 16 * clearance
    step = 2.0 ** math.ceil(math.log2(max(clearance / STEPS_IN_CLEARANCE, 10 * room / MOST_STEPS)))
    walls = _walls(barriers, max(clearance, STEPS_IN_CLEARANCE * step / 2), step)
    points, ends = np.unique(walls.view(complex), return_inverse=True)
    (west, south), (east, north) = np.round(np.array([low - room, high + room]) / step) * step
    frame = [(west, south), (east, south), (east, north), (west, north)]
    whole = triangulate(np.vstack([frame, points.view(float).reshape(-1, 2)]), 4 + ends.reshape(-1, 2))
    twins = np.where(whole.sides > 0, NO_EDGE, whole.twins)
    edges = np.flatnonzero(twins != NO_EDGE)
    regions = _components(len(twins) // 3, edges // 3, twins[edges] // 3)
    is_free = ~np.isin(regions, regions[np.flatnonzero(whole.sides == LEFT) // 3])
    return _packed(whole.xy[whole.origins].reshape(-1, 3, 2), twins, np.flatnonzero(is_free))


def walls_of(mesh: Mesh) -> Floats:
    """The edges of the free ground, as rows of (x0, y0, x1, y1)."""
    edges = np.flatnonzero(mesh.twins == NO_EDGE)
    return np.hstack([mesh.xy[mesh.origins[edges]], mesh.xy[mesh.origins[_following(edges)]]])


def are_free(mesh: Mesh, points: Floats) -> Bools:
    """Which points lie outside all barriers."""
    free = np.empty(len(points), bool)
    _mark_free(mesh, np.array(points, order="C"), free)
    return free


def _walls(barriers: Geometries, clearance: float, step: float) -> Floats:
    """The edges of the grown barriers on a grid, each with the barrier on its left. No two cross."""
    grown = shapely.buffer(barriers, clearance, cap_style="square", join_style="mitre", mitre_limit=1.5)
    grown = shapely.transform(polygons_in(grown), lambda xy: np.round(xy / step) * step)
    grown = polygons_in(mended(grown)[0])
    clusters = _components(len(grown), *shapely.STRtree(grown).query(grown, "dwithin", 2 * step))
    edges, owners = segments_of(grown)
    is_alone = np.bincount(clusters)[clusters] == 1
    is_alone[owners[(edges % step).any(axis=1)]] = False  # mending added a vertex
    unions = [shapely.union_all(group) for group in grouped(grown[~is_alone], clusters[~is_alone])]
    grown = np.concatenate([grown[is_alone], polygons_in(shapely.set_precision(unions, step))])
    edges = np.round(segments_of(shapely.orient_polygons(grown))[0] / step) * step
    return np.asarray(edges[(edges[:, :2] != edges[:, 2:]).any(axis=1)])


def _components(size: int, these: Ints, those: Ints) -> Ints:
    graph = coo_array((np.ones(len(these), bool), (these, those)), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def _following(edges: Ints) -> Ints:
    return edges - edges % 3 + (edges + 1) % 3


def _packed(corners: Floats, twins: Ints, triangles: Ints) -> Mesh:
    """The mesh of some triangles. Where two barriers touch at a point, each side has a vertex of its own."""
    triangles = triangles[hilbert_order(corners[triangles].sum(axis=1))]
    corners, old = corners[triangles], (3 * triangles[:, None] + np.arange(3)).ravel()
    numbers = np.full(len(twins) + 1, NO_EDGE)
    numbers[old] = np.arange(len(old))
    twins = numbers[twins[old]]
    edges = np.flatnonzero(twins != NO_EDGE)
    origins = _components(len(twins), edges, _following(twins[edges]))
    xy = np.empty((origins.max() + 1, 2))
    xy[origins] = corners.reshape(-1, 2)
    return Mesh(xy, origins, twins, build_tree(corners.min(axis=1), corners.max(axis=1)))


@inlined_kernel
def _side(mesh: Mesh, edge: int, x: float, y: float) -> float:
    """Positive if a point is left of a half-edge. The twin gives exactly the opposite."""
    a, b, xy = mesh.origins[edge], mesh.origins[following(edge)], mesh.xy
    return float((xy[a, 0] - x) * (xy[b, 1] - y) - (xy[a, 1] - y) * (xy[b, 0] - x))


@kernel
def triangle_at(mesh: Mesh, x: float, y: float) -> int:
    """The triangle that holds a point, or NO_TRIANGLE."""
    leaf = next_leaf(mesh.tree, 1, x, y, 0.0)
    while leaf:
        for t in leaf_items(mesh.tree, leaf, len(mesh.twins) // 3):
            if min(_side(mesh, 3 * t, x, y), _side(mesh, 3 * t + 1, x, y), _side(mesh, 3 * t + 2, x, y)) >= 0:
                return t
        leaf = next_leaf(mesh.tree, next_branch(leaf), x, y, 0.0)
    return NO_TRIANGLE


@kernel
def is_visible(mesh: Mesh, triangle: int, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Whether the straight line from a point in a triangle to another point surely meets no wall."""
    dx, dy, xy = to_x - x, to_y - y, mesh.xy
    while dx != 0 or dy != 0:
        way_out = NO_EDGE
        for edge in range(3 * triangle, 3 * triangle + 3):
            a, b = mesh.origins[edge], mesh.origins[following(edge)]
            if dx * (xy[a, 1] - y) <= dy * (xy[a, 0] - x) and dx * (xy[b, 1] - y) > dy * (xy[b, 0] - x):
                way_out = edge
        if way_out == NO_EDGE:
            return False
        if _side(mesh, way_out, to_x, to_y) >= 0:
            break
        if mesh.twins[way_out] == NO_EDGE:
            return False
        triangle = mesh.twins[way_out] // 3
    return True


@kernel
def _mark_free(mesh: Mesh, points: Floats, free: Bools) -> None:
    for k in range(len(points)):
        free[k] = triangle_at(mesh, points[k, 0], points[k, 1]) != NO_TRIANGLE
