"""From layers with prices to a problem's site costs."""

import math
from dataclasses import replace

import numpy as np
import shapely

from frontier.assembly.inputs import Inputs
from frontier.assembly.projector import LEAST_MARGIN
from frontier.assembly.windows import cutting_of, misses
from frontier.earth.cells import passing
from frontier.earth.masks import covered
from frontier.earth.reprojection import reprojected
from frontier.earth.shapes import single_parts
from frontier.earth.systems import layer_system
from frontier.land.grid_positions import metres_in
from frontier.land.region import study_diagonal
from frontier.land.site_costs import shapes_under
from frontier.model import wording
from frontier.model.arrays import Floats, frozen
from frontier.model.errors import InputError
from frontier.model.layers import Cell, Shapes
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.problem import Problem
from frontier.model.rasters import VALUE, Raster
from frontier.model.site_costs import PricedCells, PricedShapes, SiteCosts
from frontier.model.steps import step

ON_POINT = 1.0  # metres, as two files seldom round a place alike
ON_PLANE_POINT = 1e-6  # the same as a share of the study area's size, where there are no metres
VOID_CODES = (-9999, -32768, -99999)
STEP = 100.0  # metres; edges this short bend by under a millimetre


def with_site_costs(problem: Problem, inputs: Inputs) -> Problem:
    """The problem whose sites have costs of their own."""
    if not inputs.site_cost:
        return problem
    step("Placing the prices on the map")
    shapes, cells, notices, warnings = [], [], [], []
    for layer, price in inputs.site_cost:
        if isinstance(layer, Raster):
            priced_cells, doubts = _priced_cells(problem, layer, price)
            cells.append(priced_cells)
        else:
            crs, assumed = layer_system(layer, layer.label, inputs.communities)
            shapes.append(_priced_shapes(problem, layer, crs, _prices(layer, price)))
            doubts = _doubts(problem, shapes[-1])
            notices += assumed
        warnings += doubts
    return replace(
        problem,
        site_costs=SiteCosts(tuple(shapes), tuple(cells)),
        notices=(*problem.notices, *notices),
        warnings=(*problem.warnings, *warnings),
    )


def _prices(layer: Shapes, price: float | str) -> Floats:
    """The price of each of a layer's shapes."""
    if not isinstance(price, str):
        return np.full(len(layer.shapes), price)
    alike = [title for title in layer.columns if title.strip().casefold() == price.strip().casefold()]
    if price not in layer.columns and len(alike) != 1:
        others = f"only {wording.named(layer.columns, 25)}" if layer.columns else "nor any other"
        raise InputError(f"{layer.label} has no column of prices {wording.quoted(price)}, {others}.")
    title = price if price in layer.columns else alike[0]
    prices = np.array([_number(cell) for cell in layer.columns[title]])
    if (unusable := ~(np.abs(prices) <= MAX_MAGNITUDE)).any():
        row = int(np.argmax(unusable))
        cell = layer.columns[title][row]
        name = f" ({layer.names[row]})" if layer.names and layer.names[row] else ""
        fault = "the price is empty or infinite" if cell is None else f"{wording.quoted(cell)} is no price"
        raise InputError(f"{layer.label}, row {row + 1}{name}, column {wording.quoted(title)}: {fault}.")
    return prices


def _number(cell: Cell) -> float:
    try:
        return math.nan if cell is None or isinstance(cell, bool) else float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _priced_shapes(problem: Problem, layer: Shapes, crs: str | None, prices: Floats) -> PricedShapes:
    parts, rows = single_parts(layer.shapes)
    if (is_line := shapely.get_dimensions(parts) == 1).any():
        raise InputError(
            f"A site's centre lies in a polygon or on a point, but {layer.label} holds lines, "
            f"such as {layer.name(int(rows[is_line][0]))}: filter them out, or buffer them in a GIS."
        )
    if not (np.abs(shapely.get_coordinates(parts)) <= MAX_MAGNITUDE).all():
        raise InputError(f"A coordinate in {layer.label} is missing or infinite.")
    projection, is_point = problem.projection, shapely.get_dimensions(parts) == 0
    reach = 1.01 * projection.radius if projection else 0.0
    placed = reprojected(Shapes(tuple(parts), crs, layer.label), crs, projection, reach, step=STEP)
    assert placed.rows is not None
    tolerance = ON_POINT / metres_in(problem) if projection else ON_PLANE_POINT * study_diagonal(problem)
    projected, are_points = placed.parts.copy(), is_point[placed.rows]
    projected[are_points] = shapely.buffer(projected[are_points], tolerance, quad_segs=8)
    is_area = shapely.get_dimensions(projected) == 2
    near, owners = np.unique(placed.rows[is_area], return_inverse=True)
    shapes = parts[near]
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    margin = placed.bend + LEAST_MARGIN / metres_in(problem) if projection else 0.0
    return PricedShapes(
        label=layer.label,
        crs=crs,
        shapes=shapes,
        prices=frozen(prices[rows[near]]),
        projected=projected[is_area],
        rows=owners,
        margin=max(margin, 0.01 * tolerance * bool(is_point.any())),  # a disc's chords lie inside it
        tolerance=tolerance,
    )


def _doubts(problem: Problem, layer: PricedShapes) -> list[str]:
    """A warning if a layer's prices can hardly be meant to count as they do."""
    if not shapely.intersects(problem.outline.projected[0], layer.projected).any():
        return [f"No part of {layer.label} lies in the study area, so its prices change nothing."]
    if (shapely.get_dimensions(layer.shapes) == 2).any():
        return []
    candidates = problem.candidates
    if candidates is None or candidates.parcels is not None:
        return [
            f"{layer.label} holds points, so its prices count only for a site whose centre is right on one."
        ]
    if len(shapes_under(problem, layer, candidates.places.lonlat)[0]) == 0:
        return [f"No candidate lies on a point of {layer.label}, so its prices change nothing."]
    return []


def _priced_cells(problem: Problem, raster: Raster, price: float | str) -> tuple[PricedCells, list[str]]:
    if isinstance(price, str) and price.strip().casefold() != VALUE:
        raise InputError(
            f"{raster.label} is a raster, so its price is a number or {VALUE}, not {wording.quoted(price)} "
            "(--site-cost)."
        )
    cutting = cutting_of(raster, problem, 0.0)
    values, inside = cutting.values, covered(cutting.area, cutting.values.shape, touched=True)
    known = ~np.isnan(values)
    if not (known & inside).any():
        raise misses(raster, problem)
    chosen = known if isinstance(price, str) and not raster.filters else passing(raster, values)
    prices = np.where(
        chosen, values if isinstance(price, str) else np.float64(price), np.where(known, 0, values)
    )
    if (np.abs(prices) > MAX_MAGNITUDE).any() or (
        isinstance(price, str) and np.isin(prices, VOID_CODES).any()
    ):
        row, column = np.argwhere((np.abs(prices) > MAX_MAGNITUDE) | np.isin(prices, VOID_CODES))[0]
        raise InputError(
            f"{raster.label} has the price {prices[row, column]:.7g}, which looks like a code for no data: "
            f"leave those cells out with a filter, as in ::{VALUE}>=0."
        )
    doubts = []
    if not (chosen & inside).any():
        doubts.append(f"No cell in the study area is chosen in {raster.label}, so its prices change nothing.")
    elif isinstance(price, str) and (
        (inside & ~known).any() or not shapely.box(*cutting.grid.window).covers(cutting.area)
    ):
        doubts.append(f"{raster.label} has no data for some of the study area, and adds no cost there.")
    return PricedCells(label=raster.label, grid=cutting.grid, prices=prices), doubts
