"""From a solver's sites on the map to ground coordinates in the region that keep the true setback."""

import numpy as np
from scipy.spatial import KDTree

from frontier.judge.measure import measured_plan
from frontier.land.clearance import keeps_setback, signed_clearances
from frontier.land.fitting import fitted
from frontier.land.free_boundary import allowed_land, feasible_voronoi_points
from frontier.land.land import land_of, nudged_inside
from frontier.land.point_location import snap_to_land
from frontier.land.setback import checked_setback, map_setback, remotest_site
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan


def settled_plan(problem: Problem, projected: Floats, D: float) -> Plan:
    """The plan for a solver's sites, once they are settled."""
    return measured_plan(problem, settled_sites(problem, projected, D), D)


def legal_sites(problem: Problem, projected: Floats, D: float) -> tuple[Floats, Bools]:
    """Sites that keep the loose setback, in ground coordinates that keep every rule as tightly as can be.

    Also tells for which of them a short move was enough. The others stood in a pocket that only the map has.
    """
    projected, is_tight = fitted(problem, projected, np.full(len(projected), D))
    lonlat, passed = _settled(problem, projected, D)
    return lonlat, is_tight & passed


def settled_sites(problem: Problem, projected: Floats, D: float) -> Floats:
    """A solver's sites in ground coordinates, each tested anew against the region and the true setback.

    A site that fails moves to the nearest place that keeps the sure setback, or to the nearest such Voronoi
    point or, within the map's error of the largest possible D, to the remotest point of all.
    """
    return _settled(problem, projected, D)[0]


def _settled(problem: Problem, projected: Floats, D: float) -> tuple[Floats, Bools]:
    sites = _passing(problem, projected, D)
    passed = np.isfinite(sites[:, 0])
    if passed.all():
        return sites, passed
    checked_setback(problem, D)
    land, setback = land_of(problem), map_setback(problem, D)
    nearest, voronoi_points = np.array(projected, order="C"), feasible_voronoi_points(land, setback)
    snap_to_land(allowed_land(land, setback), nearest, 1e100)
    for other in (nearest, voronoi_points[KDTree(voronoi_points).query(projected)[1]]):
        failed = np.isnan(sites[:, 0])
        sites[failed] = _passing(problem, other[failed], D)
    sites[np.isnan(sites[:, 0])] = remotest_site(problem)[1]
    return sites, passed


def _passing(problem: Problem, projected: Floats, D: float) -> Floats:
    """Ground coordinates of the sites that pass, and NaN for the others."""
    land, lonlat = land_of(problem), np.full(projected.shape, np.nan)
    rows = np.flatnonzero(np.isfinite(projected[:, 0]))
    inside = nudged_inside(land.region, projected[rows], land.grain, land.finder)
    rows, inside = rows[np.isfinite(inside[:, 0])], inside[np.isfinite(inside[:, 0])]
    if len(rows):
        sites = problem.unproject(inside)
        sound = keeps_setback(problem, signed_clearances(problem, sites, inside)[1], D)
        lonlat[rows[sound]] = sites[sound]
    return lonlat
