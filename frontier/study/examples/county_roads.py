"""The invented county's villages, and the roads between them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.random import Generator
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

from frontier.model.arrays import Floats
from frontier.study.examples.county_land import Landscape, winding

SPACING = 2_450.0  # between villages
VILLAGE_ROOM = 650.0  # from a village's middle to the border and to closed land
EXITS = 7  # roads that leave the county
RIVER_CROSSINGS = 4
MAIN_EXITS = 4
DETOUR = 1.3  # a lane is laid where the way through any third village is this much longer, or more


@dataclass(frozen=True, eq=False)
class Road:
    """A line of vertices, with its class as OpenStreetMap spells it."""

    line: Floats
    highway: str


def village_middles(rng: Generator, land: Landscape) -> Floats:
    """The market town, on the river's bank, and then villages well apart."""
    ford = shapely.get_coordinates(land.river.interpolate(0.44, normalized=True))[0]
    room = land.outline.buffer(-VILLAGE_ROOM).difference(land.closed.buffer(VILLAGE_ROOM))
    dry = room.difference(shapely.MultiLineString([land.river, *land.streams]).simplify(50).buffer(250))
    west, south, east, north = room.bounds
    tries = rng.uniform((west, south), (east, north), (400, 2))
    middles = [ford + np.array([0.0, 620.0])]
    for point in tries[shapely.contains_xy(dry, tries)]:
        if cdist([point], middles).min() > SPACING:
            middles.append(point)
    return np.array(middles)


def country_roads(rng: Generator, land: Landscape, middles: Floats) -> list[Road]:
    """Main roads from the town to the border, lesser ones to every village, and lanes between neighbours."""
    border = shapely.line_interpolate_point(land.outline.exterior, np.arange(EXITS) / EXITS, normalized=True)
    ends = np.vstack([middles, shapely.get_coordinates(border)])
    lines = _possible_roads(rng, land, ends, len(middles))
    lengths = np.zeros((len(ends), len(ends)))
    for (a, b), line in lines.items():
        lengths[a, b] = np.linalg.norm(line[-1] - line[0])
    classes = dict.fromkeys(_direct(ends, list(lines)), "unclassified")
    for a, b in zip(*minimum_spanning_tree(lengths).nonzero(), strict=True):
        classes[int(min(a, b)), int(max(a, b))] = "tertiary"
    previous = dijkstra(lengths, directed=False, indices=0, return_predecessors=True)[1]
    for rank in reversed(range(EXITS)):
        route = [len(middles) + 2 * rank % EXITS]
        while previous[route[-1]] >= 0:
            route.append(int(previous[route[-1]]))
        for a, b in pairwise(route):
            classes[min(a, b), max(a, b)] = "primary" if rank < MAIN_EXITS else "secondary"
    return [Road(lines[pair], highway) for pair, highway in classes.items()]


def with_bridges(roads: list[Road], water: shapely.Geometry) -> list[tuple[Road, bool]]:
    """The roads in stretches, each with whether it is a bridge."""
    shapely.prepare(water)
    stretches = []
    for road in roads:
        wet = shapely.intersects(
            water, shapely.linestrings(np.stack([road.line[:-1], road.line[1:]], axis=1))
        )
        cuts = [0, *(np.flatnonzero(np.diff(wet)) + 1), len(wet)]
        stretches += [(Road(road.line[a : b + 1], road.highway), bool(wet[a])) for a, b in pairwise(cuts)]
    return stretches


def _possible_roads(
    rng: Generator, land: Landscape, ends: Floats, villages: int
) -> dict[tuple[int, int], Floats]:
    """Lines between neighbours that keep off closed land. Only a few cross the river."""
    triangles = np.sort(Delaunay(ends).simplices).tolist()
    pairs = sorted({pair for a, b, c in triangles for pair in ((a, b), (b, c), (a, c)) if pair[0] < villages})
    passable = land.outline.buffer(60).difference(land.closed.buffer(60))
    shapely.prepare(passable)
    lines, bridges = {}, np.empty((0, 2))
    for a, b in pairs:
        line = winding(rng, ends[a], ends[b], 0.11, 6)
        road = shapely.LineString(line)
        crossings = shapely.get_coordinates(road.intersection(land.river))
        crowded = cdist(crossings, bridges).min(initial=np.inf) < land.river.length / (2 * RIVER_CROSSINGS)
        if passable.contains(road) and len(crossings) <= 1 and not crowded:
            lines[a, b] = line
            bridges = np.vstack([bridges, crossings])
    return lines


def _direct(ends: Floats, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The pairs with no third place nearly on the way."""
    apart = cdist(ends, ends)
    np.fill_diagonal(apart, np.inf)
    return [(a, b) for a, b in pairs if (apart[a] + apart[b]).min() > DETOUR * apart[a, b]]
