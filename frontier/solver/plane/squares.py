"""A sure upper bound on the gain anywhere on allowed land, by branch and bound on squares.

The bound rests on two facts only: the corner bounds are at least the gain anywhere in a square, and the
cover shuts a square only if all of it is forbidden. The rim and the best point so far merely steer.
"""

import math

import numpy as np

from frontier.compiled.kernels import vector_kernel
from frontier.land.queries import move_onto
from frontier.model.arrays import Floats
from frontier.solver.plane.demand import Demand
from frontier.solver.plane.dual import block_reaches, gains, in_reach
from frontier.solver.plane.globe import Globe, as_columns
from frontier.solver.plane.nearest import block_points
from frontier.solver.spaces.chords import offset, patches, short_arc
from frontier.solver.spaces.metric import QUARTERS
from frontier.solver.spaces.squares import Cover


def greatest_gain(
    demand: Demand,
    globe: Globe | None,
    reach: Floats,
    cover: Cover,
    known: float,
    tolerance: float,
    most: int,
) -> tuple[float, Floats, Floats]:
    """An upper bound on the gain anywhere in the cover, and allowed points met with their gains.

    Squares whose bound is within `tolerance` of the best gain met, or of `known`, are not split. With more
    than `most` open squares the least promising stay whole too, which loosens the bound but keeps it true.
    """
    (centres, half), reaches = cover.whole(), block_reaches(demand, reach)
    bound, best, met, met_gains = 0.0, known, [], []
    while len(centres):
        centres = centres[cover.is_open(centres, np.full(len(centres), half))]
        at_corners, padded = np.empty((len(centres), 4)), half + cover.padding
        if globe is None:
            _corner_bounds(demand, reach, reaches, centres, padded, at_corners)
        else:
            corners, sags = patches(cover.problem.projection, centres, np.full(len(centres), padded))
            _ground_bounds(demand, globe, reach, reaches, centres, padded, corners, sags, at_corners)
        limits = at_corners.max(axis=1)
        if half < cover.allowed.setback:
            rivals = np.flatnonzero(limits > best + tolerance)
            limits[rivals] = _outside_circle(cover, centres[rivals], padded, at_corners[rivals])
        met.append(_allowed_near(cover, centres[limits > known], half))
        met_gains.append(gains(demand, reach, as_columns(cover.problem, globe, met[-1]), globe))
        best = met_gains[-1].max(initial=best)
        cutoff = best + tolerance
        if len(limits) > most // 4:
            cutoff = max(cutoff, np.partition(limits, -(most // 4) - 1)[-(most // 4) - 1])
        split = (limits > cutoff) & (half > cover.least_half)
        bound = limits[~split].max(initial=bound)
        half /= 2
        centres = (centres[split, None] + half * QUARTERS).reshape(-1, 2)
    return float(bound), np.vstack(met), np.concatenate(met_gains)


def _outside_circle(cover: Cover, centres: Floats, half: float, at_corners: Floats) -> Floats:
    """The greatest gain on the part of each square that is outside the nearest setback circle.

    A point is a mean of the corners. The same mean of their bounds is at least its gain, and that of their
    squared distances from the circle's centre at least its own. So two corners mix at most up to the circle.
    """
    away = centres - cover.land.protected[cover.land.finder.query(centres)[1]]
    room = ((away[:, None] + half * QUARTERS) ** 2).sum(axis=2) - cover.allowed.setback**2
    outer, inner = room[:, :, None], room[:, None, :]
    share = np.divide(outer, outer - inner, out=np.zeros((len(room), 4, 4)), where=(inner < 0) & (outer >= 0))
    mixed = at_corners[:, :, None] + share * (at_corners[:, None, :] - at_corners[:, :, None])
    greatest: Floats = np.where(outer >= 0, mixed, 0.0).max(axis=(1, 2))
    return greatest


def _allowed_near(cover: Cover, points: Floats, half: float) -> Floats:
    move_onto(cover.allowed, points, half * math.sqrt(2))
    points = points[np.isfinite(points[:, 0])]
    return points[cover.is_open(points, np.zeros(len(points)))] if cover.on_ground else points


@vector_kernel
def _corner_bounds(
    demand: Demand, reach: Floats, reaches: Floats, centres: Floats, half: float, out: Floats
) -> None:
    """Replace each distance by its tangent plane at the square's centre, which never exceeds it.

    The gain is then at most a convex function, and that is greatest in a corner. The excess shrinks with the
    square of the side, so far fewer squares are needed than if each distance lost half the diagonal.
    """
    for k in range(len(centres)):
        x, y = centres[k, 0], centres[k, 1]
        south_west = south_east = north_west = north_east = 0.0
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, x, y, 1.5 * half):
                for i in block_points(demand, block):
                    dx, dy, weight = demand.x[i] - x, demand.y[i] - y, demand.weight[i]
                    distance = math.sqrt(dx * dx + dy * dy)
                    spare, slope = reach[i] - distance, half / max(distance, 1e-100)
                    north_east += weight * max(spare + slope * (dx + dy), 0.0)
                    south_west += weight * max(spare - slope * (dx + dy), 0.0)
                    south_east += weight * max(spare + slope * (dx - dy), 0.0)
                    north_west += weight * max(spare - slope * (dx - dy), 0.0)
        out[k, 0], out[k, 1], out[k, 2], out[k, 3] = south_west, south_east, north_west, north_east


@vector_kernel
def _ground_bounds(
    demand: Demand,
    globe: Globe,
    reach: Floats,
    reaches: Floats,
    centres: Floats,
    half: float,
    corners: Floats,
    sags: Floats,
    out: Floats,
) -> None:
    """The same with tangent planes in space, lowered by how far the ground sags between the corners."""
    for k in range(len(centres)):
        a, b, c = offset(corners, k, 0), offset(corners, k, 1), offset(corners, k, 2)
        x, y, z, sag = corners[k, 0, 0] - a[0], corners[k, 0, 1] - a[1], corners[k, 0, 2] - a[2], sags[k]
        south_west = south_east = north_west = north_east = 0.0
        for block in range(len(reaches)):
            if in_reach(demand, reaches, block, centres[k, 0], centres[k, 1], 1.5 * half):
                for i in block_points(demand, block):
                    dx, dy, dz, weight = globe.x[i] - x, globe.y[i] - y, globe.z[i] - z, demand.weight[i]
                    arc, slope, rate = short_arc(dx, dy, dz, globe.bend)
                    spare, diagonal = reach[i] - arc + slope * sag, rate * (dx * a[0] + dy * a[1] + dz * a[2])
                    south_west += weight * max(spare + diagonal, 0.0)
                    south_east += weight * max(spare + rate * (dx * b[0] + dy * b[1] + dz * b[2]), 0.0)
                    north_west += weight * max(spare + rate * (dx * c[0] + dy * c[1] + dz * c[2]), 0.0)
                    north_east += weight * max(spare - diagonal, 0.0)
        out[k, 0], out[k, 1], out[k, 2], out[k, 3] = south_west, south_east, north_west, north_east
