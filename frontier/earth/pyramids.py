"""Range queries on a grid: the least or greatest value in boxes, from a pyramid of ever coarser blocks."""

from dataclasses import dataclass

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.rasters import Values

BLOCKS = 4  # a box is read at the finest level at which it spans no more blocks each way


@dataclass(frozen=True, eq=False)
class Pyramid:
    """Each level has `reduce`, such as `np.fmin`, over two by two blocks of the one before."""

    levels: tuple[Values, ...]
    reduce: np.ufunc

    def in_boxes(self, low: Floats, high: Floats) -> Floats:
        """`reduce` over the cells that boxes between these positions touch, and over some near them.

        Only those that are touched count for a box of a few cells. The grid's edge stands for what is beyond.
        """
        last = np.array(self.levels[0].shape[::-1]) - 1
        first, final = (np.clip(np.nan_to_num(each), 0, last).astype(np.int64) for each in (low, high))
        found = self.levels[0][first[:, 1], first[:, 0]].astype(np.float64)
        left = np.flatnonzero((first[:, 0] != final[:, 0]) | (first[:, 1] != final[:, 1]))
        for level, values in enumerate(self.levels):
            if len(left) == 0:
                break
            starts, ends = first[left] >> level, final[left] >> level
            fits = (ends - starts < BLOCKS).all(axis=1)
            blocks = np.minimum(starts[fits, :, None] + np.arange(BLOCKS), ends[fits, :, None])
            found[left[fits]] = self.reduce.reduce(
                values[blocks[:, 1, :, None], blocks[:, 0, None]], axis=(1, 2)
            )
            left = left[~fits]
        return found


def pyramid_of(values: Values, reduce: np.ufunc) -> Pyramid:
    """The pyramid whose base is these values."""
    levels = [values]
    while max(values.shape) > BLOCKS:
        for axis in (0, 1):
            values = reduce.reduceat(values, np.arange(0, values.shape[axis], 2), axis=axis)
        levels.append(values)
    return Pyramid(tuple(levels), reduce)
