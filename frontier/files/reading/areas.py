"""Boundaries and excluded land from a GIS file."""

import numpy as np

from frontier.files.reading.choices import Choices
from frontier.files.reading.formats import choose_sheet
from frontier.files.reading.shapes import check_finite, has_polygons, polygons_of
from frontier.files.reading.source import Source
from frontier.files.reading.systems import layer_system
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.wording import counted


def read_areas(source: Source, *, crs: str | None = None, sheet: str | None = None) -> Areas:
    """Read polygons in the file's own coordinates. `crs` applies only to a file that names no system."""
    table = choose_sheet(
        source, Choices(sheet=sheet), lambda t: t.shapes is not None and has_polygons(t.shapes)
    ).table
    if table.shapes is None:
        raise InputError(f"{table.label} is a table, but polygons need GeoJSON, a GeoPackage or a shapefile.")
    check_finite(table)
    polygons = [polygons_of(shape) for shape in table.shapes]
    if not any(polygons):
        raise InputError(f"{table.label} has no polygons, and points or lines enclose no land.")
    system, notices = layer_system(table, crs)
    others = np.array([not found for found in polygons])
    if others.any():
        count = counted(int(others.sum()), "feature")
        notices.append(f"{table.label}: left out {count} with no polygon ({table.rows(others)}).")
    shapes = tuple(polygon for found in polygons for polygon in found)
    return Areas(shapes, system, source.name, (*table.notices, *notices))
