"""The demand on the ground, for a proof on a map whose distortion would otherwise be most of the gap.

Kernels take a Globe or None, and numba compiles only the form that a run uses.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from frontier.compiled.kernels import vector_kernel
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.solver.plane.demand import Demand, demand_of, points_of
from frontier.solver.spaces.chords import GREATEST_RADIUS, bend, in_space, lifted, short_arc


class Globe(NamedTuple):
    """The points of a Demand in space, and the `bend` that makes a chord at most the trip over it."""

    x: Floats
    y: Floats
    z: Floats
    bend: float


def ground_demand(problem: Problem) -> tuple[Demand, Globe]:
    """All the demand of a problem on the earth, with caps that are at most those on the ground."""

    def build() -> tuple[Demand, Globe]:
        demand, projection = demand_of(problem), problem.projection
        homes = lifted(projection, points_of(demand))
        globe = Globe(
            homes[:, 0].copy(), homes[:, 1].copy(), homes[:, 2].copy(), bend(projection, GREATEST_RADIUS)
        )
        if len(problem.existing) == 0:
            return demand._replace(cap=demand.cap / problem.shrink), globe
        chords = KDTree(in_space(projection, problem.existing.lonlat)).query(homes)[0]
        return demand._replace(cap=np.arcsin(chords * math.sqrt(globe.bend)) / math.sqrt(globe.bend)), globe

    return memoize(("ground demand", problem.digest), build)


def as_columns(problem: Problem, globe: Globe | None, projected: Floats) -> Floats:
    """Points as `apart` reads them: on a globe, their place in space follows that on the map."""
    return projected if globe is None else np.hstack([projected, lifted(problem.projection, projected)])


@vector_kernel
def place(globe: Globe | None, columns: Floats, j: int) -> tuple[float, float, float]:
    """Where column j is, on the map or else in space."""
    if globe is None:
        return columns[j, 0], columns[j, 1], 0.0
    return columns[j, 2], columns[j, 3], columns[j, 4]


@vector_kernel
def apart(demand: Demand, globe: Globe | None, i: int, site: tuple[float, float, float]) -> float:
    """At most the trip of point i to the `place` of a site."""
    if globe is None:
        return math.sqrt((demand.x[i] - site[0]) ** 2 + (demand.y[i] - site[1]) ** 2)
    return short_arc(globe.x[i] - site[0], globe.y[i] - site[1], globe.z[i] - site[2], globe.bend)[0]
