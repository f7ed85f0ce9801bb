"""Seeded road problems, and trips on their raw lines by code that shares nothing with the product."""

import heapq
import itertools
import math
from collections import defaultdict

import numpy as np
import shapely
from pyproj import Geod, Proj

from frontier import Areas, Points, make_problem
from frontier.model.layers import Shapes
from tests.support import star

GEOD = Geod(ellps="WGS84")


def roads(*lines, crs=None, **columns):
    return Shapes(tuple(shapely.LineString(line) for line in lines), crs, "roads", columns=columns)


class Oracle:
    """`ways` are (points, forward, backward, cost of a unit of length). The main network holds `hub`."""

    def __init__(self, ways, hub, earth=False, off_road=1.0):
        self.earth, self.off_road = earth, off_road
        self.proj = Proj(proj="stere", lon_0=hub[0], lat_0=hub[1], ellps="WGS84") if earth else None
        paces = {}
        for points, forward, backward, pace in ways:
            for a, b in itertools.pairwise(map(tuple, points)):
                for arc in [(a, b)] * forward + [(b, a)] * backward:
                    paces[arc] = min(pace, paces.get(arc, math.inf))
        self.into, out_of = defaultdict(list), defaultdict(list)
        for (a, b), pace in paces.items():
            self.into[b].append((a, pace * self.length(a, b)))
            out_of[a].append((b, 0.0))
        main = set(_dijkstra(self.into, {tuple(hub): 0.0})) & set(_dijkstra(out_of, {tuple(hub): 0.0}))
        self.paces = {(a, b): pace for (a, b), pace in paces.items() if a in main and b in main and a != b}
        self.segments = sorted({tuple(sorted(arc)) for arc in self.paces})
        ends = self.projected(np.reshape(self.segments, (-1, 2)))
        self.tree = shapely.STRtree(shapely.linestrings(ends.reshape(-1, 2, 2)))

    def projected(self, xy):
        return np.column_stack(self.proj(*np.transpose(xy))) if self.earth else np.asarray(xy, float)

    def length(self, a, b):
        return GEOD.inv(*a, *b)[2] / 1000 if self.earth else math.dist(a, b)

    def locate(self, xy):
        """The nearest segment's ends, and the share of the way along it."""
        point = shapely.Point(self.projected([xy])[0])
        k = self.tree.nearest(point)
        share = self.tree.geometries[k].project(point, normalized=True)
        return *self.segments[k], round(share) if min(share, 1 - share) < 1e-7 else share

    def trips(self, homes, site, gate):
        a, b, share = self.locate(gate)
        costs = _dijkstra(self.into, {a: self.along(a, b, 0, share), b: self.along(a, b, 1, share)})
        found = []
        for home in homes:
            c, d, start = self.locate(home)
            ways = [self.along(c, d, start, 0) + costs[c], self.along(c, d, start, 1) + costs[d]]
            if (c, d) == (a, b):
                ways.append(self.along(a, b, start, share))
            foot = np.add(c, start * np.subtract(d, c))
            found.append(min(ways) + self.off_road * (self.length(home, foot) + self.length(gate, site)))
        return np.array(found)

    def along(self, a, b, start, end):
        if start == end:
            return 0.0
        return (
            abs(end - start) * self.length(a, b) * self.paces.get((a, b) if end > start else (b, a), math.inf)
        )


def _dijkstra(arcs, seeds):
    done, heap = {}, sorted((cost, node) for node, cost in seeds.items())
    while heap:
        cost, node = heapq.heappop(heap)
        if node not in done:
            done[node] = cost
            for other, length in arcs[node]:
                heapq.heappush(heap, (cost + length, other))
    return done


def road_case(seed, earth=False, timed=False, side=5, homes=9, **options):
    """A problem, its oracle, its land, and the roads that take gates.

    They form a crooked grid with one-way roads and bridges, about 10 units, or 10 km, across.
    """
    rng = np.random.default_rng(seed)
    origin, unit, crs = ([8.0, 47.0], 0.01, "EPSG:4326") if earth else ([0.0, 0.0], 1.0, None)
    step = 10 / (side - 1)
    grid = step * (np.dstack(np.indices((side, side))) + rng.uniform(-0.25, 0.25, (side, side, 2)))
    lines, oneway = [], []
    for i, j, (di, dj) in itertools.product(range(side), range(side), [(1, 0), (0, 1)]):
        if i + di < side and j + dj < side and (i == 0 or rng.random() < 0.85):
            a, b = grid[i, j], grid[i + di, j + dj]
            bends = a + np.outer([0.3, 0.7], b - a) + step * rng.uniform(-0.1, 0.1, (2, 2))
            lines.append(origin + unit * np.vstack([a, bends, b]))
            oneway.append("no" if i == 0 else rng.choice(["no", "no", "no", "yes", "-1"]))
    bridge, speed = rng.random(len(lines)) < 0.15, rng.choice([20, 50, 90], len(lines))
    layer = roads(*lines, crs=crs, oneway=oneway, bridge=bridge.tolist(), maxspeed=speed.tolist())
    land = shapely.transform(
        star(rng, (5, 5), 7, 9) - star(rng, 10 * rng.random(2), 2.5, 6), lambda xy: origin + unit * xy
    )
    communities = Points(origin + unit * 10 * rng.random((homes, 2)), rng.lognormal(0, 1, homes), crs=crs)
    options = {"max_access": 0.5, "travel": "road-time" if timed else "road-distance", **options}
    problem = make_problem(communities, boundary=Areas((land,), crs), roads=layer, **options)
    paces = 60 / speed if timed else np.ones(len(lines))
    ways = [
        (line, way != "-1", way != "yes", pace) for line, way, pace in zip(lines, oneway, paces, strict=True)
    ]
    oracle = Oracle(ways, lines[0][0], earth, off_road=60 / 15 if timed else 1.0)
    main = {point for segment in oracle.segments for point in segment}
    frontage = [line for line, high in zip(lines, bridge, strict=True) if not high and tuple(line[1]) in main]
    return problem, oracle, land, shapely.linestrings(frontage)
