"""A small in-memory cache that threads share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """Keeps the most recently used values. Threads that ask for the same key wait for one computation."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._slots: OrderedDict[Hashable, tuple[threading.Lock, list[T]]] = OrderedDict()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The value under `key`, computed if it is not there."""
        with self._lock:
            busy, value = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with busy:
            if not value:
                value.append(compute())
            return value[0]

    def clear(self) -> None:
        """Forget every value."""
        with self._lock:
            self._slots.clear()
