"""Array types, and the read-only copies that keep the model immutable."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Geometries = NDArray[Any]  # of Shapely shapes


def frozen(values: ArrayLike, dtype: type = np.float64) -> NDArray[Any]:
    """A read-only, contiguous copy."""
    array: NDArray[Any] = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array
