"""The built-in coastline: a rule that keeps sites on land, and a warning for those at sea."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.reprojection import Reprojected, reprojected
from frontier.earth.shapes import area_of, grid_thinned, joined
from frontier.model import wording
from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.layers import DEGREES, Areas
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.projection import LocalProjection
from frontier.model.units import METRES

CREDIT = "Coastline made with Natural Earth (naturalearthdata.com), public domain"
COARSENESS = (
    "The built-in coastline is drawn for maps at 1:10 million: it can be a kilometre or two off, and it has "
    "no lakes. Near the shore, use a boundary of your own."
)
CLEARLY_AT_SEA = 2_000.0  # metres from all land
ISLAND_RADIUS, SHORE_OVERLAP = 3_000.0, 100.0
MOST_ISLANDS = 5_000


@dataclass(frozen=True, eq=False)
class Coast:
    """The `land` on the map, within `bend` of the coastline, and how many communities were `stranded`.

    Each of those is at sea by the coastline, and gets land around it: to the shore, or for ISLAND_RADIUS.
    """

    land: Geometry
    bend: float
    stranded: int


def coast_of(projection: LocalProjection, communities: Floats, radius: float) -> Coast:
    """The land within `radius` metres of the map's centre."""
    shore, metre = _shore(projection, radius), 1 / METRES[projection.units]
    land, stranded = joined(shore.parts), _at_sea(shore, communities)
    if len(stranded) == 0:
        return Coast(land, shore.bend, 0)
    centres, error = grid_thinned(stranded, MOST_ISLANDS, SHORE_OVERLAP * metre)
    radii = (
        np.minimum(_offshore(shore, centres) + SHORE_OVERLAP * metre, ISLAND_RADIUS * metre) + 1.01 * error
    )
    islands = joined(shapely.buffer(shapely.points(centres), radii, quad_segs=8))
    return Coast(area_of(land.union(islands)), shore.bend, len(stranded))


def sea_warnings(problem: Problem, sites: Floats) -> list[str]:
    """A warning if sites, in ground coordinates, are clearly at sea in a study with no boundary."""
    projection = problem.projection
    if projection is None or any(rule.origin in ("boundary", "coast") for rule in problem.rules):
        return []
    shore, metre = _shore(projection, projection.radius + CLEARLY_AT_SEA), 1 / METRES[projection.units]
    projected, at_sea = problem.project(sites), []
    is_on_map = np.hypot(*projected.T) <= projection.radius * metre
    for site in np.flatnonzero(is_on_map & (_offshore(shore, projected) > CLEARLY_AT_SEA * metre)).tolist():
        near = np.hypot(*(problem.demand.projected - projected[site]).T) <= 1.01 * ISLAND_RADIUS * metre
        if len(_at_sea(shore, problem.demand.projected[near])) == 0:
            at_sea.append(site + 1)
    if not at_sea:
        return []
    which = f"Site {at_sea[0]} is" if len(at_sea) == 1 else f"Sites {wording.listed(at_sea)} are"
    return [f"{which} at sea: keep sites on land (--on-land), or give a boundary."]


def _shore(projection: LocalProjection, radius: float) -> Reprojected:
    return memoize(
        ("shore", projection, radius), lambda: reprojected(_world(), DEGREES, projection, radius, merge=True)
    )


def _at_sea(shore: Reprojected, projected: Floats) -> Floats:
    ashore = shapely.STRtree(shapely.points(projected)).query(shore.parts, predicate="intersects")[1]
    return np.delete(projected, ashore, axis=0)


def _offshore(shore: Reprojected, projected: Floats) -> Floats:
    """How far points are from land."""
    apart = np.full(len(projected), np.inf)
    (points, _), distances = shapely.STRtree(shore.parts).query_nearest(
        shapely.points(projected), return_distance=True
    )
    apart[points] = distances
    return apart


def _world() -> Areas:
    def read() -> Geometries:
        with files("frontier.land").joinpath("data", "coast.npz").open("rb") as file, np.load(file) as data:
            lonlat = np.cumsum(data["steps"], axis=1).T * data["scale"] + data["origin"]
            rings = shapely.linearrings(lonlat, indices=_numbered(data["ring_sizes"]))
            return np.asarray(shapely.polygons(rings, indices=_numbered(data["polygon_sizes"])))

    return Areas(tuple(memoize(("world",), read)), DEGREES, "the built-in coastline")


def _numbered(sizes: Ints) -> Ints:
    return np.repeat(np.arange(len(sizes)), sizes)
