"""Travel in a straight line, which on the earth is a geodesic."""

import numpy as np
import shapely
from scipy.spatial.distance import cdist
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.service import Sites
from frontier.travel.open_ground import OverOpenGround

PAIRS_AT_ONCE = 1_000_000


class Straight(OverOpenGround):
    """The default, and the paper's."""

    name = "straight"
    description = "in a straight line"

    def between(self, problem: Problem, sites: Floats, places: Floats) -> Floats:
        if problem.projection is None:
            return np.asarray(cdist(sites, places))
        rows = [problem.projection.distances(places, np.broadcast_to(site, places.shape)) for site in sites]
        return np.reshape(rows, (len(sites), len(places)))

    def nearest(self, problem: Problem, facilities: Sites) -> tuple[Ints, Floats]:
        demand = problem.demand
        nearest, distance = np.empty(len(demand), np.int64), np.empty(len(demand))
        rows = max(1, PAIRS_AT_ONCE // len(facilities))
        for first in range(0, len(demand), rows):
            part = slice(first, first + rows)
            table = cdist(demand.projected[part], facilities.projected, "sqeuclidean")
            if problem.projection:
                # The map ranks two sites wrongly only if they are within its distortion of each other.
                i, j = np.nonzero(table <= table.min(axis=1, keepdims=True) / problem.shrink**2)
                table.fill(np.inf)
                table[i, j] = problem.projection.distances(demand.lonlat[part][i], facilities.lonlat[j]) ** 2
            nearest[part] = table.argmin(axis=1)
            distance[part] = table[np.arange(len(table)), nearest[part]]
        return nearest, np.sqrt(distance)

    def service_areas(self, problem: Problem, facilities: Sites, within: Geometry) -> list[Geometry]:
        """Of several facilities in one place, the first gets the area."""
        distinct, first = np.unique(facilities.projected, axis=0, return_index=True)
        areas = [shapely.Polygon()] * len(facilities)
        if len(distinct) == 1:
            return [within, *areas[1:]]
        cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(distinct), extend_to=within))
        for facility, cell in shapely.STRtree(cells).query(shapely.points(distinct), predicate="within").T:
            areas[first[facility]] = shapely.make_valid(cells[cell]).intersection(within)
        return areas
