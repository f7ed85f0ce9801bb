"""The least, over short pieces of road, of a value that rises with the length of the track to a square.

This is an additively weighted nearest neighbour search. Pieces are kept in the buckets of a grid, and a
bucket is skipped if a line below all of its values cannot beat the least so far.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.regret.envelopes import HUGE
from frontier.solver.regret.field import Grid
from frontier.travel.tracks.mesh import NO_TRIANGLE, Mesh, is_visible, triangle_at

Place = tuple[float, float, float, float, float, float]  # x, y, both heights, the radius and the stretch


class Segments(NamedTuple):
    """Rows of (x0, y0, x1, y1). The road is within `bends` of each, and `heights` are its least and greatest,
    as lengths of track. `values` are those at both ends of each interval between the `knots`."""

    ends: Floats
    bends: Floats
    heights: Floats
    values: Floats
    knots: Floats


class Buckets(NamedTuple):
    """The `segments` in the `order` of the squares of a `grid`, of which `first` has each one's first row.

    A bucket's values are at least its `floors` + `rates` x track, and its roads within `radius` of its
    centre.
    """

    segments: Segments
    order: Ints
    grid: Grid
    first: Ints
    floors: Floats
    rates: Floats
    radius: float


class Least(NamedTuple):
    """For each square the least value or HUGE, its slope, and the segment and the interval that give it."""

    values: Floats
    slopes: Floats
    rows: Ints
    intervals: Ints


def buckets_of(segments: Segments, land: Grid) -> Buckets:
    """Buckets over the land and all the roads in reach of it."""
    ends, bends, heights, values, knots = segments
    middles, count = (ends[:, :2] + ends[:, 2:]) / 2, land.across
    low = np.minimum(land.corner, middles.min(axis=0, initial=np.inf))
    high = np.maximum(land.corner + land.step * land.across, middles.max(axis=0, initial=-np.inf))
    grid = Grid(low, float((high - low).max()) / count * (1 + 1e-9), count)
    numbers = ((middles - low) / grid.step).astype(np.int64) @ [1, count]
    starts = values[:, :, 0].min(axis=1, initial=HUGE)
    rates = (values - starts[:, None, None]).reshape(len(ends), -1)[:, 1:] / knots.repeat(2)[2:-1]
    floors, least_rates = np.full((2, count**2), HUGE)
    np.minimum.at(floors, numbers, np.minimum(starts, values[:, :, 1].min(axis=1, initial=HUGE)))
    np.minimum.at(least_rates, numbers, rates.min(axis=1, initial=HUGE).clip(min=0.0))
    order = np.argsort(numbers, kind="stable")
    overhang = float((np.hypot(*(ends[:, 2:] - middles).T) + bends).max(initial=0.0))
    ordered = Segments(ends[order], bends[order], heights[order], values[order], knots)
    first = np.searchsorted(numbers[order], np.arange(count**2 + 1))
    return Buckets(ordered, order, grid, first, floors, least_rates, grid.step / math.sqrt(2) + overhang)


def least_values(
    buckets: Buckets, centres: Floats, heights: Floats, radius: float, stretch: float, mesh: Mesh | None
) -> Least:
    """A positive `radius` asks for the longest track to each square, and a negative one for the shortest.

    Lengths on the map count `stretch` times. With a `mesh`, only segments that are in sight count.
    """
    least = Least(np.full(len(centres), HUGE), np.zeros(len(centres)), *np.zeros((2, len(centres)), np.int64))
    if len(buckets.order):
        _scan(buckets, mesh, np.array(centres, order="C"), heights, radius, stretch, least)
        least.rows[:] = buckets.order[least.rows]
    return least


@kernel
def _scan(
    buckets: Buckets,
    mesh: Mesh | None,
    centres: Floats,
    heights: Floats,
    radius: float,
    stretch: float,
    least: Least,
) -> None:
    """Each square first tries the segment of the one before, which is mostly its neighbour."""
    segments, (corner, step, count) = buckets.segments, buckets.grid
    slack = buckets.radius - min(radius, 0.0)
    window = segments.knots[len(segments.knots) - 1] + slack
    for square in range(len(centres)):
        x, y, triangle = centres[square, 0], centres[square, 1], 0
        if mesh is not None:
            triangle = triangle_at(mesh, x, y)
        if triangle == NO_TRIANGLE:
            continue
        place = (x, y, heights[square, 0], heights[square, 1], radius, stretch)
        _try(segments, least.rows[max(square - 1, 0)], mesh, triangle, place, least, square)
        east, north = x - corner[0], y - corner[1]
        for row in range(max(int((north - window) / step), 0), min(int((north + window) / step) + 1, count)):
            for column in range(
                max(int((east - window) / step), 0), min(int((east + window) / step) + 1, count)
            ):
                bucket = row * count + column
                if buckets.floors[bucket] >= least.values[square]:
                    continue
                apart = math.sqrt(((column + 0.5) * step - east) ** 2 + ((row + 0.5) * step - north) ** 2)
                if (
                    apart <= window
                    and buckets.floors[bucket] + buckets.rates[bucket] * max(apart - slack, 0.0)
                    < least.values[square]
                ):
                    for k in range(buckets.first[bucket], buckets.first[bucket + 1]):
                        _try(segments, k, mesh, triangle, place, least, square)


@inlined_kernel
def _try(
    segments: Segments, k: int, mesh: Mesh | None, triangle: int, place: Place, least: Least, square: int
) -> None:
    knots, values, track = segments.knots, segments.values, _track(segments, k, place)
    if not track <= knots[len(knots) - 1]:
        return
    j = 0
    while track > knots[j + 1]:
        j += 1
    slope = (values[k, j, 1] - values[k, j, 0]) / (knots[j + 1] - knots[j])
    value = values[k, j, 0] + slope * (track - knots[j])
    is_better = value < least.values[square]
    if mesh is not None:
        is_better = is_better and is_visible(
            mesh, triangle, place[0], place[1], segments.ends[k, 0], segments.ends[k, 1]
        )
    if is_better:
        least.values[square], least.slopes[square], least.rows[square], least.intervals[square] = (
            value,
            slope,
            k,
            j,
        )


@inlined_kernel
def _track(segments: Segments, k: int, place: Place) -> float:
    (x, y, low, high, radius, stretch), ends = place, segments.ends
    dx = x - ends[k, 0]
    dy = y - ends[k, 1]
    along_x = ends[k, 2] - ends[k, 0]
    along_y = ends[k, 3] - ends[k, 1]
    share = min(max((dx * along_x + dy * along_y) / max(along_x**2 + along_y**2, 1e-300), 0.0), 1.0)
    length = (math.sqrt((dx - share * along_x) ** 2 + (dy - share * along_y) ** 2) + radius) * stretch
    below, above = segments.heights[k, 0], segments.heights[k, 1]
    if radius > 0:
        return float(max(length, high - below, above - low))
    return float(max(length - segments.bends[k], low - above, below - high, 0.0))
