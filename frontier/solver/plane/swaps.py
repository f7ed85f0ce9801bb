"""The saving of every swap of a site for a location, kept up to date point by point.

This is the bookkeeping of Resende and Werneck: swapping site s for location j saves
gain[j] - loss[s] + extra[s, j]. It runs in single precision on coordinates scaled to a unit square, and
only proposes swaps: `assign` has the last word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.plane.blocks import PointBlocks
from frontier.solver.plane.nearest import Assignment

Singles = NDArray[np.float32]

STRIPS = 256
LANES = 16
BATCH = 4
DRIFT = 3e-3  # the share by which a point's distances may change before it is counted again
X, Y, WEIGHT, FIRST, SECOND = range(5)


class SwapTable(NamedTuple):
    """`locations` are in order of x, and `strips` finds the first one in each vertical strip.

    `points` has a column for each point: its scaled X, Y and WEIGHT, and the FIRST and SECOND distances
    with which the table counts it for `counted_site`. `queues` hold such columns, `waiting` to be counted.
    """

    locations: Floats
    x: Singles
    y: Singles
    strips: Ints
    scale: float
    total_weight: float
    points: Singles
    counted_site: Ints
    gain: Singles
    loss: Floats
    extra: Singles
    queues: Singles
    waiting: Ints


def new_swap_table(demand: PointBlocks, locations: Floats, p: int) -> SwapTable:
    """An empty table. The last location is repeated to fill whole SIMD registers."""
    order = np.argsort(locations[:, 0], kind="stable")
    locations = locations[np.append(order, [order[-1]] * (-len(order) % LANES)).astype(np.int64)]
    xy, total = np.column_stack([demand.x, demand.y]), float(demand.weight.sum())
    everything = np.vstack([xy, locations]).T.copy()
    low, scale = everything.min(axis=1), 1 / (float(np.ptp(everything, axis=1).max()) or 1.0)
    rows = _aligned_zeros(p + 4, len(locations))
    rows[:2] = ((locations - low) * scale).T
    points = np.zeros((5, len(xy)), np.float32)
    points[:2], points[WEIGHT] = ((xy - low) * scale).T, demand.weight / total
    strips = np.searchsorted(rows[0], np.arange(STRIPS + 2) / STRIPS)
    return SwapTable(
        locations=locations,
        x=rows[0],
        y=rows[1],
        strips=strips,
        scale=scale,
        total_weight=total,
        points=points,
        counted_site=np.full(len(xy), -1),
        gain=rows[2],
        loss=np.zeros(p + 1),
        extra=rows[3:],
        queues=np.zeros((p + 1, 5, BATCH), np.float32),
        waiting=np.zeros(p + 1, np.int64),
    )


def _aligned_zeros(rows: int, columns: int) -> Singles:
    """Rows that start on cache lines, so that no SIMD store is split over two."""
    room = np.zeros(rows * columns + LANES, np.float32)
    start = -room.ctypes.data // room.itemsize % LANES
    return room[start : start + rows * columns].reshape(rows, columns)


@vector_kernel
def update(swaps: SwapTable, assignment: Assignment) -> None:
    """Recount the points whose assignment changed, or all if many did: that also sheds rounding."""
    points = swaps.points
    changed = 0
    for i in range(len(assignment.site)):
        changed += _is_stale(swaps, assignment, i)
    afresh = 2 * changed > len(assignment.site)
    if afresh:
        for j in range(len(swaps.gain)):
            swaps.gain[j] = 0
        for s in range(len(swaps.loss)):
            swaps.loss[s] = 0
            for j in range(len(swaps.gain)):
                swaps.extra[s, j] = 0
    for i in range(len(assignment.site) if changed else 0):
        if afresh or _is_stale(swaps, assignment, i):
            if not afresh:
                _queue(swaps, i, -points[WEIGHT, i])
            swaps.counted_site[i] = assignment.site[i]
            points[FIRST, i] = min(assignment.first[i] * swaps.scale, 2.0)
            points[SECOND, i] = min(assignment.second[i] * swaps.scale, 2.0)
            _queue(swaps, i, points[WEIGHT, i])
    for s in range(len(swaps.loss)):
        if swaps.waiting[s]:
            _count(swaps, s)


@vector_kernel
def best_swap(swaps: SwapTable, least: float) -> tuple[int, int]:
    """The site and the location whose swap saves most, or (-1, -1) if none saves over `least`."""
    best_site, best_location, best = -1, -1, least * swaps.scale / swaps.total_weight
    for s in range(len(swaps.loss) - 1):
        top = np.int32(0)  # positive floats order as their bits do, and a maximum of integers uses SIMD
        for j in range(len(swaps.gain)):
            top = max(top, np.float32(swaps.gain[j] + swaps.extra[s, j]).view(np.int32))
        saving = float(np.int32(top).view(np.float32)) - swaps.loss[s]
        if saving > best:
            best_site, best = s, saving
    most = np.float32(-1)
    for j in range(len(swaps.gain) if best_site >= 0 else 0):
        if swaps.gain[j] + swaps.extra[best_site, j] > most:
            best_location, most = j, swaps.gain[j] + swaps.extra[best_site, j]
    return best_site, best_location


@inlined_kernel
def _is_stale(swaps: SwapTable, assignment: Assignment, i: int) -> bool:
    first, second = min(assignment.first[i] * swaps.scale, 2.0), min(assignment.second[i] * swaps.scale, 2.0)
    drift = abs(first - swaps.points[FIRST, i]) + abs(second - swaps.points[SECOND, i])
    return bool((assignment.site[i] != swaps.counted_site[i]) | (drift > DRIFT * first + 1e-6 * second))


@inlined_kernel
def _queue(swaps: SwapTable, i: int, weight: np.float32) -> None:
    """Line point i up behind its site. Counting BATCH points at once shares the loads and stores."""
    s = swaps.counted_site[i]
    k = swaps.waiting[s]
    for field in range(5):
        swaps.queues[s, field, k] = swaps.points[field, i]
    swaps.queues[s, WEIGHT, k] = weight
    swaps.loss[s] += weight * (swaps.points[SECOND, i] - swaps.points[FIRST, i])
    swaps.waiting[s] = k + 1
    if k + 1 == BATCH:
        _count(swaps, s)


@vector_kernel
def _count(swaps: SwapTable, s: int) -> None:
    """Add a site's queue to the table. Only locations nearer than its second site matter to a point."""
    queue, west, east = swaps.queues, 1.0, 0.0
    for k in range(BATCH):
        if k < swaps.waiting[s]:
            west = min(west, queue[s, X, k] - queue[s, SECOND, k])
            east = max(east, queue[s, X, k] + queue[s, SECOND, k])
        else:
            queue[s, WEIGHT, k] = 0
    swaps.waiting[s] = 0
    a, b, c, d = _entry(queue, s, 0), _entry(queue, s, 1), _entry(queue, s, 2), _entry(queue, s, 3)
    start = swaps.strips[int(max(west, 0.0) * STRIPS)] // LANES * LANES
    stop = (swaps.strips[int(min(east, 1.0) * STRIPS) + 1] + LANES - 1) // LANES * LANES
    for j in range(np.uint64(start), np.uint64(stop)):
        x, y = swaps.x[j], swaps.y[j]
        (ga, ra), (gb, rb), (gc, rc), (gd, rd) = (
            _shares(a, x, y),
            _shares(b, x, y),
            _shares(c, x, y),
            _shares(d, x, y),
        )
        swaps.gain[j] += ga + gb + gc + gd
        swaps.extra[np.uint64(s), j] += ra + rb + rc + rd


@inlined_kernel
def _entry(queue: Singles, s: int, k: int) -> tuple[np.float32, ...]:
    return queue[s, X, k], queue[s, Y, k], queue[s, WEIGHT, k], queue[s, FIRST, k], queue[s, SECOND, k]


@inlined_kernel
def _shares(point: tuple[np.float32, ...], x: np.float32, y: np.float32) -> tuple[np.float32, np.float32]:
    """What a point adds to the gain and to the extra of the location at (x, y)."""
    px, py, weight, first, second = point
    distance = np.sqrt((x - px) * (x - px) + (y - py) * (y - py))
    return weight * (first - min(distance, first)), weight * (second - min(max(distance, first), second))
