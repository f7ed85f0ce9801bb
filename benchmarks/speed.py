"""Speed, as ratios between runs made side by side."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

import numpy as np

from benchmarks.baselines import spopt_optimum
from benchmarks.measuring import FRESH, PAPERS, PAPERS_PS, median_timed, square, table, timed
from frontier import Settings, solve, sweep
from frontier.land.free_boundary import feasible_voronoi_points
from frontier.land.land import land_of

TURNS = 3


def swept(workers: int, settings: Settings = FRESH) -> float:
    """The mean cost of the whole frontier of square-1000."""
    with ThreadPoolExecutor(workers) as executor:
        frontier = sweep(square(1000), PAPERS_PS, d_max=0.4, steps=41, settings=settings, executor=executor)
    return fmean(plan.cost for plan in frontier.plans)


def from_cold() -> float:
    """The mean cost of the same points, each solved alone, on two cores."""
    problem, cells = square(1000), [(p, D) for D in np.linspace(0, 0.4, 41).round(2) for p in PAPERS_PS]
    with ThreadPoolExecutor(2) as executor:
        return fmean(executor.map(lambda cell: solve(problem, *cell, settings=FRESH).cost, cells))


def _row(
    work: str, seconds: float, rival: str, other: float, costs: tuple[float, ...] = ()
) -> tuple[str, ...]:
    compared = " against ".join(f"{cost:.3f}" for cost in costs)
    return work, f"{seconds:.3g} s", rival, f"{other:.3g} s", f"{other / seconds:.1f}", compared


def run(_: Path) -> None:
    """Print the table. The rivals take turns, so that a change in the machine's pace meets them all."""
    problem = square(500)
    voronoi_points = feasible_voronoi_points(land_of(problem), 0.42)
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, FRONTIER_CACHE_DIR=folder):
        swept(2, Settings())
        works = [
            lambda: timed(lambda: spopt_optimum(problem, voronoi_points, 20)),
            lambda: median_timed(lambda: solve(square(500), 20, 0.42, settings=FRESH), 9),
            lambda: timed(lambda: solve(square(500), 20, 0.42, settings=PAPERS)),
            lambda: timed(lambda: swept(2)),
            lambda: timed(lambda: swept(1)),
            lambda: timed(from_cold),
            lambda: median_timed(lambda: swept(2, Settings()), 5),
        ]
        turns = [[work() for work in works] for _ in range(TURNS)]
    theirs, ours, papers, warm, alone, cold, cached = np.median(
        [[s for s, _ in turn] for turn in turns], axis=0
    )
    optimum, plan, exact, warm_cost, _, cold_cost, cached_cost = (result for _, result in turns[0])
    rows = [
        _row("One default plan: square-500, p = 20, D = 0.42", ours, "spopt", theirs, (plan.cost, optimum)),
        _row(
            "The same with `--method blp`, before polishing",
            papers,
            "spopt",
            theirs,
            (exact.voronoi_cost, optimum),
        ),
        _row("Frontier of square-1000, 7 x 41 points", warm, "that one spopt plan", theirs),
        _row("That sweep", warm, "each point from cold", cold, (warm_cost, cold_cost)),
        _row("That sweep on 2 cores", warm, "1 core", alone),
        _row("That sweep from the cache", cached, "computing it", warm, (cached_cost, warm_cost)),
    ]
    table("Speed", ["Work", "Time", "Against", "Its time", "Ratio", "Cost, or mean cost"], rows)
    command = [sys.executable, "-m", "frontier", "--help"]
    print(f"`frontier --help` takes {median_timed(lambda: subprocess.check_output(command), 3)[0]:.2f} s.\n")
