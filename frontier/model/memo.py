"""What is derived from problems, such as land, rims and trip tables: one memory for all, bounded in bytes.

Keys hold digests, so equal problems share their entries: those of several visitors, or the copies that a
cluster's worker gets with each job.
"""

import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, is_dataclass
from typing import Any, TypeVar, cast

import numpy as np
import shapely
from scipy.sparse import issparse
from scipy.spatial import KDTree

T = TypeVar("T")

MOST_BYTES = 2**30
VERTEX_BYTES, SHAPE_BYTES, TREE_ITEM_BYTES = 24, 200, 50  # estimates for what GEOS and SciPy hold


@dataclass
class _Entry:
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: Any = None
    size: int = 0  # stays 0 until the value is there


_lock = threading.Lock()
_entries: OrderedDict[Hashable, _Entry] = OrderedDict()
_total = 0


def memoize(key: tuple[Hashable, ...], compute: Callable[[], T]) -> T:
    """The value under `key`, which begins with a word for its kind. Threads wait for one computation."""
    with _lock:
        entry = _entries.setdefault(key, _Entry())
        _entries.move_to_end(key)
    with entry.lock:
        if entry.size == 0:
            entry.value = compute()
            _admit(key, entry, SHAPE_BYTES + size_of(entry.value))
        return cast(T, entry.value)


def clear_memo() -> None:
    """Drop every value."""
    global _total
    with _lock:
        _entries.clear()
        _total = 0


def size_of(value: object) -> int:
    """About how many bytes a value holds."""
    if isinstance(value, np.ndarray):
        return value.nbytes + (_shapes_size(value) if value.dtype == object else 0)
    if isinstance(value, tuple | list):
        return sum(map(size_of, value))
    if isinstance(value, dict):
        return sum(map(size_of, value.values()))
    if is_dataclass(value) or issparse(value):
        return size_of(vars(value))
    if isinstance(value, shapely.Geometry):
        return _shapes_size(np.array([value]))
    if isinstance(value, KDTree):
        return int(TREE_ITEM_BYTES * value.n)
    if isinstance(value, shapely.STRtree):
        return size_of(value.geometries) + TREE_ITEM_BYTES * len(value)
    return sys.getsizeof(value)


def _shapes_size(things: Any) -> int:
    vertices = shapely.get_num_coordinates(things[shapely.is_geometry(things)]).sum()
    return int(VERTEX_BYTES * vertices + SHAPE_BYTES * things.size)


def _admit(key: Hashable, entry: _Entry, size: int) -> None:
    """Count a new value, and drop those unused for longest. The new one stays, however large."""
    global _total
    with _lock:
        entry.size = size
        if _entries.get(key) is not entry:
            return
        _entries.move_to_end(key)
        _total += size
        while _total > MOST_BYTES and len(_entries) > 1:
            _total -= _entries.popitem(last=False)[1].size
