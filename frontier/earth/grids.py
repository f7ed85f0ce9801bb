"""A raster's grid on the ground: where points fall in it, and how large its cells are."""

from functools import lru_cache

import numpy as np
from pyproj import Transformer
from scipy.ndimage import map_coordinates

from frontier.earth.systems import convert, coordinate_system, from_degrees
from frontier.model.arrays import Bools, Floats
from frontier.model.projection import ELLIPSOID
from frontier.model.rasters import Grid, Values, Window


def positions_of(grid: Grid, lonlat: Floats) -> Floats:
    """Where points fall in a grid. Not finite for those that its system has no place for."""
    if len(lonlat) == 0:
        return np.empty((0, 2))
    with np.errstate(invalid="ignore"):
        xy = from_degrees(lonlat, grid.crs).copy()
        if coordinate_system(grid.crs).is_geographic:  # longitudes may run to 360, or over the 180th meridian
            middle = grid.xy(np.array([[grid.columns / 2, grid.rows / 2]]))[0, 0]
            xy[:, 0] += 360 * np.round((middle - xy[:, 0]) / 360)
        return grid.positions(xy)


def lonlat_of(grid: Grid, positions: Floats) -> Floats:
    """The reverse of `positions_of`."""
    return convert(grid.xy(positions), grid.crs)


def centres_of(window: Window) -> Floats:
    """The positions of the centres of a window's cells, row by row."""
    rows, columns = np.mgrid[window.slices]
    return np.column_stack([columns.ravel(), rows.ravel()]).astype(np.float64) + 0.5


def values_at(values: Values | Bools, positions: Floats) -> Floats:
    """The value of the cell at each position, or NaN beyond the grid."""
    inside = _inside(values, positions)
    columns, rows = positions[inside].astype(np.int64).T
    found = np.full(len(positions), np.nan)
    found[inside] = values[rows, columns]
    return found


def interpolated(values: Values, positions: Floats) -> Floats:
    """Bilinear between the cells' centres. Next to a cell with no data, a cell's own value counts."""
    found, inside = values_at(values, positions), _inside(values, positions)
    smooth = map_coordinates(values, (positions[inside, ::-1] - 0.5).T, np.float64, order=1, mode="nearest")
    found[inside] = np.where(np.isnan(smooth), found[inside], smooth)
    return found


def metric(grid: Grid, positions: Floats) -> tuple[Floats, Floats, Floats]:
    """The first fundamental form (E, F, G) of the grid on the ellipsoid, at some positions.

    A step of u columns and v rows is sqrt(E u² + 2 F u v + G v²) metres long. So it holds for degrees, for
    a projection that stretches or shears, and for a rotated grid.
    """
    across, down = (
        _in_space(grid, positions + half) - _in_space(grid, positions - half) for half in np.eye(2) / 2
    )
    return (across * across).sum(axis=1), (across * down).sum(axis=1), (down * down).sum(axis=1)


def cell_areas(grid: Grid, positions: Floats) -> Floats:
    """The square metres in a cell at each position."""
    E, F, G = metric(grid, positions)
    return np.sqrt(E * G - F * F)


def side_limits(grid: Grid, window: Window) -> tuple[Floats, Floats]:
    """The least and the most metres that a column and a row count for, in any distance within a window."""
    columns, rows = np.meshgrid(
        np.linspace(window.left, window.right, 5), np.linspace(window.top, window.bottom, 5)
    )
    E, F, G = metric(grid, np.column_stack([columns.ravel(), rows.ravel()]))
    shear, sides = (np.abs(F) / np.sqrt(E * G))[:, None], np.sqrt(np.column_stack([E, G]))
    least, most = np.nanmin(sides * np.sqrt(1 - shear), axis=0), np.nanmax(sides * np.sqrt(1 + shear), axis=0)
    return 0.995 * least, 1.005 * most  # for what lies between the samples


def _inside(values: Values | Bools, positions: Floats) -> Bools:
    return np.asarray(((positions >= 0) & (positions < values.shape[::-1])).all(axis=1))


def _in_space(grid: Grid, positions: Floats) -> Floats:
    """Earth-centred coordinates. They keep the grid's own datum, as PROJ's shifts may jump within a cell."""
    unprojection, radians = _unprojection(grid.crs)
    with np.errstate(invalid="ignore"):
        lon, lat = radians * np.array(unprojection.transform(*grid.xy(positions).T))
        normal = ELLIPSOID.a / np.sqrt(1 - ELLIPSOID.es * np.sin(lat) ** 2)
        outwards = normal * np.cos(lat)
        up = normal * (1 - ELLIPSOID.es) * np.sin(lat)
        return np.column_stack([outwards * np.cos(lon), outwards * np.sin(lon), up])


@lru_cache(maxsize=16)
def _unprojection(crs: str) -> tuple[Transformer, float]:
    """The way from a system to its own angles, and the radians in their unit."""
    system = coordinate_system(crs)
    angles = system.geodetic_crs or system
    return Transformer.from_crs(system, angles, always_xy=True), angles.axis_info[0].unit_conversion_factor
