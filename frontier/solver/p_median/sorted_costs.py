"""Each community's locations by rising cost, from a radix sort. A key has a cost's bits above its column."""

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Floats, Ints
from frontier.solver.costs import CostMatrix

Keys = NDArray[np.uint64]

DIGITS = 512
LOW_DIGIT, HIGH_DIGIT = 45, 54  # where they begin in a key: the exponent, and ten bits more


def sort_costs(matrix: CostMatrix) -> Keys:
    """A row of keys for each community. Costs within 0.1% of each other may come in any order."""
    costs = matrix.by_community
    keys = np.empty(costs.shape, np.uint64)
    _sort(costs.view(np.uint32), keys, np.empty(len(matrix), np.uint64), np.empty((2, DIGITS), np.int64))
    return keys


def costs_at(keys: Keys, rank: int) -> Floats:
    """Each community's cost at this place in its row."""
    return (keys[:, rank] >> np.uint64(32)).astype(np.uint32).view(np.float32).astype(np.float64)


@inlined_kernel
def unpack(key: np.uint64) -> tuple[float, np.uint64]:
    """The cost and the column."""
    return np.float64(np.uint32(key >> np.uint64(32)).view(np.float32)), key & np.uint64(0xFFFFFFFF)


@kernel
def _sort(bits: NDArray[np.uint32], keys: Keys, spare: Keys, places: Ints) -> None:
    """A radix sort on two digits. Costs are not negative, so they order as their bits do."""
    for i in range(len(keys)):
        for digit in range(DIGITS):
            places[0, digit], places[1, digit] = 0, 0
        for j in range(len(spare)):
            key = np.uint64(bits[i, j]) << np.uint64(32) | np.uint64(j)
            keys[i, j] = key
            places[0, _digit(key, LOW_DIGIT)] += 1
            places[1, _digit(key, HIGH_DIGIT)] += 1
        low = high = 0
        for digit in range(DIGITS):
            places[0, digit], low = low, low + places[0, digit]
            places[1, digit], high = high, high + places[1, digit]
        for j in range(len(spare)):
            spare[_next_place(places, 0, _digit(keys[i, j], LOW_DIGIT))] = keys[i, j]
        for key in spare:
            keys[i, _next_place(places, 1, _digit(key, HIGH_DIGIT))] = key


@inlined_kernel
def _digit(key: np.uint64, start: int) -> np.uint64:
    return key >> np.uint64(start) & np.uint64(DIGITS - 1)


@inlined_kernel
def _next_place(places: Ints, row: int, digit: np.uint64) -> np.uint64:
    place = places[row, digit]
    places[row, digit] = place + 1
    return np.uint64(place)
