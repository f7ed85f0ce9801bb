"""Total travel on tables and by the norms: published optima, and kmedoids' FasterPAM.

PMED has Beasley's optima for OR-Library's graphs. TSPLIB is from Duran-Mateluna, Ales and Elloumi, EJOR 308
(2023), with sites on the points and distances rounded down. NORMS has feasible plans from a prototype.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import kmedoids
import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.graphs import graph, table_problem
from benchmarks.measuring import FRESH, square, table, timed
from frontier import Problem, Settings, load_problem, make_problem, solve
from frontier.model.arrays import Floats
from frontier.tradeoff.workers import core_count

QUICK = Settings(effort="quick", cache=False)
PAM_RUNS = 10

PMED = (
    *(5819, 4093, 4250, 3034, 1355, 7824, 5631, 4445, 2734, 1255),
    *(7696, 6634, 4374, 2968, 1729, 8162, 6999, 4809, 2845, 1789),
    *(9138, 8579, 4619, 2961, 1828, 9917, 8307, 4498, 3033, 1989),
    *(10086, 9297, 4700, 3013, 10400, 9934, 5057, 11060, 9423, 5128),
)
TSPLIB = {
    "rl1304": {10: 2134295, 50: 795012, 100: 491639},
    "fl1400": {10: 100601, 50: 28486, 100: 15962},
    "u1432": {10: 849759, 50: 362072, 100: 243793},
    "vm1748": {10: 2983645, 50: 1004331, 100: 636515},
    "pcb3038": {10: 1211704, 50: 506339, 100: 351500},
    "rl5934": {10: 9792218, 50: 4029999},
}
NORMS = {
    ("rectilinear", 5): 234.254,
    ("rectilinear", 15): 153.074,
    ("lp:1.5", 5): 199.521,
    ("lp:1.5", 15): 132.348,
}
NORMS_SETBACK = 0.95


def run(data: Path) -> None:
    """Print the tables."""
    _compile(data)
    graphs(data)
    header = ["Instance", "p", "Default", "Time", "Quick", "Time", "FasterPAM, best of ten", "Time"]
    table("Excess over TSPLIB's optima", header, tsplib_rows(data))
    table("The norms", ["Travel", "p", "Reference", "Found", "Proved gap", "Time with proof"], norm_rows())


def graphs(data: Path) -> None:
    """OR-Library's graphs, in sum."""
    optimal = pam_optimal = above = 0
    seconds, pam_seconds, gaps = 0.0, 0.0, []
    for number, optimum in enumerate(PMED, 1):
        costs, p = graph(data, number)
        problem = table_problem(costs)
        took, plan = timed(partial(solve, problem, p, 0, settings=FRESH))
        pam_took, pam_travel = timed(partial(faster_pam, costs.astype(np.float32), p))
        bound = solve(problem, p, 0, settings=FRESH, prove=True).lower_bound or 0.0
        optimal, pam_optimal = optimal + (plan.travel == optimum), pam_optimal + (pam_travel == optimum)
        seconds, pam_seconds, above = seconds + took, pam_seconds + pam_took, above + (bound > optimum)
        gaps.append(optimum / bound - 1)
    proofs = f"{above} above an optimum; gap {np.median(gaps):.3%} in the median, {max(gaps):.2%} at worst"
    rows = [
        ["Frontier", optimal, f"{seconds:.2f} s", proofs],
        ["FasterPAM, best of ten", pam_optimal, f"{pam_seconds:.2f} s", "none"],
    ]
    table(f"OR-Library's {len(PMED)} graphs", ["Solver", "Optimal", "Time", "Bounds"], rows)


def tsplib_rows(data: Path) -> Iterator[list[object]]:
    """Each solver's table is built before its clock starts. FasterPAM's runs share the cores."""
    figures = []
    for name, optima in TSPLIB.items():
        points = load_problem(data / f"{name}.tsp").demand.projected
        costs = np.floor(cdist(points, points))
        problem, singles = table_problem(costs, points), costs.astype(np.float32)
        solve(problem, 1, 0, settings=QUICK)  # the problem's digest is part of building it
        for p, optimum in optima.items():
            runs = [timed(partial(_travel, problem, p, settings)) for settings in (FRESH, QUICK)]
            runs.append(timed(partial(faster_pam, singles, p)))
            figures.append([(travel / optimum - 1, seconds) for seconds, travel in runs])
            yield [name, p, *_excesses(figures[-1])]
    yield ["Mean", "", *_excesses(np.mean(figures, axis=0).tolist())]
    yield ["Worst", "", *_excesses(np.max(figures, axis=0).tolist())]


def norm_rows() -> Iterator[list[object]]:
    """The paper's first instance."""
    for (travel, p), reference in NORMS.items():
        problem = make_problem(square(100).demand.given, box=(0, 0, 10, 10), travel=travel)
        seconds, plan = timed(partial(solve, problem, p, NORMS_SETBACK, settings=FRESH, prove=True))
        yield [travel, p, f"{reference:.3f}", f"{plan.travel:.3f}", f"{plan.gap:.3%}", f"{seconds:.2f} s"]


def faster_pam(costs: Floats, p: int) -> float:
    """The best travel of PAM_RUNS runs."""

    def travel(seed: int) -> float:
        return float(kmedoids.fasterpam(costs, p, random_state=seed, n_cpu=1).loss)

    with ThreadPoolExecutor(core_count()) as threads:
        return min(threads.map(travel, range(PAM_RUNS)))


def _compile(data: Path) -> None:
    solve(table_problem(graph(data, 2)[0]), 10, 0, settings=FRESH, prove=True)
    list(norm_rows())


def _travel(problem: Problem, p: int, settings: Settings) -> float:
    return solve(problem, p, 0, settings=settings).travel


def _excesses(figures: list[tuple[float, float]]) -> list[str]:
    return [cell for excess, seconds in figures for cell in (f"{excess:.3%}", f"{seconds:.2f} s")]
