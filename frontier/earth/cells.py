"""The cells of a raster that pass its filters, as polygons in its own system."""

from typing import Any

import numpy as np
import shapely

from frontier.earth.masks import corner_count, traced
from frontier.earth.mosaics import mosaic, placements, window_around
from frontier.model.arrays import Bools, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.limits import MAX_VERTICES
from frontier.model.rasters import VALUE, Grid, Raster, Values
from frontier.model.wording import listed

MOST_VALUES_SHOWN = 45


def whole_grid(raster: Raster) -> Grid:
    """The least grid that holds all tiles of a raster of classes."""
    grid = raster.tiles[0].grid
    windows = [(placements(tile, grid) or [grid.window])[0] for tile in raster.tiles]
    return grid.part(window_around(np.array(windows, dtype=float).reshape(-1, 2)))


def all_cells(raster: Raster) -> Areas:
    """The polygons of a whole raster."""
    grid = whole_grid(raster)
    values = mosaic(raster.tiles, grid, raster.label)
    mask = passing(raster, values)
    if not mask.any():
        raise InputError(f"No cell is chosen in {raster.label}, which holds {values_found(values)}.")
    return Areas(tuple(polygons_of(mask, grid, raster.label)), **told_by(raster))


def told_by(raster: Raster) -> dict[str, Any]:
    """What a raster's polygons take over from it."""
    return {name: getattr(raster, name) for name in ("crs", "label", "notices", "warnings", "credit")}


def passing(raster: Raster, values: Values) -> Bools:
    """The cells that pass all filters. With none, a raster of 0 and 1 means its ones."""
    if raster.filters:
        return np.asarray(np.all([each.passed(values) for each in raster.filters], axis=0))
    if not ((values == 0) | (values == 1) | np.isnan(values)).all():
        example = f"{np.nanmax(values):.7g}"
        raise InputError(
            f"{raster.label} holds {values_found(values)}, so choose some: add ::{VALUE}={example} or "
            f"::{VALUE}>={example} to its name."
        )
    return np.asarray(values == 1)


def values_found(values: Values) -> str:
    """Such as "the values 1, 2 and 12"."""
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) > MOST_VALUES_SHOWN:
        return f"{len(distinct):,} values from {distinct[0]:.7g} to {distinct[-1]:.7g}"
    words = listed([f"{value:.7g}" for value in distinct], MOST_VALUES_SHOWN)
    return f"the value{'s' * (len(distinct) > 1)} {words}" if words else "no data"


def polygons_of(mask: Bools, grid: Grid, label: str) -> Geometries:
    """The marked cells of a grid, in its coordinates."""
    check_corners(mask, label)
    return np.asarray(shapely.transform(traced(mask), grid.xy))


def check_corners(mask: Bools, label: str) -> None:
    """Refuse cells that would make too intricate polygons."""
    if (corners := corner_count(mask)) > MAX_VERTICES:
        raise InputError(
            f"The cells of {label} have {corners:,} corners in the study area, and the limit is "
            f"{MAX_VERTICES:,}: give sites an area (--site-area), study a smaller area, or use larger cells."
        )
