"""Heights and slopes at sites and on the flat map, and sites where a raster has no data."""

import numpy as np

from frontier.earth.grids import interpolated, positions_of, values_at
from frontier.earth.pyramids import Pyramid, pyramid_of
from frontier.earth.terrain import heights_at, largest_under, steepest_under
from frontier.land.grid_positions import grid_boxes, grid_positions, metres_in
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rasters import Cells
from frontier.model.terrain import Terrain


def site_terrain(problem: Problem, lonlat: Floats) -> tuple[Floats, Floats]:
    """Each site's height in metres, and the steepest slope under it in per cent. NaN where not known."""
    terrain: Terrain | None = problem.terrain
    if terrain is None:
        return np.full(len(lonlat), np.nan), np.full(len(lonlat), np.nan)
    radius = problem.site_radius * metres_in(problem)
    return heights_at(terrain, lonlat), 100 * steepest_under(terrain, lonlat, radius)


def map_heights(problem: Problem, projected: Floats) -> Floats:
    """The height in metres at points of the flat map, or NaN. It is continuous but at the edge of a void."""
    terrain = _terrain(problem)
    return interpolated(terrain.heights, grid_positions(problem, terrain.grid, projected))


def height_range(problem: Problem, centres: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """Bounds on the known `map_heights` in discs, which close in as a disc shrinks. NaN if none is known."""
    terrain = _terrain(problem)
    low, high = grid_boxes(problem, terrain.grid, centres, radii)
    least, greatest, whole = (each.in_boxes(low - 0.5, high + 0.5) for each in _pyramids(terrain))
    middle = interpolated(terrain.heights, (low + high) / 2)
    change = (greatest - whole) * (high - low).sum(axis=1) / 2  # NaN near a void, where heights may leap
    return np.fmax(least, middle - change), np.fmin(greatest, middle + change)


def raster_warnings(problem: Problem, lonlat: Floats) -> list[str]:
    """A sentence for each raster of a rule or of prices that has no data where some of these sites lie."""
    found = []
    for layer in (rule.layer for rule in problem.rules):
        if isinstance(layer, Cells):
            radius = problem.site_radius * metres_in(problem)
            unknown = largest_under(layer.grid, layer.unknown, lonlat, radius) != 0
            found.append((unknown, f"{layer.label} has no data, so its rule could not be checked there"))
    for cells in problem.site_costs.cells if problem.site_costs else ():
        unknown = np.isnan(values_at(cells.prices, positions_of(cells.grid, lonlat)))
        found.append((unknown, f"{cells.label} has no data, so it adds nothing to the cost there"))
    sentences = [
        f"{_sites_lie(np.flatnonzero(sites).tolist())} where {text}." for sites, text in found if sites.any()
    ]
    return list(dict.fromkeys(sentences))


def _sites_lie(sites: list[int]) -> str:
    numbers = wording.listed([site + 1 for site in sites])
    return f"Site {numbers} lies" if len(sites) == 1 else f"Sites {numbers} lie"


def _terrain(problem: Problem) -> Terrain:
    terrain: Terrain | None = problem.terrain
    assert terrain is not None
    return terrain


def _pyramids(terrain: Terrain) -> tuple[Pyramid, ...]:
    """The least and the greatest known height, and the least if all are known."""
    kinds = (np.fmin, np.fmax, np.minimum)
    return memoize(
        ("heights", terrain.digest), lambda: tuple(pyramid_of(terrain.heights, kind) for kind in kinds)
    )
