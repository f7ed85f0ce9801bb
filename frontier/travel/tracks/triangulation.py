"""Constrained Delaunay triangulation: points by Lawson's flips (1977), and then edges by Sloan's (1993).

Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, anticlockwise. Points must lie on a grid whose step is a
power of two, at most 2^26 steps across, so that every orientation test is exact.
"""

from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.boxtree import hilbert_order
from frontier.model.arrays import Floats, Ints

NO_EDGE = -1
LEFT, RIGHT = 1, 2  # the side of a constraint that a half-edge lies on
ROUNDING = 1e-13  # of the terms of the circle test
ROUNDS = (4096, 256, 16)  # every so-manieth point goes in early, which keeps flips few


class Triangulation(NamedTuple):
    """Each half-edge's vertex of `origins`, its twin, and its side of a constraint or 0.

    `leaving` has one half-edge that sets out from each vertex.
    """

    xy: Floats
    origins: Ints
    twins: Ints
    sides: Ints
    leaving: Ints


def triangulate(xy: Floats, constraints: Ints) -> Triangulation:
    """The triangulation with an edge between each pair of `constraints`, of which no two may cross.

    The points are distinct. The first four are a rectangle, anticlockwise, with all others inside it.
    """
    size = 3 * (2 * len(xy) - 6)
    mesh = Triangulation(
        xy=np.array(xy, order="C"),
        origins=np.zeros(size, np.int64),
        twins=np.full(size, NO_EDGE),
        sides=np.zeros(size, np.int64),
        leaving=np.zeros(len(xy), np.int64),
    )
    mesh.origins[:6], mesh.twins[[2, 3]], mesh.leaving[:4] = (0, 1, 2, 0, 2, 3), (3, 2), (0, 1, 2, 5)
    order = 4 + hilbert_order(xy[4:])
    lateness = sum(np.arange(len(order)) % every > 0 for every in ROUNDS)
    _insert_points(mesh, order[np.argsort(lateness, kind="stable")], np.empty(size, np.int64))
    if not _insert_constraints(mesh, np.array(constraints, order="C"), np.empty((size, 2), np.int64)):
        raise RuntimeError("Two edges of the barriers' outline cross.")
    return mesh


@inlined_kernel
def following(edge: int) -> int:
    """The next half-edge of the same triangle."""
    return edge - 2 if edge % 3 == 2 else edge + 1


@inlined_kernel
def preceding(edge: int) -> int:
    """The half-edge before this one in its triangle."""
    return edge + 2 if edge % 3 == 0 else edge - 1


@inlined_kernel
def _orientation(xy: Floats, a: int, b: int, c: int) -> float:
    """Positive if c is left of the line from a to b."""
    return float(
        (xy[b, 0] - xy[a, 0]) * (xy[c, 1] - xy[a, 1]) - (xy[b, 1] - xy[a, 1]) * (xy[c, 0] - xy[a, 0])
    )


@kernel
def _needs_flip(mesh: Triangulation, edge: int) -> bool:
    """Whether a free edge's triangle is flat, or has the far vertex of its neighbour in its circumcircle."""
    xy, origins, twin = mesh.xy, mesh.origins, mesh.twins[edge]
    if twin == NO_EDGE or mesh.sides[edge]:
        return False
    a, b, c, d = origins[edge], origins[twin], origins[preceding(edge)], origins[preceding(twin)]
    total = size = 0.0
    for _ in range(3):
        term = ((xy[a, 0] - xy[d, 0]) ** 2 + (xy[a, 1] - xy[d, 1]) ** 2) * _orientation(xy, d, b, c)
        total, size, a, b, c = total + term, size + abs(term), b, c, a
    return total > ROUNDING * size or _orientation(xy, a, b, c) == 0


@inlined_kernel
def _join(mesh: Triangulation, edge: int, twin: int, side: int) -> None:
    mesh.twins[edge], mesh.sides[edge] = twin, side
    if twin != NO_EDGE:
        mesh.twins[twin] = edge
    mesh.leaving[mesh.origins[edge]] = edge


@kernel
def _flip(mesh: Triangulation, edge: int) -> None:
    """Turn the triangles abc and bad, where `edge` is ab, into dbc and cad, where it is db."""
    origins, twin = mesh.origins, mesh.twins[edge]
    ca, db = preceding(edge), preceding(twin)
    mesh.leaving[origins[edge]], mesh.leaving[origins[twin]] = following(twin), following(edge)
    origins[edge], origins[twin] = origins[db], origins[ca]
    _join(mesh, edge, mesh.twins[db], mesh.sides[db])
    _join(mesh, twin, mesh.twins[ca], mesh.sides[ca])
    _join(mesh, ca, db, 0)
    _join(mesh, db, ca, 0)


@kernel
def _insert_points(mesh: Triangulation, order: Ints, stack: Ints) -> None:
    """Walk to each point's triangle, split it in three, and flip the edges that face the point."""
    xy, origins, twins = mesh.xy, mesh.origins, mesh.twins
    size, edge = 6, 0
    for point in order:
        passed = 0
        while passed < 3:
            if _orientation(xy, origins[edge], origins[following(edge)], point) < 0:
                edge, passed = twins[edge], 0
            edge, passed = following(edge), passed + 1
        bc, ca = following(edge), preceding(edge)
        a, b, c = origins[edge], origins[bc], origins[ca]
        origins[size], origins[size + 1], origins[size + 2] = b, c, point
        origins[size + 3], origins[size + 4], origins[size + 5] = c, a, point
        origins[ca] = point
        _join(mesh, size, twins[bc], 0)
        _join(mesh, size + 3, twins[ca], 0)
        _join(mesh, size + 2, bc, 0)
        _join(mesh, size + 1, size + 5, 0)
        _join(mesh, size + 4, ca, 0)
        stack[0], stack[1], stack[2], count = edge, size, size + 3, 3
        size += 6
        while count:
            count -= 1
            facing = stack[count]
            if _needs_flip(mesh, facing):
                stack[count + 1] = following(twins[facing])
                count += 2
                _flip(mesh, facing)


@kernel
def _edge_towards(mesh: Triangulation, a: int, b: int) -> int:
    """The half-edge from the inner vertex a that points at b, or else the next one clockwise."""
    xy, origins, edge = mesh.xy, mesh.origins, mesh.leaving[a]
    while (
        _orientation(xy, a, origins[following(edge)], b) < 0
        or _orientation(xy, a, origins[preceding(edge)], b) >= 0
    ):
        edge = mesh.twins[preceding(edge)]
    return int(edge)


@kernel
def _insert_constraints(mesh: Triangulation, constraints: Ints, queue: Ints) -> bool:
    """False if two cross. A constraint is cut at any vertex that lies on it."""
    for k in range(len(constraints)):
        a, end = constraints[k, 0], constraints[k, 1]
        while a != end:
            b = _clear_way(mesh, a, end, queue)
            if b == a:
                return False
            edge = _edge_towards(mesh, a, b)
            mesh.sides[edge], mesh.sides[mesh.twins[edge]], a = LEFT, RIGHT, b
    flipped = True
    while flipped:
        flipped = False
        for edge in range(len(mesh.twins)):
            if mesh.twins[edge] > edge and _needs_flip(mesh, edge):
                _flip(mesh, edge)
                flipped = True
    return True


@kernel
def _clear_way(mesh: Triangulation, a: int, end: int, queue: Ints) -> int:
    """Flip until an edge joins a to the next vertex towards `end`: that vertex, or a if it is barred."""
    xy, origins, twins = mesh.xy, mesh.origins, mesh.twins
    edge = following(_edge_towards(mesh, a, end))
    b, head, tail = origins[edge], 0, 0
    while _orientation(xy, a, end, b) != 0:
        if mesh.sides[edge]:
            return a
        queue[tail, 0], queue[tail, 1], tail = origins[edge], origins[twins[edge]], tail + 1
        edge = twins[edge]
        b = origins[preceding(edge)]
        edge = following(edge) if _orientation(xy, a, end, b) > 0 else preceding(edge)
    while head < tail:
        u, v, head = queue[head % len(queue), 0], queue[head % len(queue), 1], head + 1
        edge = _edge_towards(mesh, max(u, v), min(u, v))
        c, d = origins[preceding(edge)], origins[preceding(twins[edge])]
        if _orientation(xy, c, d, u) * _orientation(xy, c, d, v) < 0:
            _flip(mesh, edge)
            u, v = c, d
        if _orientation(xy, a, b, u) * _orientation(xy, a, b, v) < 0:
            queue[tail % len(queue), 0], queue[tail % len(queue), 1], tail = u, v, tail + 1
    return int(b)
