"""Seeded studies with lines and polygons, and a measure of them by plain Shapely and geodesics."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import Geod

from frontier import Areas, Points, make_problem
from frontier.model.layers import Shapes
from tests.support import star

EARTH = "EPSG:4326"
GEOD = Geod(ellps="WGS84")


@dataclass
class Case:
    """Shapes are in degrees or bare, and distances in km or bare."""

    towns: Points
    boundary: shapely.Geometry
    homes: list
    water: list
    roads: list
    from_water: float
    to_road: float
    radius: float
    protects_towns: bool

    def problem(self):
        crs = self.towns.crs
        homes, water = Shapes(self.homes, crs, "homes"), Shapes(self.water, crs, "water")
        return make_problem(
            self.towns,
            boundary=Areas((self.boundary,), crs),
            protect=None if self.protects_towns else [],
            away=[(homes, "D"), (water, self.from_water)],
            near=[(Shapes(self.roads, crs, "roads"), self.to_road)] if self.roads else [],
            site_area=math.pi * self.radius**2 or None,
        )

    def measured(self, sites):
        """Each site's clearance, and its least room under the fixed rules. Both are negative in a breach."""
        protected = [*self.homes, *(shapely.points(self.towns.xy) if self.protects_towns else [])]
        rooms = [-self.gaps(sites, [self.boundary]), self.gaps(sites, self.water) - self.from_water]
        room = np.min(rooms, axis=0) - self.radius
        if self.roads:
            room = np.minimum(room, self.to_road + self.radius - self.gaps(sites, self.roads))
        return self.gaps(sites, protected) - self.radius, room

    def gaps(self, sites, shapes):
        """Distances to the nearest edge, negative inside a polygon. On the earth, on a chart for each
        site."""
        inside = shapely.intersects_xy(shapely.union_all([s for s in shapes if s.area]), sites)
        edges = shapely.GeometryCollection([s.boundary if s.area else s for s in shapes])
        if self.towns.crs is None:
            return np.where(inside, -1, 1) * shapely.distance(edges, shapely.points(sites))
        step, apart = np.ptp(self.boundary.bounds[::2]) / 100, []
        xy, line = shapely.get_coordinates(shapely.get_parts(edges.segmentize(step)), return_index=True)
        following = np.where((np.diff(line, append=-1) == 0)[:, None], np.roll(xy, -1, axis=0), xy)
        for site in sites:
            km = GEOD.inv(*np.broadcast_to(site, xy.shape).T, *xy.T)[2] / 1000
            near = km <= km.min() + 112 * step
            fine = np.linspace(xy[near], following[near], 30, axis=1).reshape(-1, 2)
            bearings, _, metres = GEOD.inv(*np.broadcast_to(site, fine.shape).T, *fine.T)
            chart = metres / 1000 * np.exp(1j * np.radians(bearings))
            lines = shapely.linestrings(chart.real.reshape(-1, 30), chart.imag.reshape(-1, 30))
            apart.append(shapely.distance(lines, shapely.Point(0, 0)).min())
        return np.where(inside, -1, 1) * np.array(apart)

    def travel(self, sites):
        """The travel if each of these sites were the only one."""
        site, town = np.indices((len(sites), len(self.towns))).reshape(2, -1)
        a, b = sites[site], self.towns.xy[town]
        trips = GEOD.inv(*a.T, *b.T)[2] / 1000 if self.towns.crs else np.hypot(*(a - b).T)
        return trips.reshape(len(sites), -1) @ self.towns.weights


def random_rules(seed, degrees=None):
    """A study on a square of side 10, or of so many degrees. Seeds vary every feature."""
    rng = np.random.default_rng(seed)
    origin = np.array([rng.uniform(-170, 160), rng.uniform(-50, 50)]) if degrees else np.zeros(2)
    side, length, crs = (degrees, 90 * degrees, EARTH) if degrees else (10.0, 10.0, None)

    def place(count=1):
        return origin + side * rng.random((count, 2))

    def walk():
        headings = rng.uniform(0, 7) + np.cumsum(rng.normal(0, rng.choice([0.01, 0.6]), 12))
        steps = side / 12 * np.column_stack([np.cos(headings), np.sin(headings)])
        path = np.cumsum(steps, axis=0)
        return shapely.LineString(path - path[6] + place())

    def blob(size):
        return star(rng, place()[0], size * side, 7)

    return Case(
        towns=Points(place(6), rng.lognormal(0, 1, 6), crs=crs),
        boundary=star(rng, origin + side / 2, 0.8 * side, 9),
        homes=[blob(0.2), *(blob(0.04) for _ in range(8)), walk(), shapely.Point(place()[0])],
        water=[walk(), blob(0.15), shapely.Point(place()[0])],
        roads=[walk(), walk(), walk()] if seed % 2 else [],
        from_water=length * rng.uniform(0.01, 0.08),
        to_road=length * rng.uniform(0.05, 0.15),
        radius=length * 0.015 * (seed % 3),
        protects_towns=seed % 4 == 0,
    )
