"""Slope by Horn's method (1981), with cells measured on the ground.

Weights of 1, 2, 1 over a cell's eight neighbours give the rise p per column and q per row. With the grid's
first fundamental form (E, F, G),
    slope² = (G p² - 2 F p q + E q²) / (E G - F²).
"""

import numpy as np
from scipy.interpolate import make_interp_spline

from frontier.earth.grids import interpolated, metric, positions_of, values_at
from frontier.model.arrays import Bools, Floats
from frontier.model.rasters import Grid, Values
from frontier.model.terrain import Terrain

NODES = 33  # along each side, between which the metric is interpolated
CELLS_AT_ONCE = 250_000
GRAZING = 0.005  # metres by which a disc may reach into a cell and not count as on it


def horn_slopes(grid: Grid, heights: Values) -> Values:
    """Each cell's rise over run. It is NaN where the cell or a neighbour has no height."""
    slopes = np.full(heights.shape, np.nan, np.float32)
    if min(heights.shape) < 3:
        return slopes
    columns, rows = np.linspace(0, grid.columns, NODES), np.linspace(0, grid.rows, NODES)
    E, F, G = metric(grid, np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2))
    at_nodes = (np.array([G, -2 * F, E]) / (E * G - F * F)).reshape(3, NODES, NODES)
    across = make_interp_spline(columns, at_nodes, 1, axis=2, check_finite=False)
    down = make_interp_spline(rows, across(np.arange(1.5, grid.columns - 1)), 1, axis=1, check_finite=False)
    stride = max(CELLS_AT_ONCE // grid.columns, 1)
    for top in range(1, grid.rows - 1, stride):
        bottom = min(top + stride, grid.rows - 1)
        z = heights[top - 1 : bottom + 1].astype(np.float64)
        rightwards, downwards = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
        p = (rightwards[:-2] + 2 * rightwards[1:-1] + rightwards[2:]) / 8
        q = (downwards[:, :-2] + 2 * downwards[:, 1:-1] + downwards[:, 2:]) / 8
        pp, pq, qq = down(np.arange(top, bottom) + 0.5)
        slopes[top:bottom, 1:-1] = np.sqrt(pp * p * p + pq * p * q + qq * q * q)
    slopes[np.isnan(heights)] = np.nan
    return slopes


def heights_at(terrain: Terrain, lonlat: Floats) -> Floats:
    """The height of each point in metres, or NaN where it is not known."""
    return interpolated(terrain.heights, positions_of(terrain.grid, lonlat))


def steepest_under(terrain: Terrain, lonlat: Floats, radius: float) -> Floats:
    """The greatest slope of the cells under discs of a radius in metres, or NaN if one of them has none."""
    return largest_under(terrain.grid, terrain.slopes, lonlat, radius)


def largest_under(grid: Grid, values: Values | Bools, lonlat: Floats, radius: float) -> Floats:
    """The largest value of the cells under discs of a radius in metres, or NaN if one of them has none."""
    positions = positions_of(grid, lonlat)
    largest = values_at(values, positions)
    known = np.flatnonzero(~np.isnan(largest))
    if radius <= GRAZING or len(known) == 0:
        return largest
    forms = np.array(metric(grid, positions[known]))
    steps = _steps_within(forms, radius)
    for some in np.array_split(np.arange(len(known)), len(known) * len(steps) // CELLS_AT_ONCE + 1):
        centres = positions[known[some], None]
        corners = np.floor(centres) + steps
        touched = _is_within(corners - centres, forms[:, some, None], radius - GRAZING)
        found = values_at(values, corners.reshape(-1, 2)).reshape(touched.shape)
        largest[known[some]] = np.where(touched, found, -np.inf).max(axis=1)
    return largest


def _steps_within(forms: Floats, radius: float) -> Floats:
    """The columns and rows from a cell to all those that a disc with its centre in it can touch."""
    E, F, G = forms
    columns, rows = (int(radius * np.sqrt(side / (E * G - F * F)).max()) + 1 for side in (G, E))
    return np.mgrid[-columns : columns + 1, -rows : rows + 1].reshape(2, -1).T.astype(np.float64)


def _is_within(corners: Floats, forms: Floats, radius: float) -> Bools:
    """Whether cells come within a radius of the origin. `corners` are their least positions."""
    (E, F, G), left, top = forms, corners[..., 0], corners[..., 1]
    is_within = (left <= 0) & (left > -1) & (top <= 0) & (top > -1)
    nearest_on_sides = [(u, np.clip(-F * u / G, top, top + 1)) for u in (left, left + 1)]
    nearest_on_sides += [(np.clip(-F * v / E, left, left + 1), v) for v in (top, top + 1)]
    for u, v in nearest_on_sides:
        is_within |= E * u * u + 2 * F * u * v + G * v * v < radius * radius
    return is_within
