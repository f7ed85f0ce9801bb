"""Point location and nearest-point queries on the allowed land, compiled."""

import math
from typing import NamedTuple

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.boxtree import leaf_items, near_leaf, next_branch, next_leaf
from frontier.model.arrays import Floats


class Outline(NamedTuple):
    """The region's edges as rows of (x0, y0, x1, y1), and their box tree."""

    edges: Floats
    tree: Floats


class AllowedLand(NamedTuple):
    """The allowed land at one setback.

    Its boundary is a set of `pieces`, rows of (x0, y0, x1, y1, cx, cy, radius): anticlockwise arcs under half
    a turn, or straight where the radius is 0. No point of it is nearer than `setback` to a `protected` point.
    """

    outline: Outline
    protected: Floats
    protected_tree: Floats
    pieces: Floats
    piece_tree: Floats
    setback: float


@kernel
def is_inside(outline: Outline, x: float, y: float) -> bool:
    """Whether a ray to the east crosses the outline an odd number of times."""
    edges, tree = outline
    inside = False
    node = 1
    while node:
        if tree[node, 1] <= y <= tree[node, 3] and x <= tree[node, 2]:
            if 2 * node < len(tree):
                node *= 2
                continue
            for e in leaf_items(tree, node, len(edges)):
                x0, y0, x1, y1 = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
                if (y0 > y) != (y1 > y) and x - x0 < (y - y0) * (x1 - x0) / (y1 - y0):
                    inside = not inside
        node = next_branch(node)
    return inside


@kernel
def is_clear(land: AllowedLand, x: float, y: float, distance: float) -> bool:
    """Whether no protected point is nearer than `distance`."""
    if distance <= 0:
        return True
    points, tree, distance2 = land.protected, land.protected_tree, distance * distance
    leaf = next_leaf(tree, 1, x, y, distance2)
    while leaf:
        for i in leaf_items(tree, leaf, len(points)):
            if (points[i, 0] - x) ** 2 + (points[i, 1] - y) ** 2 < distance2:
                return False
        leaf = next_leaf(tree, next_branch(leaf), x, y, distance2)
    return True


@kernel
def proposed_point(land: AllowedLand, x: float, y: float, limit: float) -> tuple[float, float]:
    """The nearest allowed point within `limit` of (x, y) according to the boundary, or NaN.

    Rounding may spoil a piece, so no site moves there until the point has passed `is_clear` too.
    """
    if is_clear(land, x, y, land.setback) and is_inside(land.outline, x, y):
        return x, y
    best_x, best_y, best2 = math.nan, math.nan, limit * limit
    for k in leaf_items(land.piece_tree, near_leaf(land.piece_tree, x, y), len(land.pieces)):
        px, py = _nearest_on_piece(land.pieces, k, x, y)
        best2 = min(best2, ((px - x) ** 2 + (py - y) ** 2) * (1 + 1e-6) + 1e-300)
    leaf = next_leaf(land.piece_tree, 1, x, y, best2)
    while leaf:
        for k in leaf_items(land.piece_tree, leaf, len(land.pieces)):
            px, py = _nearest_on_piece(land.pieces, k, x, y)
            distance2 = (px - x) ** 2 + (py - y) ** 2
            if distance2 < best2:
                best_x, best_y, best2 = px, py, distance2
        leaf = next_leaf(land.piece_tree, next_branch(leaf), x, y, best2)
    return best_x, best_y


@inlined_kernel
def nearest_allowed(land: AllowedLand, x: float, y: float, limit: float) -> tuple[bool, float, float]:
    """Whether allowed land lies within `limit` of (x, y), and its nearest point."""
    x, y = proposed_point(land, x, y, limit)
    return not math.isnan(x) and is_clear(land, x, y, land.setback), x, y


@kernel
def snap_to_land(land: AllowedLand, points: Floats, limit: float) -> None:
    """Move each point to the nearest allowed one, or set it to NaN where none is within `limit`."""
    for i in range(len(points)):
        found, x, y = nearest_allowed(land, points[i, 0], points[i, 1], limit)
        points[i, 0] = x if found else math.nan
        points[i, 1] = y if found else math.nan


@inlined_kernel
def nearest_on_segment(segments: Floats, k: int, x: float, y: float) -> tuple[float, float]:
    """The point nearest to (x, y) on the segment in row k."""
    x0, y0, x1, y1 = segments[k, 0], segments[k, 1], segments[k, 2], segments[k, 3]
    along = (x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)
    length2 = (x1 - x0) ** 2 + (y1 - y0) ** 2
    if along <= 0:
        return x0, y0
    if along >= length2:
        return x1, y1
    return x0 + along / length2 * (x1 - x0), y0 + along / length2 * (y1 - y0)


@inlined_kernel
def _nearest_on_piece(pieces: Floats, k: int, x: float, y: float) -> tuple[float, float]:
    cx, cy, radius = pieces[k, 4], pieces[k, 5], pieces[k, 6]
    if radius == 0:
        return nearest_on_segment(pieces, k, x, y)
    ax, ay, bx, by = pieces[k, 0] - cx, pieces[k, 1] - cy, pieces[k, 2] - cx, pieces[k, 3] - cy
    vx, vy = x - cx, y - cy
    if ax * vy > ay * vx and vx * by > vy * bx and vx * (ax + bx) + vy * (ay + by) > 0:
        stretch = radius / math.sqrt(vx * vx + vy * vy)
        return cx + stretch * vx, cy + stretch * vy
    if vx * ax + vy * ay >= vx * bx + vy * by:
        return pieces[k, 0], pieces[k, 1]
    return pieces[k, 2], pieces[k, 3]
