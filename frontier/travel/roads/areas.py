"""Service areas that follow the roads: all land goes where its nearest road goes."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.travel.roads.gates import nearest_mileposts
from frontier.travel.roads.network import Network
from frontier.travel.roads.paths import Approaches, shortest_paths

SAMPLES = 5_000  # about so many points of the land are each given to a facility, with the land around them
MOST_HOMES = 5_000


def service_areas_of(
    problem: Problem, network: Network, approaches: Approaches, within: Geometry
) -> list[Geometry]:
    """The part of `within` from which each facility is the nearest by road."""
    key = ("road catchments", network.digest, within.bounds)
    cells, mileposts = memoize(key, lambda: _samples(problem, network, within))
    owners = _nearest_facilities(network, approaches, mileposts)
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


def _nearest_facilities(network: Network, approaches: Approaches, mileposts: Floats) -> Ints:
    """The facility nearest to each place: beyond either end of its link, or by a gate on that link."""
    paths, links = shortest_paths(network, approaches), network.links_at(mileposts)
    lengths = np.abs(mileposts[:, None] - network.spans[links])
    costs = lengths * np.where(lengths > 0, network.paces[links, ::-1], 0.0) + paths.cost[network.ends[links]]
    owners = paths.facility[network.ends[links, costs.argmin(axis=1)]]
    least = costs.min(axis=1)
    for facility, link in enumerate(network.links_at(approaches.mileposts)):
        rows = np.flatnonzero(links == link)
        sides = (mileposts[rows] > approaches.mileposts[facility]).astype(np.int64)
        rows, sides = (
            rows[np.isfinite(network.paces[link, sides])],
            sides[np.isfinite(network.paces[link, sides])],
        )
        direct = approaches.costs[facility, sides] - lengths[rows, sides] * network.paces[link, sides]
        owners[rows[direct < least[rows]]] = facility
        least[rows] = np.minimum(least[rows], direct)
    return np.asarray(owners)
