"""Visitors' sweeps take turns on the cores. More threads would only starve the pages of the interpreter."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from frontier.tradeoff.workers import LocalWorkers, core_count

T = TypeVar("T")

LONGEST_WAIT_SECONDS = 2.0  # after which a job starts anyway, so that nobody's long jobs hold up the rest

_cores = threading.Semaphore(core_count())


class TakingTurns(LocalWorkers):
    """One sweep's threads, whose jobs wait for a core that no other sweep is using."""

    def submit(self, job: Callable[..., T], /, *args: Any, **options: Any) -> Future[T]:
        """Run a job in its turn."""

        def in_turn() -> T:
            has_core = _cores.acquire(timeout=LONGEST_WAIT_SECONDS)
            try:
                return job(*args, **options)
            finally:
                if has_core:
                    _cores.release()

        return super().submit(in_turn)
