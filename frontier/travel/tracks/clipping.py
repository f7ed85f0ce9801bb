"""The point of allowed land that is nearest to an origin, within a convex polygon.

It is the polygon's own nearest point if that is allowed. Otherwise it is on the land's rim: the foot of the
origin on a piece, an end of a piece, or a crossing of a piece with a side of the polygon.

The polygon is a set of half-planes, rows (a, b, c) with a x + b y <= c about the origin and a unit normal.
"""

import math

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.boxtree import leaf_items, next_branch
from frontier.land.point_location import AllowedLand, is_clear, is_inside
from frontier.model.arrays import Floats

Box = tuple[float, float, float, float]
Found = tuple[float, float, float]  # x and y about the origin, and the distance

MOST_SIDES = 9  # of a triangle, a wedge and a box
ROUNDING = 1e-14  # of the coordinates


@inlined_kernel
def add_side(sides: Floats, count: int, dx: float, dy: float, x: float, y: float) -> int:
    """Add the half-plane on the left of the direction (dx, dy) from (x, y), and return the new count."""
    length = math.sqrt(dx * dx + dy * dy)
    sides[count, 0], sides[count, 1], sides[count, 2] = dy / length, -dx / length, (dy * x - dx * y) / length
    return count + 1


@kernel
def nearest_within(
    land: AllowedLand, x: float, y: float, sides: Floats, count: int, bounds: Box, box: Box, limit: float
) -> Found:
    """The land nearest to (x, y) in a `box` and in the first `count` sides, which lie within `bounds`.

    The distance is `limit` if none is nearer. Where the box cuts nothing off, only the rim is tried.
    """
    given = count
    for k in range(4):
        sign = -1.0 if k < 2 else 1.0
        if sign * box[k] <= sign * bounds[k]:
            sides[count, k % 2], sides[count, 1 - k % 2] = sign, 0.0
            sides[count, 2] = sign * (box[k] - (y if k % 2 else x))
            count += 1
    slack = ROUNDING * (abs(x) + abs(y) + max(abs(bounds[0]), abs(bounds[1]), abs(bounds[2]), abs(bounds[3])))
    if count > given:
        px, py, distance = _nearest_of_polygon(sides, count, slack, limit)
        if distance >= limit or (
            is_clear(land, x + px, y + py, land.setback) and is_inside(land.outline, x + px, y + py)
        ):
            return px, py, distance
    west, south = max(bounds[0], box[0]) - slack, max(bounds[1], box[1]) - slack
    east, north = min(bounds[2], box[2]) + slack, min(bounds[3], box[3]) + slack
    tree, node, best = land.piece_tree, 1, (0.0, 0.0, limit)
    while node:
        dx = max(tree[node, 0] - x, x - tree[node, 2], 0.0)
        dy = max(tree[node, 1] - y, y - tree[node, 3], 0.0)
        meets = tree[node, 0] <= east and tree[node, 1] <= north and tree[node, 2] >= west
        if meets and tree[node, 3] >= south and dx * dx + dy * dy < best[2] * best[2]:
            if 2 * node < len(tree):
                node *= 2
                continue
            for k in leaf_items(tree, node, len(land.pieces)):
                best = _nearest_of_piece(land.pieces, k, x, y, sides, count, slack, best)
        node = next_branch(node)
    return best


@kernel
def _nearer(sides: Floats, count: int, slack: float, x: float, y: float, best: Found) -> Found:
    """The point if it is in the polygon and nearer than the best, and otherwise the best."""
    if not x * x + y * y < best[2] * best[2]:
        return best
    for k in range(count):
        if sides[k, 0] * x + sides[k, 1] * y > sides[k, 2] + slack:
            return best
    return x, y, math.sqrt(x * x + y * y)


@kernel
def _nearest_of_polygon(sides: Floats, count: int, slack: float, limit: float) -> Found:
    best = _nearer(sides, count, slack, 0.0, 0.0, (0.0, 0.0, limit))
    for k in range(count):
        a, b, c = sides[k, 0], sides[k, 1], sides[k, 2]
        low, high = -math.inf, math.inf  # along the side, from the origin's foot
        for other in range(count):
            rate = sides[other, 1] * a - sides[other, 0] * b
            room = sides[other, 2] - c * (sides[other, 0] * a + sides[other, 1] * b) + slack / 2
            if rate > 0:
                high = min(high, room / rate)
            elif rate < 0:
                low = max(low, room / rate)
        along = min(max(0.0, low), high)
        best = _nearer(sides, count, slack, a * c - b * along, b * c + a * along, best)
    return best


@kernel
def _nearest_of_piece(
    pieces: Floats, row: int, x: float, y: float, sides: Floats, count: int, slack: float, best: Found
) -> Found:
    x0, y0, x1, y1 = pieces[row, 0] - x, pieces[row, 1] - y, pieces[row, 2] - x, pieces[row, 3] - y
    dx, dy, radius = x1 - x0, y1 - y0, pieces[row, 6]
    bulge = (dx * dx + dy * dy) / (4 * radius) if radius else 0.0
    for k in range(count):
        a, b, c = sides[k, 0], sides[k, 1], sides[k, 2]
        if min(a * x0 + b * y0, a * x1 + b * y1) > c + bulge + slack:
            return best
    best = _nearer(sides, count, slack, x1, y1, _nearer(sides, count, slack, x0, y0, best))
    if radius == 0:
        for k in range(count + 1):  # the crossing with each side, and then the foot
            a, b, c = (sides[k, 0], sides[k, 1], sides[k, 2]) if k < count else (dx, dy, 0.0)
            share = (c - a * x0 - b * y0) / (a * dx + b * dy)
            if 0 < share < 1:
                best = _nearer(sides, count, slack, x0 + share * dx, y0 + share * dy, best)
        return best
    cx, cy = pieces[row, 4] - x, pieces[row, 5] - y
    apart = math.sqrt(cx * cx + cy * cy)
    for k in range(2 * count + 1):  # both crossings with each side, and then the foot
        if k < 2 * count:
            a, b = sides[k // 2, 0], sides[k // 2, 1]
            across = sides[k // 2, 2] - a * cx - b * cy
            if abs(across) > radius:
                continue
            along = math.sqrt(radius * radius - across * across) * (1 - 2 * (k % 2))
            px, py = cx + a * across - b * along, cy + b * across + a * along
        else:
            px, py = cx - cx * radius / apart, cy - cy * radius / apart
        if dx * (py - y0) < dy * (px - x0):  # an anticlockwise arc is right of its chord
            best = _nearer(sides, count, slack, px, py, best)
    return best
