"""Service areas that follow the roads: all land goes where its nearest road goes."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.network import Network
from frontier.travel.roads.paths import Approaches, nearest_facilities, shortest_paths

SAMPLES = 5_000  # about so many points of the land are each given to a facility, with the land around them
MOST_HOMES = 5_000


def service_areas_of(
    problem: Problem, network: Network, approaches: Approaches, within: Geometry
) -> list[Geometry]:
    """The part of `within` from which each facility is the nearest by road."""
    key = ("road catchments", network.digest, within.bounds)
    cells, mileposts = memoize(key, lambda: _samples(problem, network, within))
    owners = nearest_facilities(network, approaches, shortest_paths(network, approaches), mileposts)[0]
    areas = [shapely.coverage_union_all(cells[owners == k]) for k in range(len(approaches.nodes))]
    return [shapely.Polygon() if area.is_empty else shapely.make_valid(area) & within for area in areas]


def _samples(problem: Problem, network: Network, within: Geometry) -> tuple[Floats, Floats]:
    """The Voronoi cells of a hexagonal grid and of the communities, and where each joins the network."""
    west, south, east, north = within.bounds
    step = max(np.sqrt((east - west) * (north - south) / SAMPLES), max(east - west, north - south) / SAMPLES)
    x, y = np.meshgrid(np.arange(west - step, east + step, step), np.arange(south, north + step, step))
    x[::2] += step / 2
    heaviest = np.argsort(-problem.weights, kind="stable")[:MOST_HOMES]
    points = np.vstack([problem.demand.projected[heaviest], np.column_stack([x.ravel(), y.ravel()])])
    points = points[np.unique(np.round(points / (1e-4 * step)), axis=0, return_index=True)[1]]
    cells = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=within, ordered=True)
    return shapely.get_parts(cells), nearest_mileposts(network, points, any_road=True)
