"""What a new site costs by where its centre lies."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from frontier.model.arrays import Floats, Geometries, Ints
from frontier.model.rasters import Grid, Values


@dataclass(frozen=True, eq=False, kw_only=True)
class PricedShapes:
    """Single polygons and points as they were read, in the system `crs`, each with one of the `prices`.

    A site is on a point within `tolerance` of it. `projected` are the same on the flat map, within `margin`,
    with a small disc for each point. `rows` tells whose price each of those has.
    """

    label: str
    crs: str | None
    shapes: Geometries = field(repr=False)
    prices: Floats = field(repr=False)
    projected: Geometries = field(repr=False)
    rows: Ints = field(repr=False)
    margin: float
    tolerance: float

    @cached_property
    def digest(self) -> str:
        """Identifies the shapes and their prices."""
        digest = hashlib.sha256(repr((self.crs, self.margin, self.tolerance)).encode())
        digest.update(b"".join(shapely.to_wkb(self.shapes)))
        digest.update(self.prices.tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False, kw_only=True)
class PricedCells:
    """The price in each cell of a grid. One with no data is NaN and costs nothing, like the land beyond."""

    label: str
    grid: Grid
    prices: Values = field(repr=False)

    @cached_property
    def digest(self) -> str:
        """Identifies the cells and their prices."""
        digest = hashlib.sha256(repr(self.grid).encode())
        digest.update(np.ascontiguousarray(self.prices).data)
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class SiteCosts:
    """Layers of prices, which add up. Within a layer, the largest of those at a site's centre counts."""

    shapes: tuple[PricedShapes, ...]
    cells: tuple[PricedCells, ...]

    @property
    def layers(self) -> tuple[PricedShapes | PricedCells, ...]:
        """Those of both kinds."""
        return (*self.shapes, *self.cells)

    @cached_property
    def digest(self) -> str:
        """Identifies all that decides a site's cost."""
        return hashlib.sha256(" ".join(layer.digest for layer in self.layers).encode()).hexdigest()
