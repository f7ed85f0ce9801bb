"""Rasters become polygons, cell for cell, as far as the study area needs them."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from frontier.assembly.inputs import Inputs
from frontier.assembly.overlay import overlaid_problem
from frontier.assembly.terrain import slope_layers, terrain_of
from frontier.assembly.windows import cutting_of, misses, outlined, setback_reach
from frontier.earth.cells import passing, told_by, values_found
from frontier.land.grid_positions import metres_in
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Shapes
from frontier.model.problem import Problem
from frontier.model.rasters import CELLS_THEME, Cells, Raster
from frontier.model.steps import step
from frontier.model.terrain import Terrain

USUAL_SLOPE = 0.15

Layer = TypeVar("Layer", Areas, Shapes)


def as_raster(value: Any, argument: str, crs: str | None = None) -> Raster:
    """The argument, if it is a raster."""
    if not isinstance(value, Raster):
        raise InputError(
            f"`{argument}` cannot be a {type(value).__name__}: it takes a raster file, which "
            "load_problem reads."
        )
    return value


def with_cells(inputs: Inputs) -> tuple[Inputs, Terrain | None]:
    """The inputs with polygons for each rule's raster and with the rules on slope, and the terrain."""
    rasters = [layer for layer in inputs.layers if isinstance(layer, Raster)]
    if not rasters:
        return inputs, None
    if inputs.communities.crs is None:
        raise InputError(
            f"The communities' x and y have no known system, so {rasters[0].label} cannot be laid over them: "
            "name their system (--crs)."
        )
    study = _study_area(inputs)
    metres, radius = metres_in(study), inputs.site_radius
    tracks = inputs.max_access + radius if inputs.roads else 0.0

    def cut(layer: Layer, distance: float | None, *, fence: float = radius, is_needed: bool = False) -> Layer:
        if not isinstance(layer, Raster):
            return layer
        step(f"Reading the cells of {layer.label}")
        reach = setback_reach(layer, study) if distance is None else (distance + radius) * metres
        return _cells(layer, study, reach, (fence + (distance or 0.0) * bool(fence)) * metres, is_needed)

    terrain, elevation = None, inputs.elevation
    steep: tuple[Areas, ...] = ()
    if elevation:
        limit = USUAL_SLOPE if inputs.max_slope is None else inputs.max_slope
        step("Working out the slope")
        terrain = terrain_of(elevation, study, max(radius, tracks) * metres, limit)
        steep = slope_layers(terrain, elevation, study, radius * metres)
    inputs = replace(
        inputs,
        exclude=(*(cut(layer, 0.0) for layer in inputs.exclude), *steep),
        away=tuple((cut(layer, distance), distance) for layer, distance in inputs.away),
        near=tuple((cut(layer, distance, is_needed=True), distance) for layer, distance in inputs.near),
        barrier=tuple(cut(layer, 2 * tracks, fence=0.0) for layer in inputs.barrier),
    )
    return inputs, terrain


def _study_area(inputs: Inputs) -> Problem:
    """The problem with no rule but its outline."""
    has_region = inputs.box is not None or bool(inputs.boundary)
    bare = replace(inputs, exclude=(), away=(), near=(), protect=(), existing=(), on_land=False)
    bare = replace(bare, barrier=(), site_cost=(), onward=())
    return overlaid_problem(replace(bare, candidates=None if has_region else inputs.candidates))


def _cells(raster: Raster, study: Problem, reach: float, radius: float, is_needed: bool) -> Cells:
    """The chosen cells within `reach` of the study area, for a rule that tests discs of a radius."""
    cutting = cutting_of(raster, study, reach)
    near, unknown = cutting.near(reach), np.isnan(cutting.values)
    if unknown[near].all():
        raise misses(raster, study)
    mask, told = passing(raster, cutting.values) & near, told_by(raster)
    if not mask.any():
        found = values_found(cutting.values[near])
        sentence = (
            f"No cell in or near the study area is chosen in {raster.label}, which holds {found} there."
        )
        if is_needed:
            raise InputError(sentence)
        told["warnings" if raster.filters else "notices"] += (sentence,)
    polygons = outlined(mask, cutting.grid, radius, raster.label)
    names = (raster.label,) * len(polygons)
    return Cells(tuple(polygons), names=names, theme=CELLS_THEME, grid=cutting.grid, unknown=unknown, **told)
