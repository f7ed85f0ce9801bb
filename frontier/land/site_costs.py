"""A site's own cost by the layers as they were read, in their own coordinates. It owes nothing to the search.

A shape includes its edge, and so does a cell. On the line between two, the larger price counts.
"""

import numpy as np
import shapely

from frontier.earth.grids import positions_of, values_at
from frontier.earth.systems import convert, coordinate_system, from_degrees
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.projection import EARTH_RADIUS
from frontier.model.site_costs import PricedCells, PricedShapes

ON_EDGE = 0.001  # metres, which cover the way through another coordinate system
ON_CELL_EDGE = 1e-6  # of a cell


def site_costs_at(problem: Problem, lonlat: Floats) -> Floats:
    """The money that a new site costs at each of these ground coordinates."""
    costs = np.zeros(len(lonlat))
    if problem.site_costs and len(lonlat):
        for layer in problem.site_costs.shapes:
            costs += largest_prices(len(lonlat), *shapes_under(problem, layer, lonlat), layer.prices)
        for cells in problem.site_costs.cells:
            costs += _cell_prices(cells, lonlat)
    return costs


def largest_prices(count: int, points: Ints, shapes: Ints, prices: Floats) -> Floats:
    """For each of so many points, the largest price of the shapes that it is paired with, or else 0."""
    largest = np.full(count, -np.inf)
    np.maximum.at(largest, points, prices[shapes])
    return np.where(largest == -np.inf, 0.0, largest)


def shapes_under(problem: Problem, layer: PricedShapes, lonlat: Floats) -> tuple[Ints, Ints]:
    """Pairs of a site and a shape that its centre lies in or on."""
    polygons, areas = memoize(("priced polygons", layer.digest), lambda: _tree(layer.shapes, 2))
    discs, spots = memoize(
        ("priced points", layer.digest, problem.projection), lambda: _points(problem, layer)
    )
    pairs = [discs.query(shapely.points(problem.project(lonlat)), "dwithin", layer.tolerance)]
    pairs[0][1] = spots[pairs[0][1]]
    xy, turns, slack = _own_coordinates(layer, lonlat)
    for turn in turns:
        sites, found = polygons.query(shapely.points(xy + np.array([turn, 0])), "dwithin", slack)
        pairs.append(np.array([sites, areas[found]]))
    sites, shapes = np.hstack(pairs)
    return sites, shapes


def _own_coordinates(layer: PricedShapes, lonlat: Floats) -> tuple[Floats, tuple[float, ...], float]:
    """The sites in a layer's system, the shifts that lead to the same places, and the width of an edge."""
    if layer.crs is None:
        return lonlat, (0.0,), 4 * float(np.spacing(np.abs(lonlat).max()))
    system, xy = coordinate_system(layer.crs), from_degrees(lonlat, layer.crs)
    slack = ON_EDGE / system.axis_info[0].unit_conversion_factor
    return (xy, (0.0, -360.0, 360.0), slack / EARTH_RADIUS) if system.is_geographic else (xy, (0.0,), slack)


def _tree(shapes: Geometries, dimension: int) -> tuple[shapely.STRtree, Ints]:
    rows = np.flatnonzero(shapely.get_dimensions(shapes) == dimension)
    return shapely.STRtree(shapes[rows]), rows


def _points(problem: Problem, layer: PricedShapes) -> tuple[shapely.STRtree, Ints]:
    """The layer's points on the flat map."""
    rows = np.flatnonzero(shapely.get_dimensions(layer.shapes) == 0)
    xy = shapely.get_coordinates(layer.shapes[rows])
    projected = problem.project(convert(xy, layer.crs)) if layer.crs and len(xy) else xy
    return shapely.STRtree(shapely.points(projected)), rows


def _cell_prices(cells: PricedCells, lonlat: Floats) -> Floats:
    positions = positions_of(cells.grid, lonlat)
    nudges = ON_CELL_EDGE * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    largest: Floats = np.fmax.reduce([values_at(cells.prices, positions + nudge) for nudge in nudges])
    return np.nan_to_num(largest)
