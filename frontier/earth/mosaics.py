"""One window of cells from a raster's tiles."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from frontier.earth.grids import cell_areas, centres_of, interpolated, lonlat_of, positions_of
from frontier.earth.systems import coordinate_system
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.rasters import MAX_RASTER_CELLS, Grid, Tile, Values, Window

MISFIT = 0.01  # the share of a cell by which tiles of one grid may be apart, as their headers are rounded
CELLS_AT_ONCE = 1_000_000
RIM_POINTS = 65


def cell_area(tile: Tile) -> float:
    """The square metres in a cell at the middle of a tile."""
    return float(cell_areas(tile.grid, np.array([[tile.grid.columns / 2, tile.grid.rows / 2]]))[0])


def placements(tile: Tile, grid: Grid) -> list[Window] | None:
    """Where a tile lies in a grid whose cells it shares, also a full turn east and west. Else None."""
    if tile.grid.crs != grid.crs:
        return None
    corners = np.array([[0.0, 0.0], [tile.grid.columns, 0.0], [0.0, tile.grid.rows]])
    found = []
    for turn in (0, -360, 360) if coordinate_system(grid.crs).is_geographic else (0,):
        shifts = grid.positions(tile.grid.xy(corners) + np.array([turn, 0])) - corners
        columns, rows = np.rint(shifts[0]).astype(int).tolist()
        if (np.abs(shifts - (columns, rows)) <= MISFIT).all():
            found.append(tile.grid.window.moved(columns, rows))
    return found or None


def extent_of(tiles: Sequence[Tile], grid: Grid) -> Window:
    """The least window of a grid that holds all that the tiles' files have of it. It may be empty."""
    windows = []
    for held in tiles:
        tile = replace(held, grid=held.grid.part(held.whole)) if held.whole else held
        places = placements(tile, grid) or [window_around(positions_of(grid, rim_of(tile.grid)))]
        windows += [place.common(grid.window) for place in places]
    corners = np.array([window for window in windows if window.size], dtype=float).reshape(-1, 2)
    return window_around(corners)


def window_around(positions: Floats, room: Floats | float = 0.0) -> Window:
    """The least window that holds the finite positions, with `room` for so many more columns and rows."""
    positions = positions[np.isfinite(positions).all(axis=1)]
    if len(positions) == 0:
        return Window(0, 0, 0, 0)
    low, high = np.floor(positions.min(axis=0) - room), np.ceil(positions.max(axis=0) + room)
    return Window(*map(int, low), *map(int, high))


def rim_of(grid: Grid) -> Floats:
    """Longitudes and latitudes along a grid's edges."""
    along, ends = np.tile(np.linspace(0, 1, RIM_POINTS), 2), np.repeat([0.0, 1.0], RIM_POINTS)
    shares = np.vstack([np.column_stack([along, ends]), np.column_stack([ends, along])])
    return lonlat_of(grid, shares * (grid.columns, grid.rows))


def mosaic(tiles: Sequence[Tile], grid: Grid, label: str) -> Values:
    """The values of a grid's cells, each from the first tile that has one.

    A tile on another grid is interpolated, which suits heights but not classes.
    """
    check_size(grid.window, label)
    values: Values = np.full(grid.window.shape, np.nan, np.float32)
    for tile in tiles:
        places = placements(tile, grid)
        for window, part in (
            _resampled(tile, grid, label) if places is None else _copied(tile, grid, places, label)
        ):
            values = values.astype(np.result_type(values, part), copy=False)
            target = values[window.slices]
            np.copyto(target, part, where=np.isnan(target))
    return values


def strips(window: Window) -> Iterator[Window]:
    """A window in bands of whole rows that are small enough to work on."""
    stride = max(CELLS_AT_ONCE // max(window.shape[1], 1), 1)
    for top in range(window.top, window.bottom, stride):
        yield window._replace(top=top, bottom=min(top + stride, window.bottom))


def check_size(window: Window, label: str) -> None:
    """Refuse to read too many cells."""
    if window.size > MAX_RASTER_CELLS:
        raise InputError(
            f"The study needs {window.size:,} cells of {label}, and the limit is {MAX_RASTER_CELLS:,}: "
            "study a smaller area, or use a raster with larger cells."
        )


def _copied(tile: Tile, grid: Grid, places: list[Window], label: str) -> Iterator[tuple[Window, Values]]:
    for place in places:
        wanted = grid.window.moved(-place.left, -place.top)
        _check_is_held(tile, wanted, label)
        if (own := wanted.common(tile.grid.window)).size:
            yield own.moved(place.left, place.top), tile.band[own.slices]


def _resampled(tile: Tile, grid: Grid, label: str) -> Iterator[tuple[Window, Values]]:
    wanted = window_around(positions_of(tile.grid, rim_of(grid)), 2.0)
    _check_is_held(tile, wanted, label)
    own = wanted.common(tile.grid.window)
    if own.size == 0:
        return
    check_size(own, label)
    own_grid, values = tile.grid.part(own), tile.band[own.slices]
    for strip in strips(extent_of([tile], grid)):
        found = interpolated(values, positions_of(own_grid, lonlat_of(grid, centres_of(strip))))
        yield strip, found.reshape(strip.shape).astype(values.dtype)


def _check_is_held(tile: Tile, wanted: Window, label: str) -> None:
    if tile.whole and wanted.common(tile.whole).size > wanted.common(tile.grid.window).size:
        raise InputError(
            f"The saved study holds only the part of {label} that it needed, and more is needed now: "
            "remove that layer, and add its file again."
        )
