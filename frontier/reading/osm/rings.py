"""The land that a relation's rings enclose."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats


def enclosed(rings: Geometry) -> Geometry:
    """What lies inside an odd number of rings. An edge that two rings share counts for both."""
    noded = shapely.union_all(rings)
    if np.isclose(noded.length, rings.length, rtol=1e-10, atol=0) or not rings.boundary.is_empty:
        return shapely.build_area(noded)
    faces = shapely.get_parts(shapely.polygonize([noded]))
    xy, line = shapely.get_coordinates(shapely.get_parts(rings), return_index=True)
    within = line[1:] == line[:-1]
    starts, ends = xy[:-1][within], xy[1:][within]
    points = shapely.get_coordinates(shapely.point_on_surface(faces))
    inside = np.array([_crossings(starts, ends, x, y) % 2 for x, y in points], bool)
    return shapely.union_all(faces[inside])


def _crossings(starts: Floats, ends: Floats, x: float, y: float) -> int:
    """How many segments a ray to the east meets."""
    spanning = (starts[:, 1] > y) != (ends[:, 1] > y)
    (x0, y0), (x1, y1) = starts[spanning].T, ends[spanning].T
    return int(np.count_nonzero(x0 + (y - y0) / (y1 - y0) * (x1 - x0) > x))
