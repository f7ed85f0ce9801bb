"""Timing and tables."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from frontier import Problem, Settings, load_problem
from frontier.model.derived import forget_derived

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
    forget_derived()
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def median_timed(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    """The run of median duration."""
    return sorted((timed(work) for _ in range(repeats)), key=lambda run: run[0])[repeats // 2]


def verdict(met: bool) -> str:
    """Whether a target is met."""
    return "yes" if met else "**no**"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, row by row."""
    print(f"### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
