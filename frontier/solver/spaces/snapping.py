"""Move points onto land that keeps the setback on the ground."""

import numpy as np

from frontier.land.fitting import fitted
from frontier.land.free_boundary import allowed_land, feasible_voronoi_points
from frontier.land.land import land_of
from frontier.land.point_location import snap_to_land
from frontier.land.setback import loose_setback, map_setback, remotest_site
from frontier.model.arrays import Floats
from frontier.model.problem import Problem


def setback_slack(problem: Problem, D: float) -> float:
    """How much farther than needed the sure setback can keep a site."""
    return map_setback(problem, D) - loose_setback(problem, D)


def surely_allowed(problem: Problem, D: float, points: Floats) -> Floats:
    """For each point, the nearest that keeps the sure setback. Quick, but up to the slack too far out."""
    land, setback = land_of(problem), map_setback(problem, D)
    if len(problem.protected) and setback >= land.clearances[0]:
        return np.repeat(problem.project(remotest_site(problem)[1]), len(points), axis=0)
    return _nearest(problem, setback, points)


def closely_allowed(problem: Problem, D: float, points: Floats, tolerance: float = 0.0) -> Floats:
    """For each point, the nearest that keeps the true setback, or one within `tolerance` of that."""
    found = surely_allowed(problem, D, points)
    if setback_slack(problem, D) == 0:
        return found
    loose = _nearest(problem, loose_setback(problem, D), points)
    doubtful = np.flatnonzero(np.hypot(*(found - loose).T) > tolerance)
    if len(doubtful):
        distinct, back = np.unique(loose[doubtful, 0] + 1j * loose[doubtful, 1], return_inverse=True)
        rim = np.column_stack([distinct.real, distinct.imag])
        rim, sound = fitted(problem, rim, np.full(len(rim), D))
        found[doubtful[sound[back]]] = rim[back[sound[back]]]
    return found


def _nearest(problem: Problem, setback: float, points: Floats) -> Floats:
    land, moved = land_of(problem), np.array(points, dtype=np.float64, order="C")
    snap_to_land(allowed_land(land, setback), moved, 1e100)
    moved[np.isnan(moved[:, 0])] = feasible_voronoi_points(land, setback)[0]
    return moved
