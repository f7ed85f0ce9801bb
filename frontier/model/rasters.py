"""Grids of cells, and layers that are made of them."""

import operator
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from frontier.model.arrays import Bools, Floats
from frontier.model.layers import Areas

Values = NDArray[np.floating[Any]]  # a row of cells in each row; NaN is no data

MAX_RASTER_CELLS = 100_000_000  # in the window that a study reads
VALUE = "value"  # a raster's only column
CELLS_THEME = "cells"
ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}


class Window(NamedTuple):
    """The columns from `left` up to `right`, of the rows from `top` up to `bottom`."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def shape(self) -> tuple[int, int]:
        """Its rows and columns."""
        return max(self.bottom - self.top, 0), max(self.right - self.left, 0)

    @property
    def size(self) -> int:
        """Its number of cells."""
        return self.shape[0] * self.shape[1]

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its index in an array."""
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def common(self, other: "Window") -> "Window":
        """The cells that are in both."""
        left, top = max(self.left, other.left), max(self.top, other.top)
        return Window(left, top, min(self.right, other.right), min(self.bottom, other.bottom))

    def moved(self, columns: int, rows: int) -> "Window":
        """The window so much farther right and down."""
        return Window(self.left + columns, self.top + rows, self.right + columns, self.bottom + rows)


@dataclass(frozen=True)
class Grid:
    """Where cells lie in the system `crs`.

    A *position* is a column and a row, with fractions: the first cell reaches from (0, 0) to (1, 1).
    With `transform` (a, b, c, d, e, f), it lies at x = a column + b row + c and y = d column + e row + f.
    """

    transform: tuple[float, ...]
    rows: int
    columns: int
    crs: str

    @property
    def window(self) -> Window:
        """All of its cells."""
        return Window(0, 0, self.columns, self.rows)

    def xy(self, positions: Floats) -> Floats:
        """The coordinates of positions."""
        a, b, c, d, e, f = self.transform
        column, row = positions.T
        return np.column_stack([a * column + b * row + c, d * column + e * row + f])

    def positions(self, xy: Floats) -> Floats:
        """The reverse of `xy`."""
        a, b, c, d, e, f = self.transform
        x, y = xy[:, 0] - c, xy[:, 1] - f
        return np.column_stack([e * x - b * y, a * y - d * x]) / (a * e - b * d)

    def part(self, window: Window) -> "Grid":
        """The grid of a window, which may reach beyond this one."""
        a, b, _, d, e, _ = self.transform
        c, f = self.xy(np.array([[window.left, window.top]], dtype=float))[0].tolist()
        return replace(self, transform=(a, b, c, d, e, f), rows=window.shape[0], columns=window.shape[1])


class Band(Protocol):
    """An array, or a file that gives up one window at a time."""

    def __getitem__(self, window: tuple[slice, slice], /) -> Values: ...


@dataclass(frozen=True, eq=False)
class Tile:
    """One file's cells. Heights are in units of `metres`.

    A saved study holds only a part of a large file. `whole` is then the file's window in this grid.
    """

    grid: Grid
    band: Band = field(repr=False)
    metres: float = 1.0
    whole: Window | None = None


@dataclass(frozen=True)
class CellFilter:
    """A test of a cell's value, such as "=" and (12, 13). A cell with no data passes none."""

    sign: str
    numbers: tuple[float, ...]

    def passed(self, values: Values) -> Bools:
        """Which values pass. The numbers are rounded as the values were, so that 0.1 equals a stored 0.1."""
        with np.errstate(over="ignore"):
            numbers = np.array(self.numbers).astype(values.dtype)
        if self.sign in ORDERS:
            return np.asarray(ORDERS[self.sign](values, numbers[0]))
        listed = np.isin(values, numbers)
        return ~listed & ~np.isnan(values) if self.sign == "!=" else listed


@dataclass(frozen=True, eq=False)
class Raster(Areas):
    """The cells of `tiles` that pass all `filters`. It has no `shapes`: a problem reads those it needs."""

    _: KW_ONLY
    tiles: tuple[Tile, ...]
    filters: tuple[CellFilter, ...] = ()


@dataclass(frozen=True, eq=False)
class Cells(Areas):
    """The polygons that a raster's cells form near a study area.

    `unknown` marks the cells of `grid` that have no data. Nor has the land beyond the grid.
    """

    _: KW_ONLY
    grid: Grid
    unknown: Bools = field(repr=False)
