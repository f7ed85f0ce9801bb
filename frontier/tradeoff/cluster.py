"""A Dask cluster as an executor. Dask is an optional extra."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.tradeoff.cache import engine_version

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60  # how long a cluster may be without workers
WATCH_SECONDS = 1.0


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """The workers of the scheduler at `address`. Dask reruns the jobs of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install it with `pip install distributed`.") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * CONNECT_SECONDS)
            versions = set(client.run(_installed_version()).values())
        except OSError as error:
            raise InputError(f"The Dask scheduler at {address} has no worker that answers.") from error
        if versions != {engine_version()}:
            raise InputError(f"Every worker of {address} needs this same version of Frontier installed.")
        with _Workers(client, address) as workers:
            try:
                yield workers
            except (KilledWorker, CancelledError, OSError) as error:
                cause = f"had no worker for {PATIENCE_SECONDS} seconds" if workers.given_up else "failed"
                raise InputError(
                    f"The cluster at {address} {cause}. Unless the cache is off, it keeps what was finished: "
                    "run the same command again to go on."
                ) from error


class _Workers(Executor):
    """Sends each problem once, and cancels every job when the cluster has long been without workers."""

    def __init__(self, client: Any, address: str) -> None:
        self.given_up = False
        self._client, self._address = client, address
        self._jobs = client.get_executor(pure=False)
        self._problems: dict[str, Any] = {}
        self._lock, self._closed = threading.Lock(), threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with self._lock:
            if self.given_up:
                raise CancelledError
            sent = [self._sent(each) if isinstance(each, Problem) else each for each in args]
            future: Future[Any] = self._jobs.submit(function, *sent, **kwargs)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()

    def _sent(self, problem: Problem) -> Any:
        """The problem as a task's result, which unlike scattered data outlives the workers that hold it."""
        if problem.digest not in self._problems:
            self._problems[problem.digest] = self._client.submit(
                pickle.loads, pickle.dumps(problem), pure=False
            )
        return self._problems[problem.digest]

    def _watch(self) -> None:
        deadline = None
        while not self._closed.wait(WATCH_SECONDS):
            if self._has_workers():
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + PATIENCE_SECONDS
                logging.getLogger("frontier").warning(
                    f"The cluster at {self._address} has no worker left. "
                    f"Waiting up to {PATIENCE_SECONDS} seconds for one to join."
                )
            elif time.monotonic() > deadline:
                with self._lock, suppress(OSError, RuntimeError):
                    self.given_up = True
                    self._jobs.shutdown(wait=False)
                return

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except (OSError, RuntimeError, AttributeError, CancelledError):  # the scheduler is gone
            return False


def _installed_version() -> object:
    """A function that travels by value, so that it also runs on a worker without Frontier."""

    def version() -> str | None:
        try:
            from frontier.tradeoff.cache import engine_version
        except ImportError:
            return None
        return engine_version()

    return version
