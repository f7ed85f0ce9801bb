"""The invented county's streets, houses and farms."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial import KDTree

from frontier.model.arrays import Floats, Ints
from frontier.study.examples.county_land import Landscape, leftwards, winding
from frontier.study.examples.county_roads import Road

TOWN_RADIUS, VILLAGE_RADII = 950.0, (150.0, 420.0)
STREET_GAP = 55.0  # between a new street and the others
FRONTAGE, FRONT_GARDEN, BACK_GARDEN = 26.0, 17.0, 22.0
FARM_TRIES, FARM_GAP = 260, 750.0
DRY = 25.0  # from water and closed land to a house


@dataclass(frozen=True, eq=False)
class Settlement:
    """`village` is the place of each of the `houses` among the `outlines`."""

    streets: list[Road]
    houses: NDArray[Any]
    village: Ints
    outlines: list[shapely.Geometry]
    farms: NDArray[Any]


def settlement(rng: Generator, land: Landscape, middles: Floats, roads: list[Road]) -> Settlement:
    """Houses along the roads and streets of each village, and farms at the ends of drives."""
    least, most = np.log(VILLAGE_RADII)
    radii = np.array([TOWN_RADIUS, *np.exp(rng.uniform(least, most, len(middles) - 1))])
    wet = shapely.GeometryCollection([land.closed, *land.waters]).simplify(10).buffer(DRY, quad_segs=2)
    dry = land.outline.difference(wet)
    shapely.prepare(dry)
    streets = [
        street
        for middle, radius in zip(middles, radii, strict=True)
        for street in _streets(rng, dry, middle, radius, roads)
    ]
    spots, ways, village = _plots(rng, dry, middles, radii, roads + streets)
    drives = _drives(rng, dry, spots, roads)
    yards = np.array([drive.line[-1] for drive in drives])
    approaches = _unit(np.array([drive.line[-1] - drive.line[-2] for drive in drives]))
    return Settlement(
        streets=streets + drives,
        houses=_rectangles(rng, spots, ways, (6.0, 4.2)),
        village=village,
        outlines=[_outline(spots[village == index]) for index in range(len(middles))],
        farms=_rectangles(rng, yards + FRONT_GARDEN * approaches, approaches, (7.0, 11.0)),
    )


def _streets(
    rng: Generator, dry: shapely.Geometry, middle: Floats, radius: float, roads: list[Road]
) -> list[Road]:
    """Side streets that branch off the roads and off each other."""
    corners, ways = _corners([road.line for road in roads])
    near = np.linalg.norm(corners - middle, axis=1) < 2 * radius
    corners, ways = corners[near], ways[near]
    streets = []
    for _ in range(int((radius / 55) ** 2)):
        start = rng.choice(np.flatnonzero(np.linalg.norm(corners - middle, axis=1) < 0.8 * radius))
        reach = rng.choice((-1, 1)) * rng.uniform(130, 130 + 0.3 * radius)
        line = winding(rng, corners[start], corners[start] + reach * leftwards(ways[start]), 0.1, 3)
        beyond = line[np.linalg.norm(line - line[0], axis=1) > 1.2 * STREET_GAP]
        crowded = np.linalg.norm(beyond[:, None] - corners, axis=2).min() < STREET_GAP
        if not crowded and dry.contains(shapely.LineString(line)):
            streets.append(Road(line, "residential"))
            more_corners, more_ways = _corners([line])
            corners, ways = np.vstack([corners, more_corners]), np.vstack([ways, more_ways])
    return streets


def _plots(
    rng: Generator, dry: shapely.Geometry, middles: Floats, radii: Floats, roads: list[Road]
) -> tuple[Floats, Floats, Ints]:
    """The middle, the direction and the village of each house. They thin out towards a village's edge."""
    lines = np.array([shapely.LineString(road.line) for road in roads])
    fronts, ways = _corners([_paced(road.line, FRONTAGE) for road in roads])
    aside = FRONT_GARDEN * rng.uniform(0.9, 1.25, (len(fronts), 1)) * leftwards(ways)
    spots, ways = np.vstack([fronts + aside, fronts - aside]), np.vstack([ways, ways])
    distance, village = KDTree(middles).query(spots)
    built = np.flatnonzero(distance < radii[village] * rng.uniform(0.75, 1.1, len(spots)))
    on_road = shapely.STRtree(lines).query(shapely.points(spots[built]), "dwithin", 0.75 * FRONT_GARDEN)[0]
    built = np.delete(built, on_road)
    built = np.delete(built, KDTree(spots[built]).query_pairs(0.75 * FRONTAGE, output_type="ndarray")[:, 1])
    built = built[shapely.contains_xy(dry, spots[built])]
    return spots[built], ways[built], village[built]


def _drives(rng: Generator, dry: shapely.Geometry, houses: Floats, roads: list[Road]) -> list[Road]:
    """Short ways from the roads to lone farms."""
    corners, ways = _corners([road.line for road in roads])
    drives, homes = [], houses
    for start in rng.choice(len(corners), FARM_TRIES):
        yard = corners[start] + rng.choice((-1, 1)) * rng.uniform(90, 650) * leftwards(ways[start])
        apart = np.linalg.norm(corners - yard, axis=1)
        lonely = np.linalg.norm(homes - yard, axis=1).min() > FARM_GAP and apart.min() > 0.8 * apart[start]
        line = winding(rng, corners[start], yard, 0.1, 3)
        if lonely and dry.contains(shapely.LineString(line).buffer(2 * FRONT_GARDEN, quad_segs=2)):
            drives.append(Road(line, "service"))
            homes = np.vstack([homes, yard])
    return drives


def _outline(houses: Floats) -> shapely.Geometry:
    hull = shapely.concave_hull(shapely.MultiPoint(houses), ratio=0.25)
    return hull.buffer(BACK_GARDEN, quad_segs=2).simplify(6)


def _rectangles(rng: Generator, middles: Floats, ways: Floats, half: tuple[float, float]) -> NDArray[Any]:
    sizes = half * rng.uniform(0.8, 1.25, (len(middles), 2))
    along, across = sizes[:, :1] * ways, sizes[:, 1:] * leftwards(ways)
    corners = np.stack([along + across, across - along, -along - across, along - across], axis=1)
    return np.asarray(shapely.polygons(middles[:, None] + corners))


def _corners(lines: list[Floats]) -> tuple[Floats, Floats]:
    """The inner vertices of lines, and the direction at each."""
    return np.vstack([line[1:-1] for line in lines]), _unit(
        np.vstack([line[2:] - line[:-2] for line in lines])
    )


def _paced(line: Floats, step: float) -> Floats:
    """Points at even steps along a line."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))])
    steps = np.arange(0, along[-1] + step, step)
    return np.column_stack([np.interp(steps, along, axis) for axis in line.T])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
