"""The way in for every layer with a place on the map: check its parts, read it, and label it."""

from dataclasses import replace

from frontier.model.layers import Areas, Points, Shapes
from frontier.reading.areas import vector_areas
from frontier.reading.choices import GUESS, Choices, Role, check_parts
from frontier.reading.points import vector_points
from frontier.reading.rasters import is_raster, raster_points, raster_shapes
from frontier.reading.shapes import vector_shapes
from frontier.reading.source import Source


def read_points(
    source: Source, choices: Choices = GUESS, *, weighted: bool = True, role: Role | None = None
) -> Points:
    """Read points in the file's own coordinates, with notices on every guess and every row left out.

    Only communities have weights. With no `role`, the points are those if `weighted`, and else protected.
    """
    role = role or ("communities" if weighted else "protect")
    check_parts(source.name, choices, role)
    points = (raster_points if is_raster(source) else vector_points)(source, choices, role)
    return replace(points, label=choices.label) if choices.label else points


def read_shapes(source: Source, choices: Choices = GUESS, *, role: Role = "away") -> Shapes:
    """Read a shape for each row, in the file's own coordinates. A table's coordinates give points."""
    check_parts(source.name, choices, role)
    shapes = (raster_shapes if is_raster(source) else vector_shapes)(source, choices, role)
    return replace(shapes, label=choices.label) if choices.label else shapes


def read_areas(source: Source, choices: Choices = GUESS, *, role: Role = "exclude") -> Areas:
    """Read polygons in the file's own coordinates. A raster for a rule is read when the problem is made."""
    check_parts(source.name, choices, role)
    areas = (raster_shapes if is_raster(source) else vector_areas)(source, choices, role)
    return replace(areas, label=choices.label) if choices.label else areas
