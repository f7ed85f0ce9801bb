"""The objective in compiled code: straight-line travel to the nearest site."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.plane.blocks import BLOCK, PointBlocks


class Assignment(NamedTuple):
    """Each point's nearest `site` (p if none beats its cap), its two least distances, and scratch."""

    site: NDArray[np.int32]
    first: Floats
    second: Floats
    from_block: Floats
    nearby: Ints


def new_assignment(demand: PointBlocks, p: int) -> Assignment:
    """Room for `assign` to write in."""
    n = len(demand.x)
    return Assignment(np.zeros(n, np.int32), np.zeros(n), np.zeros(n), np.zeros(p), np.zeros(p, np.int64))


def travel_to(demand: PointBlocks, sites: Floats) -> float:
    """The weighted distance to these sites on the flat map."""
    return assign(demand, np.array(sites, order="C"), new_assignment(demand, len(sites)))


@vector_kernel
def block_points(demand: PointBlocks, block: int) -> range:
    """The indices in a block. They are unsigned, or numba's test for negative ones would prevent SIMD."""
    return range(np.uint64(block * BLOCK), np.uint64(min((block + 1) * BLOCK, len(demand.x))))


@vector_kernel
def assign(demand: PointBlocks, sites: Floats, assignment: Assignment) -> float:
    """Fill in `assignment` and return the travel. A block skips the sites that are too far to matter."""
    x, y, weight, cap, blocks = demand
    site, first, second, from_block, nearby = assignment
    travel = 0.0
    for block in range(len(blocks)):
        least = next_least = 1e100
        for s in range(len(sites)):
            from_block[s] = (sites[s, 0] - blocks[block, 0]) ** 2 + (sites[s, 1] - blocks[block, 1]) ** 2
            next_least = min(next_least, max(least, from_block[s]))
            least = min(least, from_block[s])
        reach2 = (math.sqrt(next_least) + 2 * blocks[block, 2]) ** 2 * 1.000001
        for i in block_points(demand, block):
            site[i] = len(sites)
            first[i] = second[i] = cap[i] * cap[i]
        near = 0
        for s in range(len(sites) - 1, -1, -1):
            nearby[near] = s
            near += from_block[s] <= reach2
        for k in range(0, near, 2):  # two sites a pass; an odd one is paired with a site that is nowhere
            s, t = nearby[k], nearby[min(k + 1, near - 1)]
            sx, sy, tx, ty = sites[s, 0], sites[s, 1], sites[t, 0] if t != s else 1e100, sites[t, 1]
            for i in block_points(demand, block):
                to_s, to_t = (x[i] - sx) ** 2 + (y[i] - sy) ** 2, (x[i] - tx) ** 2 + (y[i] - ty) ** 2
                nearer, nearest2 = min(to_s, to_t), first[i]
                # Sites come in falling order, so a minimum replaces a masked store, which is slow on AVX2.
                winner = _either(nearer < nearest2, _either(to_t <= to_s, t, s), len(sites))
                site[i] = min(site[i], np.int32(winner))
                second[i] = min(second[i], max(to_s, to_t), max(nearer, nearest2))
                first[i] = min(nearer, nearest2)
        for i in block_points(demand, block):
            first[i], second[i] = math.sqrt(first[i]), math.sqrt(second[i])
            travel += weight[i] * first[i]
    return travel


@inlined_kernel
def _either(condition: bool, yes: int, no: int) -> int:
    """A choice with both values already loaded, which compiles to a blend and not to a branch."""
    return yes if condition else no
