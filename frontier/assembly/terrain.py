"""From elevation tiles to the terrain, and to the land that is too steep or has no known slope."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from frontier.assembly.windows import Cutting, misses, needed_grid, outlined, study_area_in
from frontier.earth.cells import check_corners
from frontier.earth.grids import cell_areas, side_limits
from frontier.earth.masks import traced
from frontier.earth.mosaics import cell_area, mosaic, placements
from frontier.earth.shapes import joined, polygons_in
from frontier.earth.terrain import horn_slopes
from frontier.land.grid_positions import metres_in
from frontier.model import wording
from frontier.model.arrays import Bools, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.problem import Problem
from frontier.model.rasters import Band, Grid, Raster, Tile, Values
from frontier.model.terrain import SLOPE_THEME, Terrain, as_slope

LOWEST, HIGHEST = -500.0, 8_900.0  # metres; no land lies beyond, so a lower number is a code for a void
VOID_CODES = (32767, 65535)
HUGE = 1e9
ROUNDING = 1e-6  # the share by which a slope may exceed a limit that it equals
WORRYING_SHARE = 0.05


class _Metres:
    """A tile's heights in metres, with the codes for voids that its file does not declare taken out."""

    def __init__(self, band: Band, metres: float, label: str) -> None:
        self._band, self._metres, self._label = band, metres, label

    def __getitem__(self, window: tuple[slice, slice], /) -> Values:
        numbers = self._band[window]
        is_void = np.isin(numbers, VOID_CODES) | (numbers < LOWEST / self._metres) | (numbers > HUGE)
        heights: Values = np.where(is_void, np.nan, numbers) * self._metres
        if (heights > HIGHEST).any():
            raise InputError(
                f"{self._label} reaches {np.nanmax(heights):,.0f} m, above any land. If its heights are in "
                "feet, say so (::--units)."
            )
        return heights


def height_tiles(layers: Sequence[Raster]) -> list[Tile]:
    """The tiles of all layers, in metres."""
    return [
        replace(tile, band=_Metres(tile.band, tile.metres, layer.label), metres=1.0)
        for layer in layers
        for tile in layer.tiles
    ]


def terrain_of(layers: Sequence[Raster], study: Problem, reach: float, max_slope: float) -> Terrain:
    """The terrain within `reach` metres of the study area, on the grid of the finest tile there."""
    together = replace(layers[0], tiles=tuple(height_tiles(layers)), label=_label(layers))
    tiles = sorted((tile for tile in together.tiles if _meets(tile, study)), key=_fineness)
    if not tiles:
        raise misses(together, study)
    grid = needed_grid(together, tiles[0].grid, study, reach)
    heights = mosaic(
        sorted(together.tiles, key=lambda tile: (tile not in tiles, _fineness(tile))), grid, together.label
    )
    return Terrain(grid, heights, horn_slopes(grid, heights), max_slope)


def slope_layers(
    terrain: Terrain, layers: Sequence[Raster], study: Problem, radius: float
) -> tuple[Areas, ...]:
    """The land that no site of a radius in metres may touch: too steep, and any of unknown slope."""
    grid, label = terrain.grid, _label(layers)
    cutting = Cutting(grid, terrain.slopes, study_area_in(grid, study))
    near = cutting.near(radius)
    unknown = _unknown_land(cutting, near, radius)
    lacking = shapely.intersection(cutting.area, unknown).area
    if lacking >= cutting.area.area * (1 - ROUNDING):
        raise misses(replace(layers[0], tiles=tuple(height_tiles(layers)), label=label), study)
    name = f"slopes over {as_slope(terrain.max_slope)}"
    polygons = outlined((terrain.slopes > terrain.max_slope * (1 + ROUNDING)) & near, grid, radius, label)
    steep = _layer(polygons, grid, name)
    if any(
        placements(tile, grid) is None and _meets(tile, study) for layer in layers for tile in layer.tiles
    ):
        notice = f"The tiles of {label} are on different grids, so heights are interpolated to the finest."
        steep = replace(steep, notices=(notice,))
    if lacking == 0:
        return (steep,)
    voids = _layer(shapely.transform(polygons_in(unknown), grid.xy), grid, "land of unknown slope")
    area = lacking * cell_areas(grid, shapely.get_coordinates(cutting.area.centroid))[0]
    share = lacking / cutting.area.area
    sentence = (
        f"{wording.about(area / metres_in(study) ** 2, 3)} {study.units}² ({wording.about(100 * share, 2)}% "
        f"of the study area) has no known slope, as it lies at a void in {label} or beyond its edge. No site "
        "may lie there."
    )
    if share > WORRYING_SHARE:
        return steep, replace(voids, warnings=(f"{sentence} Add the tiles that cover it (--elevation).",))
    return steep, replace(voids, notices=(sentence,))


def _unknown_land(cutting: Cutting, near: Bools, radius: float) -> Geometry:
    """The cells with no slope near the study area, and the land beyond the grid, in its positions."""
    grid = cutting.grid
    room = radius / side_limits(grid, grid.window)[0].min() + 1
    beyond = cutting.area.envelope.buffer(room, join_style="mitre") - shapely.box(*grid.window)
    voids = np.isnan(cutting.values) & near
    check_corners(voids, "the voids in the heights")
    return joined(np.concatenate([traced(voids), polygons_in(beyond)]))


def _layer(polygons: Geometries, grid: Grid, label: str) -> Areas:
    return Areas(tuple(polygons), grid.crs, label, names=(label,) * len(polygons), theme=SLOPE_THEME)


def _meets(tile: Tile, study: Problem) -> bool:
    return bool(study_area_in(tile.grid, study).intersects(shapely.box(*(tile.whole or tile.grid.window))))


def _fineness(tile: Tile) -> tuple[float, str, tuple[float, ...]]:
    """Orders tiles by the size of their cells, and not by the order in which they were given."""
    return float(f"{cell_area(tile):.2g}"), tile.grid.crs, tile.grid.transform


def _label(layers: Sequence[Raster]) -> str:
    return wording.listed([layer.label for layer in layers], 3)
