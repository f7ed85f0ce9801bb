"""A lower bound on the travel of every plan, anywhere on allowed land."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.land.land import land_of
from frontier.land.rim import allowed_land
from frontier.land.spots import spread_spots, thinned
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE
from frontier.solver.plane.demand import clustered_demand, demand_of, points_of
from frontier.solver.plane.dual import SOFTNESS, first_reaches, gains, tuned_reaches
from frontier.solver.plane.nearest import travel_to
from frontier.solver.plane.squares import greatest_gain


@dataclass(frozen=True)
class Rigour:
    """A proof ends at a `gap` this small, or after `rounds` of so many L-BFGS `steps` and open `squares`."""

    gap: float
    rounds: int
    steps: int
    squares: int = 20_000


RIGOUR = {"quick": Rigour(3e-3, 7, 60), "normal": Rigour(4e-4, 14, 100), "thorough": Rigour(5e-5, 30, 200)}


def lower_bound(
    problem: Problem, D: float, sites: Floats, rigour: Rigour, enough: float = math.inf
) -> tuple[float, Floats]:
    """The bound for as many sites as the flat `sites`, and the points that the dual found promising.

    `sites` only guide the proof, so the bound holds however poor they are. It stops once above `enough`.
    Map distances never exceed those on the ground, and the setback is shortened by the map's distortion, so
    the bound holds on the ground too.
    """
    p, demand, land = len(sites), demand_of(problem), land_of(problem, outer=True)
    setback = D * problem.shrink * (1 - SETBACK_TOLERANCE)
    allowed = allowed_land(land, setback)
    travel = travel_to(demand, sites)
    if travel == 0:
        return 0.0, sites
    most = max(300, 8 * p)
    anchors = points_of(clustered_demand(problem, most))
    columns = np.vstack([sites, spread_spots(land, setback, anchors, most)])
    reach, bound, looseness = first_reaches(demand, sites), 0.0, 0.1
    for _ in range(rigour.rounds):
        reach, shares = tuned_reaches(demand, reach, columns, p, travel, looseness, rigour.steps)
        promising = columns[shares >= min(1e-3, shares.max())]
        gain, claimed = gains(demand, reach, columns), float((demand.weight * reach).sum())
        hoped = claimed - p * gain.max()
        tolerance = max(0.03 * (travel - hoped), 0.1 * rigour.gap * travel) / p
        top, met, met_gain = greatest_gain(
            demand, reach, allowed, problem.margin, gain.max(), tolerance, rigour.squares
        )
        reached = claimed * (1 - 1e-10) - p * top * (1 + 1e-10)  # the slack covers rounding in the sums
        bound = max(bound, reached)
        if bound > enough or bound * (1 + rigour.gap) >= travel:
            break
        better = np.flatnonzero(met_gain > gain.max() - SOFTNESS * looseness * travel / p)
        kept = np.argsort(-gain, kind="stable")[: 4 * most]
        fresh = thinned(met[better[np.argsort(-met_gain[better], kind="stable")]], most)
        columns = np.vstack([sites, columns[kept[kept >= p]], fresh])
        if hoped - reached < 0.5 * (travel - reached):  # the smoothing now costs more than missing columns
            looseness = max(looseness * 0.4, 1e-4)
    return bound, promising
