"""Checks on a layer's shapes, and the points that stand for them."""

import numpy as np
import shapely

from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.limits import MAX_MAGNITUDE
from frontier.reading.sheet import Sheet


def check_finite(sheet: Sheet) -> None:
    xy, owners = shapely.get_coordinates(sheet.shapes, return_index=True)
    faulty = np.zeros(len(sheet.cells), dtype=bool)
    faulty[owners[~(np.abs(xy) <= MAX_MAGNITUDE).all(axis=1)]] = True
    sheet.refuse(faulty, None, "a coordinate is not a finite number")


def points_of(shapes: Geometries) -> tuple[Floats, Ints]:
    """Every point, and one point inside each polygon or on each line, with the row that it came from."""
    points = shapes.copy()
    extended = shapely.get_dimensions(shapes) > 0
    points[extended] = shapely.point_on_surface(shapely.make_valid(shapes[extended]))
    xy, owners = shapely.get_coordinates(points, return_index=True)
    return xy, owners
