"""The classes that a raster holds, for a planner to choose from."""

from collections import Counter

import numpy as np

from frontier.assembly.windows import needed_grid, study_area_in
from frontier.earth.cells import whole_grid
from frontier.earth.grids import cell_areas
from frontier.earth.masks import covered
from frontier.earth.mosaics import check_size, mosaic, strips
from frontier.model.problem import Problem
from frontier.model.rasters import Raster

MOST_CLASSES = 256


def raster_classes(raster: Raster, problem: Problem | None) -> list[tuple[float, float]] | None:
    """Each value with the square metres that it covers, in order of value. None if there are too many.

    They are those of the cells whose centre is in the problem's study area, or else of all cells.
    """
    grid, inside = whole_grid(raster), None
    if problem is not None and problem.projection is not None:
        grid = needed_grid(raster, grid, problem, 0.0)
        check_size(grid.window, raster.label)
        inside = covered(study_area_in(grid, problem), grid.window.shape, touched=False)
    check_size(grid.window, raster.label)
    areas: Counter[float] = Counter()
    for strip in strips(grid.window):
        values = mosaic(raster.tiles, grid.part(strip), raster.label)
        counts = ~np.isnan(values) if inside is None else ~np.isnan(values) & inside[strip.slices]
        rows = np.arange(strip.top, strip.bottom) + 0.5
        sizes = cell_areas(grid, np.column_stack([np.full(len(rows), grid.columns / 2), rows]))
        distinct, classes = np.unique(values[counts], return_inverse=True)
        if len(distinct) > MOST_CLASSES:
            return None
        sums = np.bincount(classes, np.broadcast_to(sizes[:, None], counts.shape)[counts])
        areas.update({float(str(value)): area for value, area in zip(distinct, sums, strict=True)})
    return (
        sorted((value, float(area)) for value, area in areas.items()) if len(areas) <= MOST_CLASSES else None
    )
