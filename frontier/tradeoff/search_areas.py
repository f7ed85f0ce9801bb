"""Search areas as shapes, from a map of regret."""

import weakref

import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.masks import traced
from frontier.earth.shapes import polygons_in
from frontier.land.ground_areas import ground_areas
from frontier.land.report import allowed_pockets
from frontier.model import wording
from frontier.model.alternatives import RegretMap, SearchArea
from frontier.model.arrays import Bools
from frontier.model.errors import InputError
from frontier.model.memo import memoize
from frontier.model.problem import Problem


def search_area(problem: Problem, D: float, regrets: RegretMap, within: float) -> SearchArea:
    """The land that is good and undecided at one of the map's levels. It solves nothing."""
    if within not in regrets.levels:
        known = wording.listed([f"{level:g}" for level in regrets.levels])
        raise InputError(f"The search areas were mapped within {known} per cent, and not {within}.")

    def build() -> SearchArea:
        land, level = shapely.MultiPolygon(list(allowed_pockets(problem, D))), regrets.levels.index(within)
        is_good = regrets.good_from <= level
        masks = is_good, (regrets.open_from <= level) & ~is_good
        good, undecided = (_on_land(regrets, mask, land) for mask in masks)
        areas = ground_areas(problem.projection, np.array([land, good, undecided])).tolist()
        return SearchArea(within, areas[0], areas[1], areas[2], good, undecided)

    return memoize(("search area", problem.land_digest, D, weakref.ref(regrets), within), build)


def _on_land(regrets: RegretMap, mask: Bools, land: Geometry) -> Geometry:
    polygons = shapely.transform(traced(mask), lambda xy: regrets.corner + regrets.step * xy)
    return shapely.MultiPolygon(list(polygons_in(shapely.MultiPolygon(list(polygons)).intersection(land))))
