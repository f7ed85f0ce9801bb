"""From the flat map to the positions of a raster's grid, quickly enough for a search."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.polynomial.polynomial import polyvander2d
from shapely import Geometry

from frontier.earth.grids import lonlat_of, positions_of, side_limits
from frontier.earth.shapes import area_of, polygons_in
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.rasters import Grid, Window
from frontier.model.units import METRES

DEGREE, NODES = 3, 12
ROOM = 1.5  # the fit covers the map's disc so many times over
TOLERANCE = 0.001  # metres
EDGES_ACROSS = 400
POINTS_AT_ONCE = 4_000  # whose terms fit in a processor's cache


@dataclass(frozen=True, eq=False)
class _Fit:
    """A bicubic polynomial for the square of a `half` side round the map's centre, if one is true enough.

    A unit of the map spans no more columns and rows than `stretch`.
    """

    half: float
    coefficients: Floats | None
    stretch: Floats


def grid_positions(problem: Problem, grid: Grid, projected: Floats) -> Floats:
    """Where points of the flat map fall in a grid, to a millimetre."""
    fit = _fit(problem, grid)
    if fit.coefficients is None or np.abs(projected).max(initial=0.0) > fit.half:
        return _exact(problem, grid, projected)
    blocks = np.array_split(projected / fit.half, len(projected) // POINTS_AT_ONCE + 1)
    return np.vstack([_terms(block) @ fit.coefficients for block in blocks])


def grid_boxes(problem: Problem, grid: Grid, centres: Floats, radii: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest positions of discs on the flat map."""
    positions = grid_positions(problem, grid, centres)
    room = (radii + TOLERANCE / metres_in(problem))[:, None] * _fit(problem, grid).stretch
    return positions - room, positions + room


def map_points(problem: Problem, grid: Grid, positions: Floats) -> Floats:
    """The reverse of `grid_positions`."""
    return problem.project(lonlat_of(grid, positions))


def area_in(grid: Grid, problem: Problem, area: Geometry) -> Geometry:
    """An area of the flat map in the positions of a grid. Empty if its system has no place for it."""
    assert problem.projection is not None
    step = 2 * problem.projection.radius / metres_in(problem) / EDGES_ACROSS
    rings, owners = shapely.get_rings(polygons_in(area), return_index=True)
    if len(rings) == 0:
        return shapely.Polygon()
    fine = shapely.multipolygons(shapely.polygons(shapely.segmentize(rings, step), indices=owners))
    placed = shapely.transform(fine, lambda xy: _exact(problem, grid, xy))
    if not np.isfinite(shapely.get_coordinates(placed)).all():
        return shapely.Polygon()
    return placed if placed.is_valid else area_of(shapely.make_valid(placed, method="structure"))


def metres_in(problem: Problem) -> float:
    """The metres in the unit of a study on the earth."""
    return METRES[str(problem.units)]


def _exact(problem: Problem, grid: Grid, projected: Floats) -> Floats:
    """Longitudes are taken on the same turn as the map's centre, so that a study is never torn apart."""
    centre = np.floor(positions_of(grid, problem.unproject(np.zeros((1, 2))))[0])
    columns, rows = map(int, np.nan_to_num(centre, posinf=0, neginf=0))
    around = grid.part(Window(columns, rows, columns + 1, rows + 1))
    return positions_of(around, problem.unproject(projected)) + np.array([columns, rows], np.float64)


def _fit(problem: Problem, grid: Grid) -> _Fit:
    def build() -> _Fit:
        assert problem.projection is not None
        half, least = ROOM * problem.projection.radius / metres_in(problem), side_limits(grid, grid.window)[0]
        nodes = np.stack(np.meshgrid(*[np.linspace(-1, 1, NODES)] * 2), axis=-1).reshape(-1, 2)
        positions, stretch = _exact(problem, grid, nodes * half), metres_in(problem) / problem.shrink / least
        if not np.isfinite(positions).all():
            return _Fit(half, None, stretch)
        coefficients = np.linalg.lstsq(_terms(nodes), positions)[0].astype(np.float64)
        error = np.abs(_terms(nodes) @ coefficients - positions) * least
        return _Fit(half, coefficients if error.max() < TOLERANCE / 2 else None, stretch)

    return memoize(("grid fit", problem.projection, grid), build)


def _terms(points: Floats) -> Floats:
    return np.asarray(polyvander2d(points[:, 0], points[:, 1], [DEGREE, DEGREE]), dtype=np.float64)
