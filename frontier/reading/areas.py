"""Boundaries and excluded land: polygons, and lines that close on themselves."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import GeometryType

from frontier.earth.shapes import single_parts
from frontier.model.arrays import Bools, Geometries
from frontier.model.errors import InputError
from frontier.model.layers import Areas
from frontier.model.wording import counted
from frontier.reading.choices import Choices, Role
from frontier.reading.geometry import check_finite
from frontier.reading.opening import open_layer, speaking_of
from frontier.reading.shapes import shapes_in
from frontier.reading.sheet import Sheet
from frontier.reading.source import Source

_POLYGONS = (GeometryType.POLYGON, GeometryType.MULTIPOLYGON)
_DISTANCE_ADVICE = "; to keep sites at a distance from them, make them a rule to stay away (--away)"


def vector_areas(source: Source, choices: Choices, role: Role) -> Areas:
    """The polygons of a GIS layer, an extract or a table."""
    with speaking_of(role):
        opened = open_layer(source, choices, role)
        return shapes_in(replace(opened, sheet=_enclosing(opened.sheet, role)), choices, role, Areas)


def _enclosing(sheet: Sheet, role: Role) -> Sheet:
    """The rows that enclose land, each with that land as its shape."""
    advice = _DISTANCE_ADVICE if role == "exclude" else ""
    if sheet.shapes is None:
        raise InputError(
            f"{sheet.label} is a table with no column of polygons (WKT), so it encloses no land{advice}."
        )
    check_finite(sheet)
    areas = _polygons(sheet.shapes)
    others = shapely.is_missing(areas)
    if (shapely.get_dimensions(sheet.shapes[others]) == 1).any():
        rings, used = _enclosed(_only(sheet.shapes, others))
        if used.any():
            count = counted(int(used.sum()), "line")
            sheet = sheet.noted(f"{sheet.label}: took the land inside the closed outline of {count}.")
            areas, others = np.where(used, rings, areas), others & ~used
    if others.all() and (len(others) or sheet.theme is None):
        raise InputError(f"{sheet.label} has no polygons, and points or open lines enclose no land{advice}.")
    if others.any():
        count = counted(int(others.sum()), sheet.row_word)
        sheet = sheet.noted(
            f"{sheet.label}: left out {count} with no polygon ({sheet.rows(others)}){advice}."
        )
    return replace(sheet, shapes=areas).subset(~shapely.is_missing(areas))


def _only(shapes: Geometries, keep: Bools) -> Geometries:
    kept = shapes.copy()
    kept[~keep] = None
    return kept


def _polygons(shapes: Geometries) -> Geometries:
    """Each shape's polygons, or None."""
    kinds = shapely.get_type_id(shapes)
    areas = _only(shapes, np.isin(kinds, _POLYGONS) & ~shapely.is_empty(shapes))
    for row in np.flatnonzero(kinds == GeometryType.GEOMETRYCOLLECTION).tolist():
        parts, _ = single_parts(shapes[row : row + 1])
        polygons = parts[shapely.get_dimensions(parts) == 2]
        if len(polygons):
            areas[row] = polygons[0] if len(polygons) == 1 else shapely.multipolygons(polygons)
    return areas


def _enclosed(shapes: Geometries) -> tuple[Geometries, Bools]:
    """The land that each row's lines enclose, and the rows that were used.

    Pieces of one outline may lie in several rows, and the first of those gets the land. Where any line stays
    open, the layer is one of roads or rivers, whose loops are no areas.
    """
    parts, owners = single_parts(shapes)
    is_line = shapely.get_dimensions(parts) == 1
    lines, owners = parts[is_line], owners[is_line]
    areas, used = np.full(len(shapes), None, dtype=object), np.zeros(len(shapes), dtype=bool)
    in_pieces = np.isin(owners, owners[~shapely.is_closed(lines)])
    if not _all_ends_meet(lines[in_pieces]):
        return areas, used
    groups = np.where(in_pieces, owners[np.argmax(in_pieces)], owners) if len(owners) else owners
    order = np.argsort(groups, kind="stable")
    rows, members = np.unique(groups[order], return_inverse=True)
    outlines = shapely.multilinestrings(lines[order], indices=members)
    areas[rows] = _polygons(shapely.build_area(shapely.node(outlines)))
    used[owners] = ~shapely.is_missing(areas[groups])
    return areas, used


def _all_ends_meet(lines: Geometries) -> bool:
    """Whether the pieces join up in rings, with no loose end and no fork."""
    ends = shapely.get_coordinates([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    _, meetings = np.unique(ends, axis=0, return_counts=True)
    return bool((meetings % 2 == 0).all())
