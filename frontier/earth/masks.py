"""From a mask of cells to polygons and back, and morphological closing. Coordinates are grid positions."""

from itertools import chain

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.arrays import Bools, Floats, Geometries


def traced(mask: Bools) -> Geometries:
    """The marked cells as valid polygons, cell for cell. Cells that share only a corner stay apart."""
    if not mask.any():
        return np.empty(0, dtype=object)
    from rasterio.features import shapes  # slow to import, and most studies have no raster

    blocks, corners, rings = [], [0], [0]
    for polygon, _ in shapes(mask.view(np.uint8), mask, connectivity=4):
        outlines = polygon["coordinates"]
        blocks.append(np.fromiter(chain.from_iterable(chain.from_iterable(outlines)), np.float64))
        corners.extend(map(len, outlines))
        rings.append(len(outlines))
    offsets = np.cumsum(corners), np.cumsum(rings)
    xy = np.concatenate(blocks).reshape(-1, 2)
    return np.asarray(shapely.from_ragged_array(shapely.GeometryType.POLYGON, xy, offsets))


def covered(area: Geometry, shape: tuple[int, int], *, touched: bool) -> Bools:
    """The cells whose centre lies in an area, or all that are `touched` by it."""
    from rasterio.features import rasterize

    return np.asarray(rasterize([area], shape, all_touched=touched, dtype="uint8").view(bool))


def corner_count(mask: Bools) -> int:
    """About how many vertices `traced` gives."""
    changes = np.diff(mask, axis=0, prepend=False, append=False)
    return int(np.count_nonzero(np.diff(changes, axis=1, prepend=False, append=False)))


def closed(mask: Bools, radius: float, least: Floats, most: Floats) -> Bools:
    """The mask with the cells that no disc can touch without touching a marked one.

    So the same discs, and all larger ones, fit between the marked cells as before. A column and a row
    count for between `least` and `most` of the radius's unit. Cells beyond the grid are not marked.
    """
    # No point in a cell is farther from another cell than their centres are apart.
    may_hold_centre = ~dilated(mask, radius / most)
    may_hold_centre[[0, -1]] = may_hold_centre[:, [0, -1]] = True  # stands for the centres beyond the grid
    neighbours = dilated(may_hold_centre, np.array([1.5, 1.5]))
    return mask | ~dilated(neighbours, radius / least)


def dilated(mask: Bools, axes: Floats) -> Bools:
    """The cells whose centre is inside an ellipse round that of a marked one, with half-axes in cells."""
    result, wide, width = np.zeros_like(mask), mask.copy(), 0
    for rows in range(min(int(np.ceil(axes[1])), len(mask)) - 1, -1, -1):
        wanted = min(int(np.ceil(axes[0] * np.sqrt(1 - (rows / axes[1]) ** 2))), mask.shape[1]) - 1
        for columns in range(width + 1, wanted + 1):
            wide[:, columns:] |= mask[:, :-columns]
            wide[:, :-columns] |= mask[:, columns:]
        width = wanted
        result[rows:] |= wide[: len(mask) - rows]
        result[: len(mask) - rows] |= wide[rows:]
    return result
