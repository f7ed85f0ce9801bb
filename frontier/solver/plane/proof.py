"""A lower bound on the travel of every plan, anywhere on allowed land."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.judge.measure import measured_plan
from frontier.land.locations import spread_locations, thinned
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.solver.plane.demand import clustered_demand, demand_of, points_of
from frontier.solver.plane.dual import SOFTNESS, first_reaches, gains, tuned_reaches
from frontier.solver.plane.globe import as_columns, ground_demand
from frontier.solver.plane.nearest import travel_to
from frontier.solver.plane.squares import greatest_gain
from frontier.solver.spaces.snapping import closely_allowed
from frontier.solver.spaces.squares import cover_of


@dataclass(frozen=True)
class Rigour:
    """A proof ends at a `gap` this small, or after `rounds` of so many L-BFGS `steps` and open `squares`."""

    gap: float
    rounds: int
    steps: int
    squares: int = 20_000


FAINT_GAPS, GREATEST_FAINT = 3, 2e-3  # a distortion below so many gaps, and this, is left in the gap
RIGOUR = {"quick": Rigour(3e-3, 7, 60), "normal": Rigour(2.8e-4, 14, 100), "thorough": Rigour(5e-5, 30, 200)}


def lower_bound(
    problem: Problem, D: float, sites: Floats, rigour: Rigour, enough: float = math.inf
) -> tuple[float, Floats]:
    """The bound for as many sites as the flat `sites`, and the points that the dual found promising.

    `sites` only guide the proof, so the bound holds however poor they are. It stops once above `enough`.
    Map distances never exceed those on the ground, so the bound holds there too. Where they fall short by
    enough to show in the gap, the proof measures on the ground.
    """
    p, faint = len(sites), min(FAINT_GAPS * rigour.gap, GREATEST_FAINT)
    demand, globe, cover = demand_of(problem), None, cover_of(problem, D, faint)
    travel = travel_to(demand, sites)
    if travel == 0:
        return 0.0, sites
    most = max(300, 8 * p)
    anchors = points_of(clustered_demand(problem, most))
    locations = spread_locations(cover.land, cover.map_setback, anchors, most)
    reach, bound, looseness = first_reaches(demand, sites, locations), 0.0, 0.1
    if problem.projection and problem.projection.distortion > faint:
        (demand, globe), locations = ground_demand(problem), closely_allowed(problem, D, locations)
        travel = measured_plan(problem, problem.unproject(sites), D).travel
    columns = as_columns(problem, globe, np.vstack([sites, locations]))
    for _ in range(rigour.rounds):
        reach, shares = tuned_reaches(demand, reach, columns, p, travel, looseness, rigour.steps, globe)
        promising = columns[shares >= min(1e-3, shares.max()), :2]
        gain, claimed = gains(demand, reach, columns, globe), float((demand.weight * reach).sum())
        hoped = claimed - p * gain.max()
        tolerance = max(0.03 * (travel - hoped), 0.1 * rigour.gap * travel) / p
        top, met, met_gain = greatest_gain(demand, globe, reach, cover, gain.max(), tolerance, rigour.squares)
        reached = claimed * (1 - 1e-10) - p * top * (1 + 1e-10)  # the slack covers rounding in the sums
        bound = max(bound, reached)
        if bound > enough or bound * (1 + rigour.gap) >= travel:
            break
        better = np.flatnonzero(met_gain > gain.max() - SOFTNESS * looseness * travel / p)
        kept = np.argsort(-gain, kind="stable")[: 4 * most]
        fresh = thinned(met[better[np.argsort(-met_gain[better], kind="stable")]], most)
        columns = np.vstack([columns[:p], columns[kept[kept >= p]], as_columns(problem, globe, fresh)])
        if hoped - reached < 0.5 * (travel - reached):  # the smoothing now costs more than missing columns
            looseness = max(looseness * 0.4, 1e-4)
    return bound, promising
