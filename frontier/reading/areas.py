"""Boundaries and excluded land from a GIS file."""

import numpy as np

from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.wording import counted
from frontier.reading.choices import Choices
from frontier.reading.crs import layer_system
from frontier.reading.formats import choose_sheet
from frontier.reading.shapes import check_finite, has_polygons, polygons_of
from frontier.reading.sheet import Table
from frontier.reading.source import Source

LAYER_MARK = "::"


def read_areas(source: Source, *, crs: str | None = None, sheet: str | None = None) -> Areas:
    """Read polygons in the file's own coordinates. `crs` applies only to a file that names no system."""
    chosen = choose_sheet(source, Choices(sheet=sheet), _has_areas)
    table = chosen.table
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
    label = f"{source.name}{LAYER_MARK}{chosen.name}" if len(chosen.names) > 1 else source.name
    told = (
        text.replace("(--sheet)", f"(name one as {source.name}{LAYER_MARK}LAYER)") for text in table.notices
    )
    return Areas(shapes, system, label, (*told, *notices))


def area_layers(source: Source) -> tuple[str, ...]:
    """The names of a file's layers."""
    return choose_sheet(source, Choices(), _has_areas).names


def _has_areas(table: Table) -> bool:
    return table.shapes is not None and has_polygons(table.shapes)
