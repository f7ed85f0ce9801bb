"""The largest setback that each of some areas can keep."""

import numpy as np
import shapely

from frontier.land.clearance import signed_clearances
from frontier.land.compliance import keeps_fixed_distances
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
    voronoi_points = np.vstack([inner, land.voronoi_points, _inside(land, edge_voronoi_points(land, areas))])
    voronoi_points = voronoi_points[np.isfinite(voronoi_points[:, 0])]
    promise = land.finder.query(voronoi_points)[0]
    owners, held = _held(land, areas, voronoi_points)
    trials = _best_of_each(owners, promise[held], TRIALS)
    first = held[_best_of_each(owners, promise[held], 1)]
    fitted = _inside(land, ground_voronoi_points(problem, voronoi_points[first], promise[first])[0])
    fitted = np.vstack([fitted[np.isfinite(fitted[:, 0])], problem.project(remotest_site(problem)[1])])
    fitted = fitted[keeps_fixed_distances(problem, fitted)]
    holders, still_held = _held(land, areas, fitted)
    projected = np.vstack([voronoi_points[held[trials]], fitted[still_held]])
    clearances = signed_clearances(problem, problem.unproject(projected), projected)[1]
    best = _best_of_each(np.concatenate([owners[trials], holders]), clearances, 1)
    return projected[best], clearances[best]


def setback_ceilings(problem: Problem, areas: Geometries) -> Floats:
    """For each area of a proof's land, a setback that surely no site in it exceeds."""
    if len(problem.protected) == 0:
        return np.full(len(areas), np.inf)
    land = land_of(problem, outer=True)
    voronoi_points = np.vstack([land.voronoi_points, edge_voronoi_points(land, areas)])
    owners, held = _held(land, areas, voronoi_points)
    highest = np.zeros(len(areas))
    np.maximum.at(highest, owners, land.finder.query(voronoi_points)[0][held])
    return ceilings(problem, highest)


def _inside(land: Land, projected: Floats) -> Floats:
    return nudged_inside(land.region, projected, land.grain, land.finder)


def _held(land: Land, areas: Geometries, projected: Floats) -> tuple[Ints, Ints]:
    """The pairs of an area and a point in it."""
    owners, held = shapely.STRtree(shapely.points(projected)).query(areas, "dwithin", land.grain)
    return owners, held


def _best_of_each(owners: Ints, values: Floats, count: int) -> Ints:
    """The rows with the greatest values, so many for each owner, in order of owner."""
    order = np.lexsort((-values, owners))
    ranks = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return np.asarray(order[ranks < count])
