"""For each gate, the best of many points of the land, where its nearest site has a rise or a cost.

A point x scores max(|x - gate|, what the rise counts as) + cost(x) / (load x off-road pace), at a usual load.
"""

import math

import numpy as np

from frontier.compiled.kernels import kernel
from frontier.land.boxtree import build_tree, hilbert_order, leaf_items, next_branch, next_leaf
from frontier.land.cost_field import cheap_places, costs_at
from frontier.land.free_boundary import feasible_voronoi_points
from frontier.land.land import land_of
from frontier.land.setback import map_setback
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.solver.spaces.roads.placement import SitePlacement
from frontier.travel.tracks.gradient import runs_at

CHEAP_POINTS = 1_500
POINTS_IN_REACH = 50  # each way, at most
TYPICAL_LOAD = 0.15  # of all weight
RUN, SURCHARGE = 2, 3  # after x and y


def cost_shares(problem: Problem, sites: Floats) -> Floats:
    """What each site's own cost adds to a trip, if it has a typical load."""
    return problem.rates.site * costs_at(problem, sites) / (TYPICAL_LOAD * problem.total_weight)


def better_sites(placement: SitePlacement, gates: Floats, nearest: Floats) -> tuple[Ints, Floats]:
    """The gates for which some site scores less than their `nearest`, and the best site of each."""
    if len(gates) == 0:
        return np.empty(0, np.int64), gates
    rivals = _scored(placement, nearest)
    points = np.vstack([rivals, _scored(placement, _land_points(placement))])
    points = points[np.argsort(points[:, SURCHARGE], kind="stable")]
    points = _thinned(placement, points)
    points = points[hilbert_order(points[:, :2])]
    starts, best = np.column_stack([gates, _runs(placement.problem, gates)]), np.full(len(gates), -1)
    tree, reach = build_tree(points[:, :2], points[:, :2]), placement.reach * placement.problem.shrink
    _choose(starts, rivals, points, tree, reach, points[:, SURCHARGE].min(), best)
    return np.flatnonzero(best >= 0), points[best[best >= 0], :2]


def _land_points(placement: SitePlacement) -> Floats:
    """Points in cheap zones and, for a rise, the corners of the allowed land."""
    problem = placement.problem
    points = cheap_places(problem, CHEAP_POINTS)
    if problem.terrain:
        corners = feasible_voronoi_points(land_of(problem), map_setback(problem, placement.D))
        points = np.vstack([points, _thinned(placement, corners)])
    return placement.nearest_sites(points, placement.owners_near(points))


def _thinned(placement: SitePlacement, points: Floats) -> Floats:
    """The first point in each square of a fine grid."""
    squares = np.floor(points[:, :2] / max(placement.reach / POINTS_IN_REACH, placement.network.grain))
    return points[np.unique(squares[:, 0] + 1j * squares[:, 1], return_index=True)[1]]


def _runs(problem: Problem, points: Floats) -> Floats:
    return runs_at(problem, points) if problem.terrain else np.zeros(len(points))


def _scored(placement: SitePlacement, sites: Floats) -> Floats:
    surcharges = cost_shares(placement.problem, sites) / placement.network.off_road_pace
    return np.column_stack([sites, _runs(placement.problem, sites), surcharges])


@kernel
def _site_score(gates: Floats, k: int, points: Floats, row: int, reach: float) -> float:
    rise = abs(points[row, RUN] - gates[k, RUN])
    length = math.sqrt((points[row, 0] - gates[k, 0]) ** 2 + (points[row, 1] - gates[k, 1]) ** 2)
    if not (rise <= reach and length <= reach):
        return math.inf
    return float(max(length, rise) + points[row, SURCHARGE])


@kernel
def _choose(
    gates: Floats, rivals: Floats, points: Floats, tree: Floats, reach: float, least: float, best: Ints
) -> None:
    """`least` is the least surcharge of all points."""
    for k in range(len(gates)):
        x, y, score = gates[k, 0], gates[k, 1], _site_score(gates, k, rivals, k, reach)
        leaf = next_leaf(tree, 1, x, y, min(score - least, reach) ** 2)
        while leaf:
            for row in leaf_items(tree, leaf, len(points)):
                other = _site_score(gates, k, points, row, reach)
                if other < score:
                    best[k], score = row, other
            leaf = next_leaf(tree, next_branch(leaf), x, y, min(score - least, reach) ** 2)
