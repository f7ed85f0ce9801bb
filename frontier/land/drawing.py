"""Shapes for a map. They are only drawn: no plan or bound rests on them."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from frontier.land.clearance import protected_within
from frontier.land.contours import area_between
from frontier.land.land import Land, land_of
from frontier.land.rim import allowed_peaks
from frontier.land.setback import loose_setback, map_setback
from frontier.model.arrays import Floats
from frontier.model.derived import derived
from frontier.model.problem import Problem
from frontier.model.results import Plan

MOST_CIRCLES = 10_000
PIXELS = 600
MOST_SPECKS = 1_500
SMALLEST_SEEN = 1 / 160  # of the region's diagonal


@dataclass(frozen=True, eq=False)
class LandView:
    """The `allowed` land at one setback, and a point in each of its pockets that is too small to see."""

    allowed: Geometry
    specks: Floats


def land_view(problem: Problem, D: float) -> LandView:
    """The allowed land as polygons."""
    land, setback = land_of(problem), loose_setback(problem, D)

    def build() -> LandView:
        allowed = simplified(problem, problem.region)
        if setback == 0:
            return LandView(allowed, np.empty((0, 2)))
        if len(land.protected) <= MOST_CIRCLES and not problem.setback_rules:
            circles = shapely.buffer(shapely.points(land.protected), setback, quad_segs=8)
            allowed = allowed.difference(shapely.union_all(circles))
        else:
            allowed = allowed.intersection(_contoured(land, setback))
        return LandView(allowed, _specks(land, setback, allowed))

    return derived(("view", land.key, setback), build)


def simplified(problem: Problem, area: Geometry) -> Geometry:
    """An area without the vertices that no screen could show."""
    return area.simplify(land_of(problem).size / 10_000)


def whole_region(problem: Problem) -> Geometry:
    """The area that sites must be inside, with its excluded parts."""
    return simplified(problem, problem.outline.flat[0])


def holding_points(problem: Problem, plan: Plan) -> list[list[int]]:
    """For each site, the protected points whose setback it touches, and which so hold it where it is."""
    if plan.D == 0:
        return [[] for _ in plan.flat]
    return protected_within(problem, plan.flat, map_setback(problem, plan.D) * 1.0005)


def _contoured(land: Land, setback: float) -> Geometry:
    """The land beyond the setback, traced on a raster of clearances, for circles too many to merge."""

    def raster() -> tuple[Floats, Floats, Floats]:
        west, south, east, north = land.outline.tree[1]
        x, y = np.linspace(west, east, PIXELS), np.linspace(south, north, PIXELS)
        return x, y, land.finder.query(np.dstack(np.meshgrid(x, y)))[0]

    return area_between(*derived(("raster", land.key), raster), setback, np.inf)


def _specks(land: Land, setback: float, allowed: Geometry) -> Floats:
    pockets, smallest = shapely.get_parts(allowed), land.size * SMALLEST_SEEN
    seen = shapely.STRtree(pockets[shapely.area(pockets) > smallest**2])
    peaks = allowed_peaks(land, setback)
    peaks = peaks[np.sort(np.unique(np.floor(peaks / smallest) @ [1, 1j], return_index=True)[1])]
    near = seen.query(shapely.points(peaks), predicate="dwithin", distance=smallest / 20)[0]
    return np.delete(peaks, near, axis=0)[:MOST_SPECKS]
