"""Search areas on Rutland: how much land is left undecided, and the time beside a solve and a sweep."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.measuring import FRESH, table, timed
from benchmarks.roads import rutland
from frontier import Problem, Progress, solve, sweep
from frontier.tradeoff.rivals import alternatives
from frontier.tradeoff.search_areas import search_area

D, PS, LEVELS = 0.3, (1, 3, 5), (2.0, 5.0)


def run(data: Path) -> None:
    """Print the table."""
    if (data / "osm").exists():
        shares = [f"{what} at {level:g}%" for level in LEVELS for what in ("Good, km²", "Undecided / good")]
        header = ["Travel", "p", *shares, "First picture, in solves", "Time", "In default sweeps"]
        rows = (row for roads in (False, True) for row in _rows(rutland(data, roads=roads)))
        table(f"Search areas in Rutland, at D = {D} km", header, rows)


def _rows(problem: Problem) -> Iterator[Sequence[object]]:
    alternatives(problem, 2, D, count=1, settings=FRESH)  # loads the compiled code
    sweep_seconds = timed(partial(sweep, problem, [3, 5, 10], settings=FRESH))[0]
    for p in PS:
        solve_seconds = timed(partial(solve, problem, p, D, settings=FRESH))[0]
        times: list[float] = []

        def note(progress: Progress, times: list[float] = times) -> None:
            if progress.draft:
                times.append(time.perf_counter())

        start = time.perf_counter()
        seconds, found = timed(partial(alternatives, problem, p, D, settings=FRESH, progress=note))
        assert found.regret_map
        areas = [search_area(problem, D, found.regret_map, level) for level in LEVELS]
        shares = [
            text for area in areas for text in (f"{area.good:.2f}", f"{area.undecided / area.good:.1%}")
        ]
        first = (times[0] - start) / solve_seconds
        yield (
            problem.travel.name,
            p,
            *shares,
            f"{first:.1f}",
            f"{seconds:.1f} s",
            f"{seconds / sweep_seconds:.2f}",
        )
