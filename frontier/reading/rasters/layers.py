"""A raster in a role: as heights, as cells that pass filters, or as points."""

import re
from itertools import combinations

import numpy as np

from frontier.earth.cells import all_cells, whole_grid
from frontier.earth.grids import positions_of
from frontier.earth.mosaics import mosaic, placements, rim_of, strips, window_around
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Points
from frontier.model.limits import MAX_POINTS
from frontier.model.rasters import ORDERS, VALUE, CellFilter, Raster, Tile
from frontier.model.units import METRES
from frontier.model.wording import counted, named, quoted
from frontier.reading.choices import GUESS, PARTS, Choices, Role, check_parts
from frontier.reading.layer_text import layer_label
from frontier.reading.rasters.detection import checked_driver, raster_files, raster_names
from frontier.reading.rasters.srtm import srtm_tile
from frontier.reading.source import Source

_FILTER = re.compile(r"\s*([^!<>=]*?)\s*(!=|>=|<=|==?|>|<)(.*)", re.DOTALL)
_COLUMN_CHOICES = ("x", "y", "lon", "lat", "protect_column", "capacity_column")
_MOST_POINT_CELLS = 1_000_000_000
_SAME_GROUND = 0.5  # the share of a raster that another must cover to be a second theme, and no neighbour


def read_elevation(source: Source, choices: Choices = GUESS) -> Raster:
    """Heights from a raster, or from all the tiles in a zip."""
    if choices.filters:
        raise InputError(
            f"{source.name} gives heights, which take no filter: set a limit on slope (--max-slope)."
        )
    return _raster(source, choices, "elevation")


def raster_shapes(source: Source, choices: Choices, role: Role) -> Areas:
    """The cells that pass the filters. Only those that make up the study area are read at once."""
    if role == "roads":
        raise InputError(f"{source.name} is a raster, and roads must be lines.")
    raster = _raster(source, choices, role)
    return all_cells(raster) if role in ("boundary", "candidates") else raster


def raster_points(source: Source, choices: Choices, role: Role) -> Points:
    """The centres of the cells that pass the filters and have a value above 0, which is their weight."""
    raster = _raster(source, choices, role)
    grid, centres, weights, count = whole_grid(raster), [], [], 0
    if grid.window.size > _MOST_POINT_CELLS:
        raise InputError(
            f"{raster.label} has {grid.window.size:,} cells, and the limit for points is "
            f"{_MOST_POINT_CELLS:,}: clip it to the study area."
        )
    for strip in strips(grid.window):
        values = mosaic(raster.tiles, grid.part(strip), raster.label)
        rows, columns = np.nonzero(
            np.all([values > 0, *(each.passed(values) for each in raster.filters)], axis=0)
        )
        count += len(rows)
        if count > MAX_POINTS:
            raise InputError(
                f"{raster.label} has more than the limit of {MAX_POINTS:,} cells above 0: clip it to the "
                "study area, or use larger cells."
            )
        centres.append(np.column_stack([columns + 0.5, rows + strip.top + 0.5]))
        weights.append(values[rows, columns])
    if count == 0:
        raise InputError(f"{raster.label} has no cell with a value above 0.")
    is_weighted = role == "communities" and choices.weight != ""
    notice = f"{raster.label}: {counted(count, 'cell')} with a value above 0 became points at their centres."
    return Points(
        grid.xy(np.vstack(centres)),
        np.concatenate(weights) if is_weighted else None,
        crs=grid.crs,
        weight_name=VALUE if is_weighted else None,
        notices=(*raster.notices, notice),
        label=raster.label,
    )


def cell_filters(name: str, texts: tuple[str, ...]) -> tuple[CellFilter, ...]:
    """Filters such as "value=12,13" and "value>=5"."""
    return tuple(_filter(name, text) for text in texts)


def _filter(name: str, text: str) -> CellFilter:
    parts = _FILTER.fullmatch(text)
    if parts is None or parts[1].casefold() != VALUE:
        raise InputError(f"{name} is a raster, so a filter has the form {VALUE}=12,13, not {quoted(text)}.")
    try:
        numbers = tuple(float(number.strip(' "')) for number in parts[3].split(","))
    except ValueError:
        numbers = ()
    if not numbers or not np.isfinite(numbers).all() or (parts[2] in ORDERS and len(numbers) > 1):
        wanted = "one plain number, such as 2.5" if parts[2] in ORDERS else "numbers, such as 12,13"
        raise InputError(f"The filter {quoted(text)} on {name} needs {wanted}, after {parts[2]}.")
    return CellFilter(parts[2], numbers)


def _raster(source: Source, choices: Choices, role: Role) -> Raster:
    check_parts(source.name, choices, role)
    _refuse_columns(source.name, choices)
    filters = cell_filters(source.name, choices.filters)
    tiles, notices, warnings = [], [], []
    for label, file in raster_files(source, choices.sheet):
        tile, remarks, doubts = _tile(file, label, choices, role)
        metres = METRES[choices.height_unit] if choices.height_unit else tile.metres
        tiles.append(Tile(tile.grid, tile.band, metres, tile.whole))
        notices += remarks
        warnings += doubts
    if not _are_neighbours(tiles, role):
        raise InputError(
            f"{source.name} holds rasters that are no tiles of one grid, {named(raster_names(source), 25)}: "
            f"choose one (name one as {source.name}::LAYER)."
        )
    layer = choices.sheet if len(raster_names(source)) > 1 else None
    label = choices.label or layer_label(source.name, layer, choices.filters)
    return Raster(
        (),
        tiles[0].grid.crs,
        label,
        tuple(notices),
        warnings=tuple(warnings),
        tiles=tuple(tiles),
        filters=filters,
    )


def _tile(source: Source, label: str, choices: Choices, role: Role) -> tuple[Tile, list[str], list[str]]:
    driver = checked_driver(source, label)
    if driver == "SRTMHGT":
        notices = [f"{label} is in degrees, as all SRTM tiles are, so {choices.crs} (--crs) was not applied."]
        return srtm_tile(source, label), notices if choices.crs else [], []
    from frontier.reading.rasters.gdal import gdal_tile  # rasterio is slow to import

    return gdal_tile(source, driver, label, choices, is_heights=role == "elevation")


def _refuse_columns(name: str, choices: Choices) -> None:
    for flag, choice in PARTS.items():
        column = getattr(choices, choice)
        if column and (
            choice in (*_COLUMN_CHOICES, "name") or (choice == "weight" and column.lower() != VALUE)
        ):
            raise InputError(
                f"{name} is a raster, so it has no column {quoted(column)} ({flag}), only {VALUE}."
            )


def _are_neighbours(tiles: list[Tile], role: Role) -> bool:
    """Only heights may be on several grids, since classes cannot be interpolated."""
    grid = tiles[0].grid
    places = [placements(tile, grid) for tile in tiles]
    if role != "elevation" and None in places:
        return False
    windows = [
        place[0] if place else window_around(positions_of(grid, rim_of(tile.grid)))
        for tile, place in zip(tiles, places, strict=True)
    ]
    return all(a.common(b).size <= _SAME_GROUND * min(a.size, b.size) for a, b in combinations(windows, 2))
