"""The window of a raster that a study needs."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt
from shapely import Geometry

from frontier.earth.cells import passing, polygons_of, whole_grid
from frontier.earth.grids import side_limits
from frontier.earth.masks import closed, corner_count, covered
from frontier.earth.mosaics import extent_of, mosaic, rim_of, window_around
from frontier.earth.systems import coordinate_system
from frontier.land.grid_positions import area_in
from frontier.model.arrays import Bools, Floats, Geometries
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.rasters import Grid, Raster, Values

SPARE_CELLS = 2  # for a cell's neighbours, and for edges that bend between the map and the grid
BLOCKS_ACROSS = 400
MANY_CORNERS = 100_000


@dataclass(frozen=True, eq=False)
class Cutting:
    """The `values` of the cells of `grid`, and the study `area` in its positions."""

    grid: Grid
    values: Values
    area: Geometry

    def near(self, metres: float) -> Bools:
        """The cells within a distance of the study area, and a few more."""
        cells = metres / side_limits(self.grid, self.grid.window)[0].min() + SPARE_CELLS
        rough = self.area.simplify(0.1 * cells).buffer(1.15 * cells, quad_segs=4)
        return covered(rough, self.grid.window.shape, touched=True)


def study_area_in(grid: Grid, study: Problem) -> Geometry:
    """The study area in the positions of a grid."""
    return area_in(grid, study, study.outline.projected[0])


def needed_grid(raster: Raster, grid: Grid, study: Problem, metres: float) -> Grid:
    """The cells of a grid within a distance of the study area's box, as far as the raster's tiles reach."""
    wanted = wanted_grid(grid, study, metres, SPARE_CELLS)
    if wanted and (held := extent_of(raster.tiles, wanted)).size:
        return wanted.part(held)
    raise misses(raster, study)


def wanted_grid(grid: Grid, study: Problem, metres: float, spare: int) -> Grid | None:
    """The same with `spare` cells more, wherever tiles lie. None if the grid's system has no place for it."""
    area = study_area_in(grid, study)
    if area.is_empty:
        return None
    corners = np.reshape(area.bounds, (2, 2))
    return grid.part(window_around(corners, metres / side_limits(grid, window_around(corners))[0] + spare))


def cutting_of(raster: Raster, study: Problem, metres: float) -> Cutting:
    """The cells of a raster of classes within a distance of the study area."""
    grid = needed_grid(raster, raster.tiles[0].grid, study, metres)
    return Cutting(grid, mosaic(raster.tiles, grid, raster.label), study_area_in(grid, study))


def setback_reach(raster: Raster, study: Problem) -> float:
    """The metres from the study area within which each place in it has its nearest chosen cell."""
    metres, whole = 0.0, whole_grid(raster)
    while True:
        cutting = cutting_of(raster, study, metres)
        grid, mask = cutting.grid, passing(raster, cutting.values)
        most = side_limits(grid, grid.window)[1]
        if mask.any():
            return max(metres, _farthest(mask, cutting.area, most))
        if grid.window.size >= whole.window.size or metres > 2e7:
            return metres
        metres = max(2 * metres, float(most.max()) * max(mask.shape))


def outlined(mask: Bools, grid: Grid, radius: float, label: str) -> Geometries:
    """Marked cells as polygons. If they are intricate, gaps that hold no disc of the radius are filled."""
    if radius and corner_count(mask) > MANY_CORNERS:
        mask = closed(mask, radius, *side_limits(grid, grid.window))
    return polygons_of(mask, grid, label)


def misses(raster: Raster, study: Problem) -> InputError:
    """The error for a raster with no data in the study area."""
    lonlat = np.vstack([rim_of(tile.grid) for tile in raster.tiles])
    lonlat, (lon, lat) = lonlat[np.isfinite(lonlat).all(axis=1)], study.unproject(np.zeros((1, 2)))[0]
    system = coordinate_system(raster.tiles[0].grid.crs).name
    where = f"Its coordinates do not fit its system, {system}"
    if len(lonlat):
        (west, south), (east, north) = lonlat.min(axis=0), lonlat.max(axis=0)
        where = (
            f"Read as {system}, it spans longitudes {west:.2f} to {east:.2f} and latitudes {south:.2f} to "
            f"{north:.2f}, and the study lies at {lon:.2f}, {lat:.2f}"
        )
    return InputError(f"{raster.label} has no data in the study area, {study.region_label}. {where}.")


def _farthest(mask: Bools, area: Geometry, sides: Floats) -> float:
    """No place in the area's box is farther than this from a marked cell. It is measured between blocks."""
    block = max(mask.shape) // BLOCKS_ACROSS + 1
    for axis in (0, 1):
        mask = np.logical_or.reduceat(mask, np.arange(0, mask.shape[axis], block), axis=axis)
    apart = distance_transform_edt(~mask, sampling=sides[::-1]).max() + 2 * np.hypot(*sides)
    corners = np.reshape(area.bounds, (2, 2))
    overhang = np.maximum(np.maximum(-corners[0], corners[1] - block * np.array(mask.shape[::-1])), 0)
    return float(block * apart + np.hypot(*(overhang * sides)))
