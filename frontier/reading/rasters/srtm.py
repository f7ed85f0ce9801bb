"""SRTM's .hgt: one degree square of big-endian 16-bit heights, placed by the file's name alone."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.rasters import Grid, Tile, Values
from frontier.reading.source import Source

_CORNER = re.compile(r"(?<![a-z])([NS])(\d\d)_?([EW])(\d{3})(?!\d)", re.IGNORECASE)
_SHAPES = {
    2 * rows * columns: (rows, columns) for rows, columns in ((1201, 1201), (3601, 3601), (3601, 1801))
}
_VOID = -32768


@dataclass(frozen=True, eq=False)
class _Heights:
    numbers: NDArray[np.int16] = field(repr=False)

    def __getitem__(self, window: tuple[slice, slice], /) -> Values:
        numbers = self.numbers[window]
        return np.where(numbers == _VOID, np.float32("nan"), numbers.astype(np.float32))


def srtm_tile(source: Source, label: str) -> Tile:
    """The tile. Its outermost cells have their centres on whole degrees, and its neighbours repeat them."""
    corner = _CORNER.search(source.name)
    if corner is None or int(corner[2]) > 90 or int(corner[4]) > 180:
        raise InputError(f"{label} is placed by its name alone, so it needs its own, such as N42E001.hgt.")
    if len(source.data) not in _SHAPES:
        raise InputError(
            f"{label} is damaged or incomplete: an SRTM tile has 1,201 or 3,601 rows of heights, and its "
            f"{len(source.data):,} bytes fit neither."
        )
    rows, columns = _SHAPES[len(source.data)]
    south = int(corner[2]) * (1 if corner[1] in "Nn" else -1)
    west = int(corner[4]) * (1 if corner[3] in "Ee" else -1)
    across, down = 1 / (columns - 1), 1 / (rows - 1)
    grid = Grid((across, 0.0, west - across / 2, 0.0, -down, south + 1 + down / 2), rows, columns, DEGREES)
    return Tile(grid, _Heights(np.frombuffer(source.data, ">i2").reshape(rows, columns)))
