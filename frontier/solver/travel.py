"""The objective in compiled code: straight-line travel to the nearest site."""

import math
from typing import NamedTuple

import numpy as np

from frontier.geometry.compiled import vector_kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.demand import BLOCK, Demand


class Service(NamedTuple):
    """Each point's nearest `site` (p if none beats its cap), and its two least distances."""

    site: Ints
    first: Floats
    second: Floats
    scratch: Floats


def new_service(demand: Demand, p: int) -> Service:
    """Room for `assign` to write in."""
    n = len(demand.x)
    return Service(np.zeros(n, np.int64), np.zeros(n), np.zeros(n), np.zeros(p))


def travel_to(demand: Demand, sites: Floats) -> float:
    """The weighted distance to these sites on the flat map."""
    return assign(demand, np.array(sites, order="C"), new_service(demand, len(sites)))


@vector_kernel
def block_points(demand: Demand, block: int) -> range:
    """The indices in a block. They are unsigned, or numba's test for negative ones would prevent SIMD."""
    return range(np.uint64(block * BLOCK), np.uint64(min((block + 1) * BLOCK, len(demand.x))))


@vector_kernel
def assign(demand: Demand, sites: Floats, service: Service) -> float:
    """Fill in `service` and return the travel. A block skips the sites that are too far to matter to it."""
    x, y, weight, cap, blocks = demand
    site, first, second, from_block = service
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
        for s in range(len(sites)):
            if from_block[s] <= reach2:
                sx, sy = sites[s, 0], sites[s, 1]
                for i in block_points(demand, block):
                    distance2, nearest2 = (x[i] - sx) ** 2 + (y[i] - sy) ** 2, first[i]
                    site[i] += (s - site[i]) * (distance2 < nearest2)
                    second[i] = min(second[i], max(distance2, nearest2))
                    first[i] = min(distance2, nearest2)
        for i in block_points(demand, block):
            first[i], second[i] = math.sqrt(first[i]), math.sqrt(second[i])
            travel += weight[i] * first[i]
    return travel
