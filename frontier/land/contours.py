"""Areas traced on a grid of values."""

import contourpy
import numpy as np
import shapely
from shapely import Geometry

from frontier.earth.shapes import merged
from frontier.model.arrays import Floats


def area_between(x: Floats, y: Floats, values: Floats, low: float, high: float) -> Geometry:
    """Where the values, a row for each y, lie between two levels."""
    contours = contourpy.contour_generator(x, y, values, fill_type="OuterOffset")
    outlines, offsets = contours.filled(low, high)[:2]
    rings = (
        np.split(np.asarray(xy), np.asarray(cuts)[1:-1]) for xy, cuts in zip(outlines, offsets, strict=True)
    )
    return merged([shapely.Polygon(outer, holes) for outer, *holes in rings])
