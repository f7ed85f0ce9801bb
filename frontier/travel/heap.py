"""A binary min-heap in two arrays, for compiled searches. Its entries are the rows from 1 up to its size."""

from frontier.compiled.kernels import inlined_kernel
from frontier.model.arrays import Floats, Ints


@inlined_kernel
def push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    """Add an entry, and return the new size."""
    row = size + 1
    while row > 1 and keys[row // 2] > key:
        keys[row], items[row], row = keys[row // 2], items[row // 2], row // 2
    keys[row], items[row] = key, item
    return size + 1


@inlined_kernel
def pop(keys: Floats, items: Ints, size: int) -> int:
    """Remove the entry in row 1, and return the new size."""
    key, item, row = keys[size], items[size], 1
    size -= 1
    while 2 * row <= size:
        child = 2 * row + (2 * row < size and keys[2 * row + 1] < keys[2 * row])
        if keys[child] >= key:
            break
        keys[row], items[row], row = keys[child], items[child], child
    keys[row], items[row] = key, item
    return size
