"""Arcs become short straight edges, which cut a sliver off a curved area. That must not free any land."""

import numpy as np
import shapely

from frontier.earth.shapes import single_parts
from frontier.model.arrays import Floats, Geometries
from frontier.reading.choices import Role
from frontier.reading.sheet import Sheet

_ALLOWING = ("boundary", "near", "candidates")
_SAFETY = 1.1


def slivers(shapes: Geometries, step: float) -> Floats:
    """How far each polygon's edges can lie from arcs that were cut into steps of at most `step` degrees.

    Two edges of length L that turn by a small angle A lie within L A / 8 of their arc.
    """
    parts, owners = single_parts(shapes)
    rings, polygons = shapely.get_rings(parts, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    edges = np.diff(xy[:, 0] + 1j * xy[:, 1])
    turns = np.abs(np.angle(edges[1:] * edges[:-1].conj()))
    on_arc = (ring[2:] == ring[:-2]) & (turns <= _SAFETY * np.radians(step))
    depths = np.minimum(np.abs(edges[1:]), np.abs(edges[:-1])) * turns / 8
    found = np.zeros(len(shapes))
    np.maximum.at(found, owners[polygons[ring[2:][on_arc]]], depths[on_arc])
    return _SAFETY * found


def on_the_safe_side(sheet: Sheet, role: Role) -> Geometries | None:
    """The shapes, with curved ones grown by their sliver, or shrunk where they say where a site may be."""
    if sheet.shapes is None or sheet.slivers is None:
        return sheet.shapes
    shapes = sheet.shapes.copy()
    is_area = np.isin(
        shapely.get_type_id(shapes), (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    )
    curved = is_area & (sheet.slivers > 0)
    valid = shapely.make_valid(shapes[curved], method="structure", keep_collapsed=False)
    widths = sheet.slivers[curved] * (-1 if role in _ALLOWING else 1)
    shapes[curved] = shapely.buffer(valid, widths, join_style="mitre")
    return shapes
