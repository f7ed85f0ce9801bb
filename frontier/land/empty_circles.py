"""The largest empty circle with its centre in each of some areas (Toussaint, 1983).

Its centre is a Voronoi vertex, a crossing of a Voronoi edge and the boundary, or a corner.
"""

import numpy as np
import shapely

from frontier.land.clearance import signed_clearances
from frontier.land.fitting import ground_voronoi_points
from frontier.land.land import Land, edge_voronoi_points, land_of, nudged_inside
from frontier.land.setback import ceilings, remotest_site
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.problem import Problem

TRIALS = 4  # points of an area that are measured on the ground


def largest_empty_circles(problem: Problem, areas: Geometries) -> tuple[Floats, Floats]:
    """In each area of allowed land, the point with the greatest signed clearance, and that clearance."""
    inner = shapely.get_coordinates(shapely.point_on_surface(areas))
    if len(problem.protected) == 0 or len(areas) == 0:
        return inner, np.full(len(areas), np.inf)
    land = land_of(problem)
    voronoi_points = np.vstack(
        [inner, land.voronoi_points, _inside(land, edge_voronoi_points(problem, areas))]
    )
    voronoi_points = voronoi_points[np.isfinite(voronoi_points[:, 0])]
    map_clearances = land.finder.query(voronoi_points)[0]
    owners, members = _containing(land, areas, voronoi_points)
    trials = _best_of_each(owners, map_clearances[members], TRIALS)
    first = members[_best_of_each(owners, map_clearances[members], 1)]
    fitted = _inside(land, ground_voronoi_points(problem, voronoi_points[first], map_clearances[first])[0])
    fitted = np.vstack([fitted[np.isfinite(fitted[:, 0])], problem.project(remotest_site(problem)[1])])
    areas_of_fitted, inside = _containing(land, areas, fitted)
    projected = np.vstack([voronoi_points[members[trials]], fitted[inside]])
    clearances = signed_clearances(problem, problem.unproject(projected), projected)[1]
    best = _best_of_each(np.concatenate([owners[trials], areas_of_fitted]), clearances, 1)
    return projected[best], clearances[best]


def setback_ceilings(problem: Problem, areas: Geometries) -> Floats:
    """For each area of a proof's land, a setback that surely no site in it exceeds."""
    if len(problem.protected) == 0:
        return np.full(len(areas), np.inf)
    land = land_of(problem, outer=True)
    voronoi_points = np.vstack([land.voronoi_points, edge_voronoi_points(problem, areas)])
    owners, members = _containing(land, areas, voronoi_points)
    highest = np.zeros(len(areas))
    np.maximum.at(highest, owners, land.finder.query(voronoi_points)[0][members])
    return ceilings(problem, highest)


def _inside(land: Land, projected: Floats) -> Floats:
    return nudged_inside(land.region, projected, land.grain, land.finder)


def _containing(land: Land, areas: Geometries, projected: Floats) -> tuple[Ints, Ints]:
    """The pairs of an area and a point in it."""
    owners, members = shapely.STRtree(shapely.points(projected)).query(areas, "dwithin", land.grain)
    return owners, members


def _best_of_each(owners: Ints, values: Floats, count: int) -> Ints:
    """The rows with the greatest values, so many for each owner, in order of owner."""
    order = np.lexsort((-values, owners))
    ranks = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return np.asarray(order[ranks < count])
