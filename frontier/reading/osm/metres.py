"""Rough metres near one place, for widths and areas that are themselves estimates."""

import math

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Floats

DEGREE = 111_200.0  # metres of latitude
STEEPEST_LATITUDE = 89.0


def scale_at(shape: Geometry) -> Floats:
    """The metres in a degree of longitude and of latitude."""
    _, south, _, north = shape.bounds
    latitude = min(abs(south + north) / 2, STEEPEST_LATITUDE)
    return np.array([DEGREE * math.cos(math.radians(latitude)), DEGREE])


def widened(shape: Geometry, metres: float) -> Geometry:
    """A shape in degrees, with all that lies so near to it."""
    scale = scale_at(shape)
    wide = shapely.transform(shape, lambda xy: xy * scale).buffer(metres, quad_segs=4)
    return shapely.transform(wide, lambda xy: xy / scale)
