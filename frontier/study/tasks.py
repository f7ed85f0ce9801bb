"""Work in the background that names its steps, and can be stopped between them."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

from frontier.model.steps import following_steps

T = TypeVar("T")


class Stopped(Exception):
    """Raised in a worker whose result is no longer wanted."""


def logged_failure(work: str, error: Exception) -> str:
    """Log an error that nobody foresaw, and give the sentence for the planner."""
    logging.getLogger("frontier").error("%s failed", work, exc_info=error)
    return f"{work} failed unexpectedly ({type(error).__name__}); the server's log has the details."


class Task(Generic[T]):
    """Starts `work` on a thread of its own, once the task that it comes `after` has ended."""

    def __init__(self, work: Callable[[], T], after: "Task[T] | None" = None) -> None:
        self.step, self.started = "Starting", time.monotonic()
        self._is_stopped = False
        self._future: Future[T] = Future()
        threading.Thread(target=self._run, args=(work, after), daemon=True).start()

    def stop(self) -> None:
        """Have the work end before its next step."""
        self._is_stopped = True

    def ends_within(self, seconds: float | None) -> bool:
        """Wait for the end, but no longer than this."""
        return bool(wait([self._future], seconds).done)

    def result(self) -> T:
        """What the work gave. Raises what it raised."""
        return self._future.result()

    def _run(self, work: Callable[[], T], after: "Task[T] | None") -> None:
        if after:
            after.ends_within(None)
        try:
            self._begin(self.step)
            with following_steps(self._begin):
                self._future.set_result(work())
        except Exception as error:
            self._future.set_exception(error)

    def _begin(self, step: str) -> None:
        if self._is_stopped:
            raise Stopped
        self.step = step
