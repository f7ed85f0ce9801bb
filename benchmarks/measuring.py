"""Timing and tables."""

import multiprocessing
import re
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

from frontier import Problem, Settings, load_problem
from frontier.model.memo import clear_memo

T = TypeVar("T")

FRESH = Settings(cache=False)
PAPERS = Settings(method="blp", cache=False)
THOROUGH = Settings(effort="thorough", cache=False)
PAPERS_PS = (2, 3, 4, 5, 10, 15, 20)


def square(n: int) -> Problem:
    """One of the paper's instances."""
    return load_problem(f"example:square-{n}")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds that some work takes with no geometry left in memory, and its result."""
    clear_memo()
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def median_timed(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    """The run of median duration."""
    return sorted((timed(work) for _ in range(repeats)), key=lambda run: run[0])[repeats // 2]


def peak_gigabytes() -> float:
    """The most memory that this process has held (Linux only)."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e6


def in_own_processes(work: Callable[..., T], cases: Iterable[Sequence[object]]) -> list[T]:
    """The result of each case, from a process of its own, so that its peak memory can be read."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return list(pool.map(work, *zip(*cases, strict=True)))


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, row by row."""
    print(f"### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
