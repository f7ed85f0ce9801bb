"""Points and polygons out of a layer's shapes."""

import numpy as np
import shapely
from shapely import GeometryType

from frontier.model.arrays import Floats, Ints
from frontier.model.limits import MAX_MAGNITUDE
from frontier.reading.sheet import Shapes, Table

_POLYGONS = (GeometryType.POLYGON, GeometryType.MULTIPOLYGON)


def has_points(shapes: Shapes) -> bool:
    return bool((shapely.get_dimensions(shapes) == 0).any())


def has_polygons(shapes: Shapes) -> bool:
    return bool((shapely.get_dimensions(shapes) == 2).any())


def check_finite(table: Table) -> None:
    xy, owners = shapely.get_coordinates(table.shapes, return_index=True)
    faulty = np.zeros(len(table.cells), dtype=bool)
    faulty[owners[~(np.abs(xy) <= MAX_MAGNITUDE).all(axis=1)]] = True
    table.refuse(faulty, None, "a coordinate is not a finite number")


def points_of(shapes: Shapes) -> tuple[Floats, Ints]:
    """Every point, and one point inside each polygon or on each line, with the row that it came from."""
    points = shapes.copy()
    extended = shapely.get_dimensions(shapes) > 0
    points[extended] = shapely.point_on_surface(shapely.make_valid(shapes[extended]))
    xy, owners = shapely.get_coordinates(points, return_index=True)
    return xy, owners


def polygons_of(shape: shapely.Geometry | None) -> list[shapely.Geometry]:
    """The polygons and multipolygons in a shape, however deep in collections."""
    kind = shapely.get_type_id(shape)
    if kind == GeometryType.GEOMETRYCOLLECTION:
        return [polygon for part in shapely.get_parts(shape) for polygon in polygons_of(part)]
    return [shape] if kind in _POLYGONS and not shapely.is_empty(shape) else []
