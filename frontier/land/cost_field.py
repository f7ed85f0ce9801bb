"""Site costs as a field over the allowed land of the flat map, for searches and proofs. All are in money."""

from dataclasses import dataclass

import numpy as np
import shapely

from frontier.earth.masks import covered
from frontier.earth.offsets import offset
from frontier.earth.pyramids import Pyramid, pyramid_of
from frontier.land.cost_zones import cost_zones
from frontier.land.grid_positions import area_in, grid_boxes, grid_positions, map_points, metres_in
from frontier.land.region import proof_region, sliver_width
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rasters import Grid, Values, Window
from frontier.model.site_costs import PricedCells, SiteCosts

CELL_MARGIN = 0.01  # metres by which a site keeps inside a cell whose price it counts on
NEAR_CELLS = 40  # each way from a site, among which the cheaper ones are sought
MOST_NEAR = 24


@dataclass(frozen=True, eq=False)
class _Cells:
    """The prices of the cells that hold allowed land, in a grid with a border of cells that cost nothing."""

    grid: Grid
    prices: Values
    least: Pyramid
    greatest: Pyramid
    anywhere: Pyramid


def cost_range(problem: Problem, boxes: Floats) -> tuple[Floats, Floats]:
    """Bounds on a site's cost on the allowed land in each box (x0, y0, x1, y1). They meet inside a zone."""
    costs: SiteCosts | None = problem.site_costs
    least, greatest = np.zeros(len(boxes)), np.zeros(len(boxes))
    if costs is None or len(boxes) == 0:
        return least, greatest
    if costs.shapes:
        least, greatest = cost_zones(problem).range_in(boxes)
    for cells in _rasters(problem, costs):
        centres = (boxes[:, :2] + boxes[:, 2:]) / 2
        radii = np.hypot(*(boxes[:, 2:] - centres).T) + CELL_MARGIN / metres_in(problem)
        low, high = grid_boxes(problem, cells.grid, centres, radii)
        cheapest, dearest = cells.least.in_boxes(low, high), cells.greatest.in_boxes(low, high)
        apart = np.isnan(cheapest)
        cheapest[apart] = dearest[apart] = cells.anywhere.in_boxes(low[apart], high[apart])
        least, greatest = least + cheapest, greatest + dearest
    return least, greatest


def costs_at(problem: Problem, projected: Floats) -> Floats:
    """A site's cost at allowed points. Within a hair of an edge it is that of the dearer side."""
    return cost_range(problem, np.hstack([projected, projected]))[1]


def cheap_places(problem: Problem, most: int) -> Floats:
    """Up to so many points from all over the study area, each in the cheapest zone or cell near it.

    They lie on or next to the allowed land, and may break the setback.
    """
    costs: SiteCosts | None = problem.site_costs
    if costs is None:
        return np.empty((0, 2))

    def build() -> Floats:
        found = [cost_zones(problem).inner] if costs.shapes else []
        found += [_cheapest_cells(problem, cells, most) for cells in _rasters(problem, costs)]
        points = np.vstack(found)
        points = points[np.argsort(costs_at(problem, points), kind="stable")]
        side, kept = float(np.ptp(points, axis=0).max()) / most, points
        while len(kept) > most:  # the first point in each square is its cheapest
            squares = np.floor((points - points.min(axis=0)) / (side or 1.0)).astype(np.int64)
            kept, side = points[np.unique(squares @ (1, most + 2), return_index=True)[1]], 1.3 * side
        return kept

    return memoize(("cheap places", problem.land_digest, costs.digest, most), build).copy()


def cheaper_places(problem: Problem, site: Floats, reach: float) -> Floats:
    """Points within reach of a site where it would cost less: the nearest of the zones and cells round it.

    In each of eight directions, they are those with no nearer one that is as cheap. They lie on or next to
    the allowed land, and may break the setback.
    """
    costs: SiteCosts | None = problem.site_costs
    if costs is None:
        return np.empty((0, 2))
    found = [_nearest_in_zones(problem, site, reach)] if costs.shapes else []
    found += [_nearest_in_cells(problem, cells, site) for cells in _rasters(problem, costs)]
    points = np.vstack(found)
    apart = np.hypot(*(points - site).T)
    points = points[np.argsort(apart)[: np.count_nonzero(apart <= reach)]]
    prices, own = costs_at(problem, points), costs_at(problem, site[None])[0]
    octants = np.floor(np.arctan2(*(points - site).T) * 4 / np.pi) % 8
    kept = np.zeros(len(points), bool)
    for octant in range(8):
        rows = np.flatnonzero(octants == octant)
        kept[rows] = prices[rows] < np.minimum.accumulate(np.append(own, prices[rows]))[:-1]
    return points[kept]


def _nearest_in_zones(problem: Problem, site: Floats, reach: float) -> Floats:
    """The nearest point of each cheaper zone, a little way inside it."""
    zones, point = cost_zones(problem), shapely.Point(site)
    own = zones.range_in(np.tile(site, 2)[None])[1][0]
    near = zones.tree.query(point, "dwithin", reach)
    near = near[zones.costs[near] < own]
    near = near[np.argsort(shapely.distance(point, zones.tree.geometries[near]))]
    cheapest_yet = np.minimum.accumulate(np.append(np.inf, zones.costs[near]))[:-1]
    near = near[(np.arange(len(near)) < MOST_NEAR) | (zones.costs[near] < cheapest_yet)]
    cores = shapely.buffer(
        zones.tree.geometries[near], -2 * zones.margin - sliver_width(problem), quad_segs=1
    )
    return np.asarray(
        shapely.get_coordinates(shapely.shortest_line(cores[~shapely.is_empty(cores)], point))[::2]
    )


def _nearest_in_cells(problem: Problem, cells: _Cells, site: Floats) -> Floats:
    """The nearest point of each cheaper cell round a site, a little way inside it."""
    position = grid_positions(problem, cells.grid, site[None])[0]
    column, row = map(int, position)
    window = Window(-NEAR_CELLS, -NEAR_CELLS, NEAR_CELLS + 1, NEAR_CELLS + 1).moved(column, row)
    window = window.common(cells.grid.window)
    own = cells.anywhere.in_boxes(position[None] - 1e-3, position[None] + 1e-3)[0]
    corners = np.argwhere(cells.prices[window.slices] < own)[:, ::-1] + (window.left, window.top)
    low, high = grid_boxes(problem, cells.grid, site[None], np.array([2 * CELL_MARGIN / metres_in(problem)]))
    inset = np.minimum((high - low) / 2, 0.5)
    return map_points(problem, cells.grid, np.clip(position, corners + inset, corners + 1 - inset))


def _cheapest_cells(problem: Problem, cells: _Cells, most: int) -> Floats:
    """The centre of the cheapest cell in each block, of some more blocks than so many."""
    sizes = [np.count_nonzero(~np.isnan(level)) for level in cells.least.levels]
    top = next((level for level, size in enumerate(sizes) if size <= 4 * most), len(sizes) - 1)
    blocks = np.argwhere(~np.isnan(cells.least.levels[top]))
    for values in cells.least.levels[:top][::-1]:
        quarters = np.minimum(
            2 * blocks[:, None] + [[0, 0], [0, 1], [1, 0], [1, 1]], np.array(values.shape) - 1
        )
        blocks = quarters[
            np.arange(len(blocks)), np.nanargmin(values[quarters[..., 0], quarters[..., 1]], axis=1)
        ]
    return map_points(problem, cells.grid, blocks[:, ::-1].astype(np.float64) + 0.5)


def _rasters(problem: Problem, costs: SiteCosts) -> list[_Cells]:
    """Layers on one grid are added up first. Apart, each would take the cheap side of an edge they share."""
    grids = dict.fromkeys(layer.grid for layer in costs.cells)
    return [_cells(problem, [layer for layer in costs.cells if layer.grid == grid]) for grid in grids]


def _cells(problem: Problem, layers: list[PricedCells]) -> _Cells:
    def build() -> _Cells:
        own = layers[0].grid
        grid = own.part(Window(-1, -1, own.columns + 1, own.rows + 1))
        everywhere = np.zeros(grid.window.shape)
        for layer in layers:
            everywhere[1:-1, 1:-1] += np.nan_to_num(layer.prices)
        region = proof_region(problem)
        core = offset(region, -sliver_width(problem) / 2, 2.0)
        land = area_in(grid, problem, region if core.is_empty else core)
        is_allowed = covered(land, everywhere.shape, touched=True)
        if not shapely.box(*grid.window).covers(land):  # the border stands for all that is beyond
            is_allowed[[0, -1]] = is_allowed[:, [0, -1]] = True
        prices = np.where(is_allowed, everywhere, np.nan)
        least, greatest = pyramid_of(prices, np.fmin), pyramid_of(prices, np.fmax)
        return _Cells(grid, prices, least, greatest, pyramid_of(everywhere, np.fmax))

    return memoize(("priced cells", problem.land_digest, *(layer.digest for layer in layers)), build)
