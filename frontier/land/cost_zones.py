"""The allowed land cut into zones of one site cost each: the overlay of all priced shapes.

Land that is not allowed has no zone, and nor has a sliver between two outlines that are meant to be one. So
neither draws a search, nor weakens a bound.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import polygons_in
from frontier.land.region import proof_region, sliver_width
from frontier.land.site_costs import largest_prices
from frontier.model.arrays import Floats, Geometries
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.site_costs import PricedShapes

VERTICES_A_SQUARE = 40  # zones are also cut by a grid, so that each is quick to test
FEWEST_SQUARES, MOST_SQUARES = 8, 200  # along a side


@dataclass(frozen=True, eq=False)
class CostZones:
    """Small polygons on the flat map, in a `tree`, with their `costs` and a point inside each.

    Their edges are within `margin` of the true ones.
    """

    tree: shapely.STRtree
    costs: Floats
    inner: Floats
    margin: float

    def range_in(self, boxes: Floats) -> tuple[Floats, Floats]:
        """The least and greatest cost in boxes. One that holds no zone gets that of the nearest."""
        wide = boxes + self.margin * np.array([-1, -1, 1, 1])
        is_point = (wide[:, :2] == wide[:, 2:]).all(axis=1)
        shapes = shapely.box(*wide.T)
        shapes[is_point] = shapely.points(wide[is_point, :2])
        least, greatest = np.full(len(boxes), np.inf), np.full(len(boxes), -np.inf)
        rows, zones = self.tree.query(shapes)
        costs, (x, y) = self.costs[zones], self.inner.T
        west, south, east, north = wide.T
        meets = (west[rows] <= x[zones]) & (x[zones] <= east[rows])
        meets &= (south[rows] <= y[zones]) & (y[zones] <= north[rows])
        np.minimum.at(least, rows[meets], costs[meets])
        np.maximum.at(greatest, rows[meets], costs[meets])
        # Only the zones that could widen that range need a test of their outline.
        doubtful = np.flatnonzero((costs < least[rows]) | (costs > greatest[rows]))
        found = doubtful[shapely.intersects(shapes[rows[doubtful]], self.tree.geometries[zones[doubtful]])]
        np.minimum.at(least, rows[found], costs[found])
        np.maximum.at(greatest, rows[found], costs[found])
        apart = np.flatnonzero(least == np.inf)
        least[apart] = greatest[apart] = self.costs[self.tree.nearest(shapely.points(wide[apart, :2]))]
        return least, greatest


def cost_zones(problem: Problem) -> CostZones:
    """The zones of a problem that has priced shapes."""
    layers: tuple[PricedShapes, ...] = problem.site_costs.shapes if problem.site_costs else ()
    key = ("cost zones", problem.land_digest, *(layer.digest for layer in layers))
    return memoize(key, lambda: _zones(problem, layers))


def _zones(problem: Problem, layers: tuple[PricedShapes, ...]) -> CostZones:
    region = shapely.from_wkb(proof_region(problem).wkb)  # a copy, as preparing is not safe among threads
    shapely.prepare(region)
    shapes = np.concatenate([layer.projected for layer in layers])
    rings = shapely.get_rings(
        np.concatenate([polygons_in(region), shapes[shapely.intersects(region, shapes)]])
    )
    edges = shapely.union_all(np.concatenate([rings, _grid_lines(region, rings)]))
    faces = shapely.get_parts(shapely.polygonize([edges]))
    inner = shapely.point_on_surface(faces)
    is_allowed = shapely.contains(region, inner)
    margin = max(layer.margin for layer in layers)
    widths = 2 * shapely.area(faces) / shapely.length(faces) * is_allowed
    kept = widths >= min(max(margin, sliver_width(problem) / 2), widths.max())
    faces, inner = faces[kept], inner[kept]
    points, costs = shapely.STRtree(inner), np.zeros(len(faces))
    for layer in layers:
        holders, held = points.query(layer.projected, predicate="intersects")
        costs += largest_prices(len(faces), held, layer.rows[holders], layer.prices)
    return CostZones(shapely.STRtree(faces), costs, shapely.get_coordinates(inner), margin)


def _grid_lines(region: Geometry, rings: Geometries) -> Geometries:
    squares = int(np.sqrt(shapely.get_num_coordinates(rings).sum() / VERTICES_A_SQUARE))
    west, south, east, north = region.bounds
    shares = np.linspace(0, 1, int(np.clip(squares, FEWEST_SQUARES, MOST_SQUARES)) + 1)[1:-1]
    xs, ys = west + shares * (east - west), south + shares * (north - south)
    lines = [[(x, south), (x, north)] for x in xs] + [[(west, y), (east, y)] for y in ys]
    return np.asarray(shapely.linestrings(lines))
