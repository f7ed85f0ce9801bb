"""The boundary of the Minkowski sum of polylines and a disc, by trimming their raw offset curves.

The raw curve has a parallel on each side of each segment, and an arc round each convex corner. A segment's
capsule, all within the radius of it, covers one interval of any such piece. What no capsule covers is the
boundary, with the sum on its left. The vertices must be in general position.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.land.boxtree import hilbert_order, leaf_items, next_branch, next_leaf, segment_tree
from frontier.land.point_location import nearest_on_segment
from frontier.model.arrays import Floats, Ints

TURN = 2 * math.pi
ROUNDING = 1e-15


class Capsules(NamedTuple):
    """Rows of (x0, y0, x1, y1), their box tree, and the segment joined to each end of each, or -1."""

    segments: Floats
    tree: Floats
    joined: Ints
    radius: float


# (x, y, dx, dy, is_arc). A parallel runs beside (x, y) + t (dx, dy), on its right. An arc turns by t round
# (x, y), anticlockwise from the right of (dx, dy). The direction is a unit vector.
Piece = tuple[float, float, float, float, bool]


def trimmed_offsets(xy: Floats, lines: Ints, radius: float) -> Floats:
    """Rows of a `Piece`, and the first and last t of a stretch of it that lies on the boundary.

    `lines` has the polyline of each vertex.
    """
    starts = np.flatnonzero(lines[1:] == lines[:-1])
    starts = starts[hilbert_order(xy[starts] + xy[starts + 1])]
    segments = np.hstack([xy[starts], xy[starts + 1]])
    numbers = np.full(len(xy), -1)
    numbers[starts] = np.arange(len(starts))
    joined = np.column_stack([numbers[starts - 1], numbers[starts + 1]])
    capsules = Capsules(segments, segment_tree(segments), joined, radius)
    stretches = np.empty((min(5 * len(segments), len(segments) + 100_000), 7))
    while (count := _trim(capsules, stretches)) > len(stretches):
        stretches = np.empty((count, 7))
    return stretches[:count]


def points_on(stretches: Floats, t: Floats, radius: float) -> Floats:
    """The point of each stretch's piece at t."""
    x, y, dx, dy, is_arc = stretches[:, :5].T
    along = np.where(is_arc, radius * np.sin(t), t)
    right = np.where(is_arc, radius * np.cos(t), radius)
    return np.column_stack([x + along * dx + right * dy, y + along * dy - right * dx])


@kernel
def _trim(capsules: Capsules, stretches: Floats) -> int:
    """Count the free stretches of all pieces, and write those that there is room for."""
    segments, radius = capsules.segments, capsules.radius
    count, recent = 0, 0
    for number in range(4 * len(segments)):
        (kind, own), end = divmod(number, len(segments)), number // (2 * len(segments))
        x0, y0 = segments[own, 2 - 2 * end], segments[own, 3 - 2 * end]
        x1, y1 = segments[own, 2 * end], segments[own, 2 * end + 1]
        length = math.hypot(x1 - x0, y1 - y0)
        dx, dy, is_arc, following = (x1 - x0) / length, (y1 - y0) / length, kind % 2 == 1, own
        if is_arc:
            x0, y0, following, length = x1, y1, capsules.joined[own, end], math.pi
            if following >= 0:
                nx, ny = segments[following, 2 * end] - x1, segments[following, 2 * end + 1] - y1
                length = math.atan2(dx * ny - dy * nx, dx * nx + dy * ny)
        piece, stride = (x0, y0, dx, dy, is_arc), 0.25 if is_arc else max(radius / 4, length / 2)
        t, last = 0.0, -1.0
        while t < length:
            stop, cover = _advance(capsules, piece, own, following, recent, t, min(t + stride, length))
            if cover >= 0:
                recent = cover
            else:
                count += t != last
                if count <= len(stretches):
                    row = stretches[count - 1]
                    row[0], row[1], row[2], row[3], row[4], row[6] = x0, y0, dx, dy, is_arc, stop
                    row[5] = row[5] if t == last else t
                last = stop
            t = stop
    return count


@kernel
def _advance(
    capsules: Capsules, piece: Piece, own: int, following: int, recent: int, t: float, stop: float
) -> tuple[float, int]:
    """Where a capsule that covers the piece at t ends, and its number. Else how far it is free, and -1.

    The `recent` capsule is tried first, then those round the point, and last those along the way to `stop`.
    """
    segments, tree, _, radius = capsules
    if recent != own and recent != following:
        enter, leave = _covered(segments, recent, piece, radius, t)
        if enter <= t < leave:
            return leave, recent
    px, py, dx, dy, is_arc = piece
    for half in (0.0, (stop - t) / 2):
        along = radius * math.sin(t + half) if is_arc else t + half
        right = radius * math.cos(t + half) if is_arc else radius
        x, y = px + along * dx + right * dy, py + along * dy - right * dx
        limit2 = (radius + (radius * half if is_arc else half)) ** 2
        leaf = next_leaf(tree, 1, x, y, limit2)
        while leaf:
            for k in leaf_items(tree, leaf, len(segments)):
                fx, fy = nearest_on_segment(segments, k, x, y)
                if k != own and k != following and (fx - x) ** 2 + (fy - y) ** 2 <= limit2:
                    enter, leave = _covered(segments, k, piece, radius, t)
                    if enter <= t < leave:
                        return leave, k
                    if t < enter < leave:
                        stop = min(stop, enter)
            leaf = next_leaf(tree, next_branch(leaf), x, y, limit2)
    return stop, -1


@kernel
def _covered(segments: Floats, k: int, piece: Piece, radius: float, t: float) -> tuple[float, float]:
    """The interval of a piece inside capsule k: on an arc, the first that ends after t. It may be empty."""
    x, y, dx, dy, is_arc = piece
    ax, ay, bx, by = segments[k, 0] - x, segments[k, 1] - y, segments[k, 2] - x, segments[k, 3] - y
    # From here on the piece starts at (radius, 0), and heads along the second axis.
    ax, ay, bx, by = ax * dy - ay * dx, ax * dx + ay * dy, bx * dy - by * dx, bx * dx + by * dy
    if not is_arc:
        return _on_parallel(ax - radius, ay, bx - radius, by, radius)
    enter, leave = _on_circle(ax, ay, bx, by, radius)
    while enter < leave <= t:
        enter, leave = enter + TURN, leave + TURN
    return enter, leave


@inlined_kernel
def _on_parallel(ax: float, ay: float, bx: float, by: float, radius: float) -> tuple[float, float]:
    """The interval of the second axis within `radius` of the segment from a to b."""
    enter, leave = math.inf, -math.inf
    for x, y in ((ax, ay), (bx, by)):
        if abs(x) < radius - ROUNDING * (abs(y) + radius):  # the disc at the parallel's own end only touches
            half = math.sqrt((radius - x) * (radius + x))
            enter, leave = min(enter, y - half), max(leave, y + half)
    scale = radius / math.hypot(bx - ax, by - ay)
    for side in (-scale, scale):
        share = (side * (by - ay) - ax) / (bx - ax)
        if 0 <= share <= 1:
            crossing = ay + share * (by - ay) + side * (bx - ax)
            enter, leave = min(enter, crossing), max(leave, crossing)
    return enter, leave


@inlined_kernel
def _on_circle(ax: float, ay: float, bx: float, by: float, radius: float) -> tuple[float, float]:
    """The angles of the circle round the origin that are within `radius` of the segment, less a turn."""
    length = math.hypot(bx - ax, by - ay)
    ux, uy = (bx - ax) / length, (by - ay) / length
    first, aside = ax * ux + ay * uy, ax * uy - ay * ux
    if aside < 0:  # so that the segment runs anticlockwise past the origin
        ux, uy, first, aside = -ux, -uy, -first - length, -aside
    enter, leave = math.inf, -math.inf
    for along in (first, first + length):
        distance = math.hypot(along, aside)
        if distance < 2 * radius:
            middle, half = math.atan2(along, aside), math.acos(distance / (2 * radius))
            enter, leave = min(enter, middle - half), max(leave, middle + half)
    if aside < 2 * radius:
        chord = math.sqrt(aside * (2 * radius - aside))
        for along in (-chord, chord):
            if first <= along <= first + length:
                crossing = math.atan2(along, aside - radius)
                enter, leave = min(enter, crossing), max(leave, crossing)
    normal = math.atan2(-ux, uy) - TURN
    return normal + enter, normal + leave
