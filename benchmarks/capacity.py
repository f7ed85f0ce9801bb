"""Capacities: optima and time against HiGHS, and what they add to a sweep."""

import statistics
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.measuring import FRESH, table, timed
from benchmarks.programs import highs_optimum
from frontier import Points, Problem, load_problem, make_problem, solve, sweep

UTAH_P, UTAH_CAPACITY = 5, 750_000


def run(data: Path) -> None:
    """Print the tables."""
    _against_highs(data)
    _sweep(data)


def instance(data: Path, name: str) -> tuple[Problem, int]:
    """One of Osman and Christofides's problems with sites on its points, and its p."""
    lines = (data / "orlib" / f"{name}.txt").read_text().splitlines()
    _, p, capacity = map(int, lines[1].split())
    rows = np.loadtxt(lines[2:])
    xy = rows[:, 1:3]
    return make_problem(Points(xy, rows[:, 3]), candidates=Points(xy), capacity=capacity), p


def _against_highs(data: Path) -> None:
    optima = pd.read_csv(data.parent / "reference" / "capacity.csv")
    solve(*instance(data, optima["instance"][0]), 0, prove=True, settings=FRESH)  # loads the compiled code
    rows, ours, theirs, gaps = [], 0.0, 0.0, []
    for name, optimum in optima.itertuples(index=False):
        problem, p = instance(data, name)
        seconds, plan = timed(partial(solve, problem, p, 0, settings=FRESH))
        proof_seconds, proof = timed(partial(solve, problem, p, 0, prove=True, settings=FRESH))
        trips = cdist(problem.demand.projected, problem.demand.projected)
        by_highs = partial(highs_optimum, trips, problem.weights, p, capacity=problem.objective.capacity)
        rival_seconds, rival = timed(by_highs)
        ours, theirs = ours + seconds, theirs + rival_seconds
        gaps.append(proof.gap or 0.0)
        figures = (f"{optimum:,.2f}", f"{plan.travel:,.2f}", f"{proof.travel_bound:,.2f}", f"{gaps[-1]:.2%}")
        times = (f"{seconds:.3f}", f"{proof_seconds:.3f}", f"{rival:,.2f}", f"{rival_seconds:.2f}")
        rows.append((name, *figures, *times, f"{rival_seconds / seconds:.0f}"))
    median = f"median {statistics.median(gaps):.2%}"
    rows.append(("All", "", "", "", median, f"{ours:.3f}", "", "", f"{theirs:.2f}", f"{theirs / ours:.0f}"))
    header = (
        "Instance",
        "Optimum",
        "Frontier",
        "Bound",
        "Gap",
        "Seconds",
        "With proof",
        "HiGHS",
        "Its seconds",
    )
    table("Capacities, with sites on the points", (*header, "Times faster"), rows)


def _sweep(data: Path) -> None:
    seconds = []
    for capacity in (None, UTAH_CAPACITY):
        problem = load_problem(
            data / "CenPop2020_Mean_TR49.txt", boundary=data / "utah.geojson", capacity=capacity
        )
        solve(problem, UTAH_P, 1, settings=FRESH)  # loads the compiled code
        seconds.append(timed(partial(sweep, problem, [UTAH_P], settings=FRESH))[0])
    row = (f"{seconds[0]:.2f}", f"{seconds[1]:.2f}", f"{seconds[1] / seconds[0]:.1f}")
    header = ("Seconds without capacities", f"With {UTAH_CAPACITY:,} a site", "Ratio")
    table(f"A sweep of Utah's tracts for {UTAH_P} sites", header, [row])
