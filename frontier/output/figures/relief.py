"""Shaded relief: the shadows that hills cast on themselves, lit from the north-west."""

import math
from typing import Any

import numpy as np

from frontier.land.terrain import map_heights
from frontier.model.problem import Problem
from frontier.model.units import METRES
from frontier.output.figures.layers import encoded

MOST_PIXELS = 600_000
SUN = np.array([-0.5, 0.5, math.sqrt(0.5)])  # east, north and up: 45 degrees above the horizon
USUAL_SLOPE, MOST_STRETCH = 0.4, 5.0  # heights are stretched until gentle hills have about this slope
DARKEST, LEVEL_SHADE = 0.42, 0.05  # opacities. Level ground has a little, so that sunlit slopes show.


def relief_of(problem: Problem) -> dict[str, Any] | None:
    """The opacity of black for each pixel of the study area's box, by rows from the north."""
    if problem.terrain is None or problem.units is None:
        return None
    west, south, east, north = problem.outline.projected[0].bounds
    step = math.sqrt((east - west) * (north - south) / MOST_PIXELS)
    width, height = (max(2, math.ceil(side / step)) for side in (east - west, north - south))
    x, y = np.meshgrid(west + step * (np.arange(width) + 0.5), north - step * (np.arange(height) + 0.5))
    heights = map_heights(problem, np.column_stack([x.ravel(), y.ravel()])).reshape(height, width)
    southward, eastward = np.gradient(heights, step * METRES[problem.units])
    slopes = np.hypot(southward, eastward)
    if np.isnan(slopes).all():
        return None
    stretch = np.clip(USUAL_SLOPE / (np.nanpercentile(slopes, 90) or 1.0), 1.0, MOST_STRETCH)
    light = (SUN[2] + stretch * (SUN[1] * southward - SUN[0] * eastward)) / np.hypot(1.0, stretch * slopes)
    shades = np.nan_to_num(LEVEL_SHADE + DARKEST * (1 - light / SUN[2])).clip(0.0, DARKEST)
    return {
        "bounds": [west, north - height * step, west + width * step, north],
        "width": width,
        "height": height,
        "shades": encoded(255 * shades, "u1"),
    }
