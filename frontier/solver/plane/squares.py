"""A sure upper bound on the gain anywhere on allowed land, by branch and bound on squares.

The bound rests on two facts only: `_corner_bounds` is at least the gain anywhere in a square, and
`_mark_open` drops a square only if all of it is forbidden. The rim and the best point so far merely steer.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel, vector_kernel
from frontier.land.boxtree import leaf_items, next_branch, next_leaf
from frontier.land.queries import Allowed, Outline, is_clear, is_inside, move_onto, nearest_on_segment
from frontier.model.arrays import Bools, Floats
from frontier.solver.plane.demand import Demand
from frontier.solver.plane.dual import block_reaches, gains, in_reach
from frontier.solver.plane.nearest import block_points

QUARTERS = np.array([[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]])
DEEPEST = 40


def greatest_gain(
    demand: Demand, reach: Floats, land: Allowed, margin: float, known: float, tolerance: float, most: int
) -> tuple[float, Floats, Floats]:
    """An upper bound on the gain within `margin` of the region, and allowed points met with their gains.

    Squares whose bound is within `tolerance` of the best gain met, or of `known`, are not split. With more
    than `most` open squares the least promising stay whole too, which loosens the bound but keeps it true.
    """
    low, high = land.outline.tree[1, :2], land.outline.tree[1, 2:]
    grain = 16 * float(np.spacing(np.abs(land.outline.tree[1]).max()))
    centres, half = (low + high)[None] / 2, float((high - low).max()) / 2 + margin
    reaches = block_reaches(demand, reach)
    bound, best, met, met_gains = 0.0, known, [np.empty((0, 2))], [np.empty(0)]
    for depth in range(DEEPEST):
        padded = half + DEEPEST * grain  # so that rounded centres leave no cracks
        is_open = np.empty(len(centres), bool)
        _mark_open(land, centres, padded * math.sqrt(2), margin, is_open)
        centres = centres[is_open]
        limits = np.empty(len(centres))
        _corner_bounds(demand, reach, reaches, centres, padded, limits)
        points = centres[limits > known]
        move_onto(land, points, half * math.sqrt(2))
        met.append(points[np.isfinite(points[:, 0])])
        met_gains.append(gains(demand, reach, met[-1]))
        best = met_gains[-1].max(initial=best)
        cutoff = best + tolerance
        if len(limits) > most // 4:
            cutoff = max(cutoff, np.partition(limits, -(most // 4) - 1)[-(most // 4) - 1])
        split = (limits > cutoff) & (depth < DEEPEST - 1) & (half > margin / 4)
        bound = limits[~split].max(initial=bound)
        if not split.any():
            break
        half /= 2
        centres = (centres[split, None] + half * QUARTERS).reshape(-1, 2)
    return float(bound), np.vstack(met), np.concatenate(met_gains)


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
        out[k] = max(south_west, south_east, north_west, north_east)


@kernel
def _mark_open(land: Allowed, centres: Floats, radius: float, margin: float, out: Bools) -> None:
    """A square is shut if it lies in one setback circle, or outside the region and clear of its outline."""
    for k in range(len(centres)):
        x, y = centres[k, 0], centres[k, 1]
        out[k] = is_clear(land, x, y, land.setback - radius) and (
            _near_outline(land.outline, x, y, radius + margin) or is_inside(land.outline, x, y)
        )


@kernel
def _near_outline(outline: Outline, x: float, y: float, distance: float) -> bool:
    leaf = next_leaf(outline.tree, 1, x, y, distance * distance)
    while leaf:
        for e in leaf_items(outline.tree, leaf, len(outline.edges)):
            px, py = nearest_on_segment(outline.edges, e, x, y)
            if (px - x) ** 2 + (py - y) ** 2 <= distance * distance:
                return True
        leaf = next_leaf(outline.tree, next_branch(leaf), x, y, distance * distance)
    return False
