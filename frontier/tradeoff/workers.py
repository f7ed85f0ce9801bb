"""Where jobs run on one machine.

Jobs for many communities spend their time in kernels that release the interpreter's lock, and run well on
threads. Those for few spend it in Python, and run slower on two threads than on one. They run in forked
processes where that is safe, which inherit the problem, its land and the compiled code.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from typing import Any

from frontier.model.problem import Problem
from frontier.travel.roads import Roads
from frontier.travel.straight import Straight

FEW_COMMUNITIES = 3000
FEW_PAIRS = 100_000  # of a candidate and a community
MOST_PROCESSES = 8

_inherited: Problem | None = None


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers(Executor):
    """Threads, until `fork` replaces them. `count` is how many jobs run at once."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._is_small = problem, len(problem.demand) <= FEW_COMMUNITIES
        is_straight = isinstance(problem.travel, Straight)
        is_plain = is_straight and problem.objective.is_total and not problem.candidates
        self.count = 1 if self._is_small and not is_plain else core_count()
        self._pool: Executor = ThreadPoolExecutor(self.count, "frontier")
        self._processes: list[multiprocessing.process.BaseProcess] = []

    def fork(self) -> None:
        """Go on in processes, if that pays. Another thread might hold a lock, so there must be none."""
        count = min(core_count(), MOST_PROCESSES)
        pays = self._is_small and count > 1 and not _is_instant(self._problem)
        if self._processes or not (pays and _may_fork()):
            return
        self._pool.shutdown()
        self._pool = ThreadPoolExecutor(self.count, "frontier")
        if len(sys._current_frames()) > 1:
            return
        others = set(multiprocessing.active_children())
        try:
            pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _begin, (self._problem,))
            pool.submit(int)  # starts them all
        except (OSError, NotImplementedError):  # no memory, or no semaphores
            return
        self._pool, self.count = pool, count
        self._processes = list(set(multiprocessing.active_children()) - others)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if not self._processes:
            return self._pool.submit(function, *args, **kwargs)
        inherits = bool(args) and args[0] is self._problem
        return self._pool.submit(_call, function, inherits, args[inherits:], kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for process in self._processes:
            process.terminate()
        self._pool.shutdown(wait or bool(self._processes), cancel_futures=cancel_futures)


def _is_instant(problem: Problem) -> bool:
    """Whether jobs only choose rows of a small table, which is quicker than sending them to a process."""
    listed = problem.candidates
    if listed is None or listed.parcels is not None or isinstance(problem.travel, Roads):
        return False
    is_plain = problem.objective.is_total and not problem.has_capacities
    return is_plain and len(listed.places) * len(problem.demand) <= FEW_PAIRS


def _may_fork() -> bool:
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def _begin(problem: Problem) -> None:
    """A worker leaves interruptions to its parent, and does not outlive it."""
    global _inherited
    _inherited = problem
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _call(function: Callable[..., Any], inherits: bool, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """On a new thread, as the forked one would wait for the helpers that HiGHS gave it in the parent."""
    return _own_thread().submit(function, *[_inherited] * inherits, *args, **kwargs).result()


@cache
def _own_thread() -> Executor:
    return ThreadPoolExecutor(1)
