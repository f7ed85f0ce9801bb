"""The longest trip: against exact values in the plane, and on OR-Library's graphs against spopt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pulp
from spopt.locate import PCenter

from benchmarks.graphs import graph, table_problem
from benchmarks.measuring import FRESH, median_timed, square, table, timed
from frontier import load_problem, solve
from frontier.model.arrays import Floats
from frontier.model.objective import Objective

# The instance, its setback, and the least longest trip for each p, from a separate exact program.
PLANAR = (
    ("square-100", 0.95, {2: 5.33877, 3: 4.68095, 5: 3.13760, 10: 2.77011, 15: 2.77011}),
    ("square-500", 0.42, {3: 4.87676, 5: 3.17954, 10: 2.20702}),
    ("square-1000", 0.3, {5: 3.17923, 10: 2.18683}),
    ("pr439", 0.0, {5: 2752.639, 10: 1716.510, 20: 1029.715}),
)
# The published optima of pmed1 to pmed40.
GRAPHS = (
    *(127, 98, 93, 74, 48, 84, 64, 55, 37, 20, 59, 51, 36, 26, 18, 47, 39, 28, 18, 13),
    *(40, 38, 22, 15, 11, 38, 32, 18, 13, 9, 30, 29, 15, 11, 30, 27, 15, 29, 23, 13),
)
RIVALLED = 5


def run(data: Path) -> None:
    """Print the tables."""
    header = ["Instance", "p", "Exact", "Above it", "Time", "Times total travel's"]
    table("The longest trip in the plane", [*header, "With proof", "Proved gap", "Time"], _planar_rows(data))
    if (data / "orlib").exists():
        header = ["Graphs", "Optimal", "Time", "spopt's PCenter", "Ratio"]
        table("The longest trip on graphs", header, _graph_rows(data))


def _planar_rows(data: Path) -> Iterator[Sequence[object]]:
    for problem in (square(100), replace(square(100), objective=Objective("longest"))):
        solve(problem, 10, 0.5, settings=FRESH, prove=True)  # loads the compiled code
    for name, D, optima in PLANAR:
        path = data / f"{name}.tsp"
        if not name.startswith("square") and not path.exists():
            continue
        total = load_problem(path if path.exists() else f"example:{name}")
        problem = replace(total, objective=Objective("longest"))
        for p, exact in optima.items():
            plain_seconds = median_timed(partial(solve, total, p, D, settings=FRESH), 3)[0]
            seconds, plan = median_timed(partial(solve, problem, p, D, settings=FRESH), 3)
            proof_seconds, proved = timed(partial(solve, problem, p, D, settings=FRESH, prove=True))
            yield (
                *(name, p, exact, _excess(plan.travel, exact), f"{seconds:.2f} s"),
                *(f"{seconds / plain_seconds:.1f}", _excess(proved.travel, exact)),
                *(f"{proved.gap:.3%}", f"{proof_seconds:.2f} s"),
            )


def _graph_rows(data: Path) -> Iterator[Sequence[object]]:
    graphs = [graph(data, k + 1) for k in range(len(GRAPHS))]
    _least_longest(*graphs[0])  # loads the compiled code
    runs = [timed(partial(_least_longest, *each)) for each in graphs]
    seconds, optimal = np.array([run[0] for run in runs]), np.array([run[1] for run in runs]) == GRAPHS
    yield "pmed1 to pmed40", f"{optimal.sum()} of {len(GRAPHS)}", f"{seconds.sum():.2f} s", "", ""
    rivals = [timed(partial(_spopt_least_longest, *each)) for each in graphs[:RIVALLED]]
    ours, theirs = seconds[:RIVALLED].sum(), sum(run[0] for run in rivals)
    met = sum(round(run[1]) == optimum for run, optimum in zip(rivals, GRAPHS, strict=False))
    yield (
        *(f"pmed1 to pmed{RIVALLED}", f"{optimal[:RIVALLED].sum()} of {RIVALLED}", f"{ours:.3f} s"),
        *(f"{theirs:.1f} s ({met} optimal)", f"{theirs / ours:.0f}"),
    )


def _least_longest(trips: Floats, p: int) -> float:
    return solve(table_problem(trips, objective="longest"), p, 0, settings=FRESH).travel


def _spopt_least_longest(trips: Floats, p: int) -> float:
    model = PCenter.from_cost_matrix(trips, p).solve(pulp.HiGHS(msg=False), results=False)
    return float(model.problem.objective.value())


def _excess(value: float, exact: float) -> str:
    return f"{round(value / exact - 1, 5) + 0.0:.3%}"
