"""Travel by a norm of a trip's two legs, east and north: rectilinear, and the others of the paper.

On the earth the north leg is the length of meridian between the two latitudes. The east leg is the mean
length of the two parallels between the two longitudes, the shorter way round.
"""

import math
from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.projection import ELLIPSOID, LocalProjection
from frontier.model.service import Sites
from frontier.model.units import METRES
from frontier.travel.areas import nearest_areas
from frontier.travel.open_ground import OverOpenGround

_N = ELLIPSOID.f / (2 - ELLIPSOID.f)
# Helmert's series for the length of meridian: the factors of the latitude, and of sin(2k x latitude).
ALONG_MERIDIAN = 1 + _N**2 / 4 + _N**4 / 64
WAVES = np.array(
    [-1.5 * (_N - _N**3 / 8), 15 / 16 * (_N**2 - _N**4 / 4), -35 / 48 * _N**3, 315 / 512 * _N**4]
)


@dataclass(frozen=True)
class Norm(OverOpenGround):
    """A trip is (east ** `power` + north ** `power`) ** (1 / `power`)."""

    power: float

    @property
    def name(self) -> str:
        return "rectilinear" if self.power == 1 else f"lp:{self.power:.15g}"

    @property
    def description(self) -> str:
        if self.power == 1:
            return "as the distance east or west plus the distance north or south, as on a grid of streets"
        return f"by the norm with power {self.power:g} of the distances east or west and north or south"

    def service_areas(self, problem: Problem, facilities: Sites, within: Geometry) -> list[Geometry]:
        def trips_from(projected: Floats) -> Floats:
            return self.between(problem, facilities.lonlat, problem.unproject(projected))

        return nearest_areas(trips_from, len(facilities), within)

    def between(self, problem: Problem, sites: Floats, places: Floats) -> Floats:
        projection = problem.projection
        there, here = graticule(projection, sites)[:, :, None], graticule(projection, places)[:, None, :]
        east, north = np.abs(there[:2] - here[:2])
        if projection:
            east = np.minimum(east, 2 * math.pi - east) * (there[2] + here[2]) / 2
        trips: Floats = (east**self.power + north**self.power) ** (1 / self.power)
        return trips


def graticule(projection: LocalProjection | None, lonlat: Floats) -> Floats:
    """Three rows: each point's longitude in radians, distance north of the equator, and parallel's radius.

    On a plane they are x, y and 1.
    """
    if projection is None:
        return np.array([lonlat[:, 0], lonlat[:, 1], np.ones(len(lonlat))])
    lon, lat = np.radians((lonlat[:, 0] + 180) % 360 - 180), np.radians(lonlat[:, 1])
    equator = ELLIPSOID.a / METRES[projection.units]
    waves = (np.sin(lat[:, None] * [2, 4, 6, 8]) * WAVES).sum(axis=1)
    north = equator / (1 + _N) * (ALONG_MERIDIAN * lat + waves)
    radius = equator * np.cos(lat) / np.sqrt(1 - ELLIPSOID.es * np.sin(lat) ** 2)
    return np.array([lon, north, radius])
