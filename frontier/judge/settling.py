"""The last check that a solver's sites pass on their way to a plan."""

import numpy as np
from scipy.spatial import KDTree

from frontier.judge.measure import measured_plan
from frontier.land.clearance import nearest_protected
from frontier.land.land import land_of, nudged_inside
from frontier.land.rim import allowed_peaks
from frontier.land.setback import checked_setback, map_setback, remotest_site
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE, Plan


def settled_plan(problem: Problem, flat: Floats, D: float) -> Plan:
    """The plan for a solver's sites, once they are settled."""
    return measured_plan(problem, settled_sites(problem, flat, D), D)


def settled_sites(problem: Problem, flat: Floats, D: float) -> Floats:
    """A solver's sites in ground coordinates, each tested anew against the region and the setback.

    A site that fails moves to the nearest allowed Voronoi point or, on the earth within the map's distortion
    of the largest possible D, to the remotest point of all.
    """
    land, least = land_of(problem), D * (1 - SETBACK_TOLERANCE)
    inside = nudged_inside(land.region, flat, land.grain, land.finder)
    if np.isfinite(inside).all():
        ground = problem.to_ground(inside)
        if (nearest_protected(problem, ground, inside)[1] >= least).all():
            return ground
    checked_setback(problem, D)
    peaks = allowed_peaks(land, map_setback(problem, D))
    sites = np.repeat(remotest_site(problem)[1], len(flat), axis=0)
    for better in (peaks[KDTree(peaks).query(flat)[1]], inside):
        rows = np.flatnonzero(np.isfinite(better[:, 0]))
        ground = problem.to_ground(better[rows])
        clear = nearest_protected(problem, ground, better[rows])[1] >= least
        sites[rows[clear]] = ground[clear]
    return sites
