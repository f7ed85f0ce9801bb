"""Euclidean shortest paths on a navigation mesh: Polyanya (Cui, Harabor and Grastien, 2017), a form of A*.

A shortest path bends only at corners of barriers. A *window* is the part of a mesh edge that is seen from a
*root*, which is the start or a corner. Expanding it crosses one triangle. A corner that is reached becomes a
root for the wedge that it hides.

The target is a set: allowed land within a box. A vertex's *potential* h is its straight distance to the
target, and a point s of the edge ab has h(s) >= max(h(a) - |s - a|, h(b) - |s - b|). A window's key is the
least of g(root) + |s - root| + h(s) over its points, so each key that is popped is a lower bound.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.point_location import AllowedLand, proposed_point
from frontier.model.arrays import Floats, Ints
from frontier.travel.heap import pop, push
from frontier.travel.tracks.clipping import MOST_SIDES, Box, add_side, nearest_within
from frontier.travel.tracks.mesh import Mesh
from frontier.travel.tracks.triangulation import NO_EDGE, following, preceding

Wedge = tuple[float, float, float, float]  # the directions of its right side and of its left

X, Y, LENGTH, BOUND = range(4)  # of a result. A root has the first three.
SEEN, SETTLED, PARENT, EDGE = range(4)  # of a vertex: by which query, from which root, and at which half-edge
QUERY, HEAP, WINDOWS, LAST = range(4)  # counters, and the root from which the best path ends
SPARE = 12  # rows that one step of the search may add
INWARDS = 1e-9  # of the way to its triangle's middle, by which a start moves off an edge


class Target(NamedTuple):
    """Some `land`, and what is known of each vertex's distance to it, up to the `horizon`.

    `distances` is 0 until it is needed. It is empty where the box alone is guide enough.
    """

    land: AllowedLand
    distances: Floats
    horizon: float


class Search(NamedTuple):
    """The arrays that a search works in. The start is the last of the `roots`.

    Potentials count `weight` times. Above 1, paths are found sooner, and are up to so many times too long.
    """

    roots: Floats
    marks: Ints
    wedges: Floats
    windows: Ints
    keys: Floats
    items: Ints
    sides: Floats
    counters: Ints
    best: Floats
    weight: float


def new_search(mesh: Mesh, steps: int, weight: float) -> Search:
    """Room for queries that each open about so many windows at most."""
    return Search(
        roots=np.empty((len(mesh.xy) + 1, 3)),
        marks=np.zeros((len(mesh.xy) + 1, 4), np.int64),
        wedges=np.empty((steps + SPARE, 4)),
        windows=np.empty((steps + SPARE, 2), np.int64),
        keys=np.empty(steps + SPARE),
        items=np.empty(steps + SPARE, np.int64),
        sides=np.empty((MOST_SIDES, 3)),
        counters=np.zeros(4, np.int64),
        best=np.empty(4),
        weight=weight,
    )


def corners_of(search: Search) -> Floats:
    """The corners of the path that was found last, from its start on."""
    roots, root = [], search.counters[LAST]
    while root != len(search.roots) - 1:
        roots.append(root)
        root = search.marks[root, PARENT]
    return search.roots[roots[::-1], :LENGTH]


@kernel
def shortest_path(
    mesh: Mesh, target: Target, box: Box, triangle: int, x: float, y: float, limit: float, search: Search
) -> None:
    """Fill `search.best` with the end and length of the shortest path found, and a bound on all paths.

    The end is NaN, and the length `limit`, if none is shorter. The start is in `triangle`.
    """
    xy, counters, best, start = mesh.xy, search.counters, search.best, len(mesh.xy)
    counters[QUERY], counters[HEAP], counters[WINDOWS] = counters[QUERY] + 1, 0, 0
    best[X], best[Y], best[LENGTH], best[BOUND] = math.nan, math.nan, limit, 0.0
    a, b, c = mesh.origins[3 * triangle], mesh.origins[3 * triangle + 1], mesh.origins[3 * triangle + 2]
    x += INWARDS * ((xy[a, 0] + xy[b, 0] + xy[c, 0]) / 3 - x)
    y += INWARDS * ((xy[a, 1] + xy[b, 1] + xy[c, 1]) / 3 - y)
    search.roots[start, X], search.roots[start, Y], search.roots[start, LENGTH] = x, y, 0.0
    for edge in range(3 * triangle, 3 * triangle + 3):
        a, b = mesh.origins[edge], mesh.origins[following(edge)]
        wedge = (xy[a, 0] - x, xy[a, 1] - y, xy[b, 0] - x, xy[b, 1] - y)
        _leave(mesh, target, box, search, start, edge, wedge)
    while counters[HEAP] and (search.keys[1] < best[LENGTH] or math.isnan(best[X])):
        item, best[BOUND] = search.items[1], max(best[BOUND], search.keys[1])
        counters[HEAP] = pop(search.keys, search.items, counters[HEAP])
        if item >= 0:
            _cross(mesh, target, box, search, item)
        elif search.marks[~item, SETTLED] != counters[QUERY]:
            search.marks[~item, SETTLED] = counters[QUERY]
            _turn(mesh, target, box, search, ~item)
        if _is_full(search):
            best[BOUND] = min(best[BOUND], best[LENGTH])
            return
    best[BOUND] = best[LENGTH]


@inlined_kernel
def _is_full(search: Search) -> bool:
    return bool(max(search.counters[HEAP], search.counters[WINDOWS]) + SPARE >= len(search.keys))


@kernel
def _cross(mesh: Mesh, target: Target, box: Box, search: Search, window: int) -> None:
    """Take a window across its triangle, whose far vertex may split it."""
    root, edge, wedges = search.windows[window, 0], search.windows[window, 1], search.wedges
    rx, ry, lx, ly = wedges[window, 0], wedges[window, 1], wedges[window, 2], wedges[window, 3]
    _try_triangle(mesh, target, box, search, root, edge // 3, (rx, ry, lx, ly))
    far = mesh.origins[preceding(edge)]
    dx, dy = mesh.xy[far, 0] - search.roots[root, X], mesh.xy[far, 1] - search.roots[root, Y]
    from_right, from_left = rx * dy - ry * dx, dx * ly - dy * lx
    if from_right >= 0 and from_left >= 0:
        _reach(mesh, target, box, search, root, preceding(edge))
    if from_right > 0:
        wedge = (rx, ry, dx, dy) if from_left > 0 else (rx, ry, lx, ly)
        _open(mesh, target, box, search, root, following(edge), wedge)
    if from_left > 0:
        wedge = (dx, dy, lx, ly) if from_right > 0 else (rx, ry, lx, ly)
        _open(mesh, target, box, search, root, preceding(edge), wedge)


@kernel
def _turn(mesh: Mesh, target: Target, box: Box, search: Search, corner: int) -> None:
    """Go round a corner to the wall on either side, and leave by the triangles hidden from its parent."""
    xy, roots, parent = mesh.xy, search.roots, search.marks[corner, PARENT]
    x, y = roots[corner, X], roots[corner, Y]
    dx, dy = x - roots[parent, X], y - roots[parent, Y]
    for anticlockwise in (True, False):
        edge = search.marks[corner, EDGE]
        while not _is_full(search):
            edge = mesh.twins[preceding(edge) if anticlockwise else edge]
            if edge == NO_EDGE:
                break
            edge = edge if anticlockwise else following(edge)
            right, left = mesh.origins[following(edge)], mesh.origins[preceding(edge)]
            rx, ry, lx, ly = xy[right, 0] - x, xy[right, 1] - y, xy[left, 0] - x, xy[left, 1] - y
            right_turn, left_turn = dx * ry - dy * rx, dx * ly - dy * lx
            if left_turn > 0 if anticlockwise else right_turn < 0:
                if anticlockwise and right_turn < 0:
                    rx, ry = dx, dy
                if not anticlockwise and left_turn > 0:
                    lx, ly = dx, dy
                _leave(mesh, target, box, search, corner, following(edge), (rx, ry, lx, ly))


@kernel
def _leave(mesh: Mesh, target: Target, box: Box, search: Search, root: int, edge: int, wedge: Wedge) -> None:
    """Go from a root through its own triangle to the opposite edge."""
    _try_triangle(mesh, target, box, search, root, edge // 3, wedge)
    _reach(mesh, target, box, search, root, edge)
    _reach(mesh, target, box, search, root, following(edge))
    _open(mesh, target, box, search, root, edge, wedge)


@kernel
def _potential(mesh: Mesh, target: Target, box: Box, vertex: int) -> float:
    x, y = mesh.xy[vertex, 0], mesh.xy[vertex, 1]
    to_box = math.sqrt(max(box[0] - x, x - box[2], 0.0) ** 2 + max(box[1] - y, y - box[3], 0.0) ** 2)
    if len(target.distances) == 0:
        return to_box
    if target.distances[vertex] == 0:  # threads that meet here write the same number
        px, py = proposed_point(target.land, x, y, target.horizon)
        target.distances[vertex] = target.horizon if math.isnan(px) else math.hypot(px - x, py - y) + 1e-300
    return float(max(to_box, target.distances[vertex]))


@kernel
def _reach(mesh: Mesh, target: Target, box: Box, search: Search, root: int, edge: int) -> None:
    """Relax the vertex at which a half-edge begins, which the root sees."""
    vertex, roots, marks, query = mesh.origins[edge], search.roots, search.marks, search.counters[QUERY]
    x, y = mesh.xy[vertex, 0], mesh.xy[vertex, 1]
    length = roots[root, LENGTH] + math.sqrt((x - roots[root, X]) ** 2 + (y - roots[root, Y]) ** 2)
    if marks[vertex, SEEN] == query and (marks[vertex, SETTLED] == query or roots[vertex, LENGTH] <= length):
        return
    ahead = _potential(mesh, target, box, vertex)
    if length + ahead < search.best[LENGTH]:
        roots[vertex, X], roots[vertex, Y], roots[vertex, LENGTH] = x, y, length
        marks[vertex, SEEN], marks[vertex, PARENT], marks[vertex, EDGE] = query, root, edge
        key = length + search.weight * ahead
        search.counters[HEAP] = push(search.keys, search.items, search.counters[HEAP], key, ~vertex)


@kernel
def _open(mesh: Mesh, target: Target, box: Box, search: Search, root: int, edge: int, wedge: Wedge) -> None:
    """Queue the window by which a wedge leaves a triangle."""
    if mesh.twins[edge] == NO_EDGE:
        return
    a, b = mesh.origins[edge], mesh.origins[following(edge)]
    x, y = mesh.xy[a, 0] - search.roots[root, X], mesh.xy[a, 1] - search.roots[root, Y]
    dx, dy = mesh.xy[b, 0] - mesh.xy[a, 0], mesh.xy[b, 1] - mesh.xy[a, 1]
    width = math.sqrt(dx * dx + dy * dy)
    first = (wedge[1] * x - wedge[0] * y) / (wedge[0] * dy - wedge[1] * dx)
    last = (wedge[3] * x - wedge[2] * y) / (wedge[2] * dy - wedge[3] * dx)
    first, last = first if 0 < first <= 1 else 0.0, last if 0 <= last < 1 else 1.0
    at_a, at_b = _potential(mesh, target, box, a), _potential(mesh, target, box, b)
    share = min(max((at_a - at_b + width) / (2 * width), first), last)
    ahead = max(at_a - share * width, at_b - (1 - share) * width)
    if ahead <= 0:
        ahead, share = 0.0, min(max(-(x * dx + y * dy) / (width * width), first), last)
    length = search.roots[root, LENGTH] + math.sqrt((x + share * dx) ** 2 + (y + share * dy) ** 2)
    if length + ahead < search.best[LENGTH]:
        window, key = search.counters[WINDOWS], length + search.weight * ahead
        search.windows[window, 0], search.windows[window, 1] = root, mesh.twins[edge]
        for k in range(4):
            search.wedges[window, k] = wedge[k]
        search.counters[WINDOWS] += 1
        search.counters[HEAP] = push(search.keys, search.items, search.counters[HEAP], key, window)


@kernel
def _try_triangle(
    mesh: Mesh, target: Target, box: Box, search: Search, root: int, triangle: int, wedge: Wedge
) -> None:
    """End the best path in the part of a triangle that a root sees, if that makes it shorter."""
    xy, best = mesh.xy, search.best
    a, b, c = mesh.origins[3 * triangle], mesh.origins[3 * triangle + 1], mesh.origins[3 * triangle + 2]
    west, east = min(xy[a, 0], xy[b, 0], xy[c, 0]), max(xy[a, 0], xy[b, 0], xy[c, 0])
    south, north = min(xy[a, 1], xy[b, 1], xy[c, 1]), max(xy[a, 1], xy[b, 1], xy[c, 1])
    if west > box[2] or south > box[3] or east < box[0] or north < box[1]:
        return
    if _potential(mesh, target, box, a) ** 2 > (east - west) ** 2 + (north - south) ** 2:
        return
    x, y, length = search.roots[root, X], search.roots[root, Y], search.roots[root, LENGTH]
    count = add_side(search.sides, 0, wedge[0], wedge[1], 0.0, 0.0)
    count = add_side(search.sides, count, -wedge[2], -wedge[3], 0.0, 0.0)
    for _ in range(3):
        count = add_side(
            search.sides, count, xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1], xy[a, 0] - x, xy[a, 1] - y
        )
        a, b, c = b, c, a
    limit, bounds = best[LENGTH] - length, (west, south, east, north)
    dx, dy, distance = nearest_within(target.land, x, y, search.sides, count, bounds, box, limit)
    if distance < limit:
        best[X], best[Y], best[LENGTH], search.counters[LAST] = x + dx, y + dy, length + distance, root
