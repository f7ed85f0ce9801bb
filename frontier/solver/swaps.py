"""The saving of every swap of a site for a candidate, kept up to date point by point.

This is the bookkeeping of Resende and Werneck: swapping site s for candidate j saves
gain[j] - loss[s] + refund[s, j]. It runs in single precision on coordinates scaled to a unit square, and
only proposes swaps: `assign` has the last word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.geometry.compiled import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.demand import Demand, points_of
from frontier.solver.travel import Service

Singles = NDArray[np.float32]

STRIPS = 256
LANES = 16
DRIFT = 3e-3  # the share by which a point's distances may change before it is counted again


class Swaps(NamedTuple):
    """`candidates` are in order of x, and `strips` finds the first one in each vertical strip.

    `points` holds each point's scaled x, y and weight. `counted` and `counted_site` hold the two distances
    and the site with which the table counts it.
    """

    candidates: Floats
    x: Singles
    y: Singles
    strips: Ints
    scale: float
    total_weight: float
    points: Singles
    counted: Singles
    counted_site: Ints
    gain: Singles
    loss: Floats
    refund: Singles


def new_swaps(demand: Demand, candidates: Floats, p: int) -> Swaps:
    """An empty table. The last candidate is repeated to fill whole SIMD registers."""
    candidates = candidates[np.argsort(candidates[:, 0], kind="stable")]
    candidates = np.pad(candidates, ((0, -len(candidates) % LANES), (0, 0)), mode="edge")
    points = points_of(demand)
    everything = np.vstack([points, candidates])
    low, scale = everything.min(axis=0), 1 / (float(np.ptp(everything, axis=0).max()) or 1.0)
    x, y = np.array(((candidates - low) * scale).T, dtype=np.float32, order="C")
    strips = np.searchsorted(x, np.arange(STRIPS + 2) / STRIPS)
    scaled = np.column_stack([(points - low) * scale, demand.weight / demand.weight.sum()]).astype(np.float32)
    counted = np.zeros((len(points), 2), np.float32)
    refund = np.zeros((p + 1, len(x)), np.float32)
    site = np.full(len(points), -1)
    return Swaps(
        candidates,
        x,
        y,
        strips,
        scale,
        float(demand.weight.sum()),
        scaled,
        counted,
        site,
        np.zeros_like(x),
        np.zeros(p + 1),
        refund,
    )


@vector_kernel
def update(swaps: Swaps, service: Service) -> None:
    """Recount the points whose service changed. When many did, starting over is faster and sheds rounding."""
    changed = 0
    for i in range(len(swaps.points)):
        changed += _is_stale(swaps, service, i)
    afresh = 2 * changed > len(swaps.points)
    if afresh:
        for s in range(len(swaps.loss)):
            swaps.loss[s] = 0
            for j in range(len(swaps.gain)):
                swaps.gain[j] = swaps.refund[s, j] = 0
    for i in range(len(swaps.points)):
        if afresh or _is_stale(swaps, service, i):
            if not afresh:
                _count(swaps, i, -swaps.points[i, 2])
            swaps.counted_site[i] = service.site[i]
            swaps.counted[i, 0] = min(service.first[i] * swaps.scale, 2.0)
            swaps.counted[i, 1] = min(service.second[i] * swaps.scale, 2.0)
            _count(swaps, i, swaps.points[i, 2])


@vector_kernel
def best_swap(swaps: Swaps, least: float) -> tuple[int, int]:
    """The site and the candidate whose swap saves most, or (-1, -1) if none saves over `least`."""
    best_site, best_candidate, best = -1, -1, least * swaps.scale / swaps.total_weight
    for s in range(len(swaps.loss) - 1):
        to_beat = np.float32(swaps.loss[s] + best)
        better = 0
        for j in range(len(swaps.gain)):
            better |= swaps.gain[j] + swaps.refund[s, j] > to_beat
        if better:
            for j in range(len(swaps.gain)):
                saving = swaps.gain[j] + swaps.refund[s, j] - swaps.loss[s]
                if saving > best:
                    best_site, best_candidate, best = s, j, saving
    return best_site, best_candidate


@inlined_kernel
def _is_stale(swaps: Swaps, service: Service, i: int) -> bool:
    first, second = min(service.first[i] * swaps.scale, 2.0), min(service.second[i] * swaps.scale, 2.0)
    drift = abs(first - swaps.counted[i, 0]) + abs(second - swaps.counted[i, 1])
    return bool((service.site[i] != swaps.counted_site[i]) | (drift > DRIFT * first + 1e-6 * second))


@vector_kernel
def _count(swaps: Swaps, i: int, weight: np.float32) -> None:
    """Add point i to the table. Only candidates nearer than its second site matter to it."""
    x, y, s = swaps.points[i, 0], swaps.points[i, 1], swaps.counted_site[i]
    first, second = swaps.counted[i, 0], swaps.counted[i, 1]
    swaps.loss[s] += weight * (second - first)
    start = swaps.strips[int(max(x - second, 0.0) * STRIPS)] // LANES * LANES
    stop = (swaps.strips[int(min(x + second, 1.0) * STRIPS) + 1] + LANES - 1) // LANES * LANES
    for j in range(np.uint64(start), np.uint64(stop)):
        distance = np.sqrt((swaps.x[j] - x) * (swaps.x[j] - x) + (swaps.y[j] - y) * (swaps.y[j] - y))
        swaps.gain[j] += weight * (first - min(distance, first))
        swaps.refund[s, j] += weight * (second - min(max(distance, first), second))
