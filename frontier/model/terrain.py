"""The ground's height and slope."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from frontier.model import wording
from frontier.model.rasters import Grid, Values

SLOPE_THEME = "slope"  # of the layers of land that is too steep, or whose slope is not known


@dataclass(frozen=True, eq=False)
class Terrain:
    """`heights` in metres and `slopes` as rise over run, for the cells of `grid`. NaN is unknown.

    No part of a site lies on a cell steeper than `max_slope`.
    """

    grid: Grid
    heights: Values = field(repr=False)
    slopes: Values = field(repr=False)
    max_slope: float

    @cached_property
    def digest(self) -> str:
        """Identifies the heights and the limit."""
        digest = hashlib.sha256(repr((self.grid, self.max_slope)).encode())
        digest.update(np.ascontiguousarray(self.heights).data)
        return digest.hexdigest()


def as_slope(ratio: float) -> str:
    """Such as "15%"."""
    return f"{wording.about(100 * ratio, 3)}%"
