"""What the valley adds to the invented county: hills, a railway and a marsh."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely
from numpy.random import Generator
from scipy.interpolate import make_interp_spline
from scipy.ndimage import distance_transform_edt, gaussian_filter

from frontier.earth.masks import covered
from frontier.model.arrays import Bools, Floats, Geometries
from frontier.model.layers import DEGREES, Areas, Shapes
from frontier.model.rasters import Grid, Raster, Tile
from frontier.study.examples.county import STREAMS, SYSTEM, County, in_metres, on_earth
from frontier.study.examples.county_land import blob

Kind = TypeVar("Kind", bound=Shapes)

SEED = 5
CELL, COLUMNS, ROWS = 80.0, 400, 320
GRID = Grid((CELL, 0.0, -17_500.0, 0.0, -CELL, 13_300.0), ROWS, COLUMNS, SYSTEM)
FLOOR, FALL = 60.0, 0.0015  # the river's height in the middle, and its gradient to the east
VALLEY_SIDE = 0.025  # the gradient away from water
HILLS, FOOT = 125.0, 1_000.0  # a usual hill's height, and the distance from flat land that it takes to rise
RAILWAY = (
    (-13_700, 2_200),
    (-10_000, 2_350),
    (-6_300, 1_850),
    (-3_000, 750),
    (0, -350),
    (3_000, -650),
    (5_700, -1_250),
    (8_000, -2_750),
    (11_200, -3_800),
)
MARSH_MIDDLE, MARSH_RADII = (650.0, 1_650.0), (850.0, 600.0)
PRIVATE = "service"


@dataclass(frozen=True, eq=False, kw_only=True)
class Valley:
    """The layers that the county lacks, and those parts of its own that are in the way."""

    heights: Raster
    railways: Shapes
    wetlands: Areas
    public_roads: Shapes
    buildings: Areas
    open_water: Shapes


def valley(place: County) -> Valley:
    """A railway along the river, a marsh beside the town, and hills between the roads and streams."""
    rng = np.random.default_rng(SEED)
    course = make_interp_spline(np.arange(len(RAILWAY)), RAILWAY)(np.linspace(0, len(RAILWAY) - 1, 90))
    marsh = blob(rng, np.array(MARSH_MIDDLE), MARSH_RADII, roughness=0.14, waves=8)
    railways = Shapes(
        on_earth([shapely.LineString(course)]),
        DEGREES,
        "railways",
        names=("the Wendle Valley line",),
        theme="railways",
    )
    wetlands = Areas(on_earth([marsh]), DEGREES, "wetlands", names=("Sallow Moss",), theme="wetlands")
    public_roads = _some(place.roads, np.array(place.roads.columns["highway"]) != PRIVATE, "public roads")
    is_village = np.array(place.homes.columns["kind"]) == "village"
    low = [*place.water.shapes, *place.reserves.shapes, *wetlands.shapes]
    level = [
        *railways.shapes,
        *place.roads.shapes,
        *place.airfields.shapes,
        *np.array(place.homes.shapes)[is_village],
    ]
    heights = _heights(rng, _cells(in_metres(low)), _cells(in_metres(level)))
    is_stream = np.isin(place.water.names or (), STREAMS)
    return Valley(
        heights=Raster((), SYSTEM, "heights", tiles=(Tile(GRID, heights.astype(np.float32)),)),
        railways=railways,
        wetlands=wetlands,
        public_roads=public_roads,
        buildings=replace(_some(place.homes, ~is_village, "buildings"), theme="buildings"),
        open_water=_some(place.water, ~is_stream, "the river and the lake"),
    )


def _heights(rng: Generator, low: Bools, level: Bools) -> Floats:
    from_water, from_flat = (CELL * distance_transform_edt(~each) for each in (low, low | level))
    east = GRID.xy(np.column_stack([np.arange(COLUMNS), np.zeros(COLUMNS)]))[:, 0]
    sides = VALLEY_SIDE * gaussian_filter(from_water, 3)
    rise = np.sin(np.pi / 2 * np.minimum(gaussian_filter(from_flat, 2.5) / FOOT, 1)) ** 2
    hills = HILLS * rise * np.exp(0.3 * _noise(rng, 22) + 0.16 * _noise(rng, 4))
    return np.asarray(FLOOR - FALL * east + sides + hills).round(1)


def _noise(rng: Generator, cells: float) -> Floats:
    """Smooth over so many cells, with a standard deviation of 1."""
    noise = gaussian_filter(rng.standard_normal((ROWS, COLUMNS)), cells, truncate=3)
    return np.asarray(noise / noise.std())


def _cells(shapes: Geometries) -> Bools:
    return covered(
        shapely.geometrycollections(shapely.transform(shapes, GRID.positions)), (ROWS, COLUMNS), touched=True
    )


def _some(layer: Kind, keep: Bools, label: str) -> Kind:
    rows = np.flatnonzero(keep).tolist()
    return replace(
        layer,
        shapes=tuple(layer.shapes[row] for row in rows),
        label=label,
        names=layer.names and tuple(layer.names[row] for row in rows),
        columns={title: [cells[row] for row in rows] for title, cells in layer.columns.items()},
    )
