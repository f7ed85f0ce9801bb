"""The built-in coastline: a rule that keeps sites on land, and a warning for those at sea."""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.flattening import flattened
from frontier.earth.shapes import area_of, joined
from frontier.model import wording
from frontier.model.arrays import Floats, Ints
from frontier.model.derived import derived
from frontier.model.frame import Frame
from frontier.model.layers import DEGREES, Areas
from frontier.model.problem import Problem
from frontier.model.units import METRES

CREDIT = "Coastline made with Natural Earth (naturalearthdata.com), public domain"
COARSENESS = (
    "The built-in coastline is drawn for maps at 1:10 million: it can be a kilometre or two off, and it has "
    "no lakes. Near the shore, use a boundary of your own."
)
CLEARLY_AT_SEA = 2_000.0  # metres from all land
ISLAND_RADIUS, SHORE_OVERLAP = 3_000.0, 100.0


@dataclass(frozen=True, eq=False)
class Coast:
    """The `land` on a flat map, within `bend` of the coastline, and how many communities were `stranded`.

    Each of those is at sea by the coastline, and gets land around it: to the shore, or for ISLAND_RADIUS.
    """

    land: Geometry
    bend: float
    stranded: int


def coast_of(frame: Frame, communities: Floats, reach: float) -> Coast:
    """The land within `reach` metres of the map's centre."""
    shore = flattened(_world(), DEGREES, frame, reach, merge=True)
    land, metre = joined(shore.parts), 1 / METRES[frame.units]
    shapely.prepare(land)
    stranded = shapely.points(communities[~shapely.intersects_xy(land, communities)])
    shapely.destroy_prepared(land)
    radii = np.full(len(stranded), ISLAND_RADIUS * metre)
    (near, _), apart = shapely.STRtree(shore.parts).query_nearest(
        stranded, max_distance=ISLAND_RADIUS * metre, return_distance=True
    )
    radii[near] = np.minimum(radii[near], apart + SHORE_OVERLAP * metre)
    if len(stranded):
        land = area_of(land.union(joined(shapely.buffer(stranded, radii, quad_segs=8))))
    return Coast(land, shore.bend, len(stranded))


def sea_warnings(problem: Problem, sites: Floats) -> list[str]:
    """A warning if sites, in ground coordinates, are clearly at sea in a study with no boundary."""
    frame = problem.frame
    if frame is None or any(rule.origin in ("boundary", "coast") for rule in problem.rules):
        return []
    reach = frame.radius + CLEARLY_AT_SEA
    coast = derived(("coast", problem.digest), lambda: coast_of(frame, problem.demand.flat, reach))
    flat = problem.to_flat(sites)
    ashore = shapely.dwithin(shapely.points(flat), coast.land, CLEARLY_AT_SEA / METRES[frame.units])
    on_map = np.hypot(*flat.T) * METRES[frame.units] <= frame.radius
    at_sea = (np.flatnonzero(on_map & ~ashore) + 1).tolist()
    if not at_sea:
        return []
    which = f"Site {at_sea[0]} is" if len(at_sea) == 1 else f"Sites {wording.listed(at_sea)} are"
    return [f"{which} at sea: keep sites on land with --on-land, or give a boundary."]


def _world() -> Areas:
    def read() -> Areas:
        with files("frontier.land").joinpath("data", "coast.npz").open("rb") as file, np.load(file) as data:
            lonlat = np.cumsum(data["steps"], axis=1).T * data["scale"] + data["origin"]
            rings = shapely.linearrings(lonlat, indices=_numbered(data["ring_sizes"]))
            polygons = shapely.polygons(rings, indices=_numbered(data["polygon_sizes"]))
        return Areas(tuple(polygons), DEGREES, "the built-in coastline")

    return derived(("world",), read)


def _numbered(sizes: Ints) -> Ints:
    return np.repeat(np.arange(len(sizes)), sizes)
