"""Costs and proved gaps against published and best known figures."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.baselines import multistart
from benchmarks.measuring import FRESH, PAPERS_PS, THOROUGH, square, table, timed
from benchmarks.reference import P654, PUBLISHED
from frontier import Plan, Points, Problem, budget, load_problem, make_problem, solve, sweep

MULTISTART_SECONDS = 2
SEEDS = range(10)
Figure = tuple[str, str]


def run(data: Path) -> None:
    """Print the tables."""
    figures = [*_published(), *_seeds()]
    answer = budget(square(100), 15, 80, settings=FRESH, prove=True)
    figures.append(
        ("Budget of 80, square-100, p = 15: D and `D_limit`", f"{answer.D:.4f}, {answer.D_limit:.4f}")
    )
    rng = np.random.default_rng(2026)
    problems = {
        "square-100": square(100),
        "square-1000": square(1000),
        "Iowa": load_problem("example:iowa"),
        "600 random weighted points": make_problem(Points(rng.random((600, 2)), rng.lognormal(0, 1, 600))),
    }
    for name, problem in problems.items():
        figures += _sweep_against_thorough(name, problem)
    figures += _real_files(data) if data.exists() else []
    table("Against the best plans known", ["Figure", "Measured"], figures)


def _published() -> list[Figure]:
    rows, figures = [], []
    for row in PUBLISHED:
        problem = square(row.n)
        seconds, plan = timed(lambda: solve(problem, row.p, row.D, settings=FRESH))  # noqa: B023
        proving, proved = timed(lambda: solve(problem, row.p, row.D, settings=FRESH, prove=True))  # noqa: B023
        thorough, free, free_thorough = (
            solve(problem, row.p, D, settings=settings).cost
            for D, settings in ((row.D, THOROUGH), (0, FRESH), (0, THOROUGH))
        )
        local, starts = multistart(problem.demand.projected, row.p, row.D, MULTISTART_SECONDS)
        rows.append(
            (
                row.n,
                row.p,
                f"{local:.2f} ({starts})",
                f"{row.polished:.2f}",
                f"{plan.cost:.3f}",
                f"{seconds:.2f} s",
                f"{proved.gap:.3%}",
                f"{proving:.1f} s",
            )
        )
        figures.append(
            (
                plan.cost - row.polished,
                plan.cost / row.best_seen - 1,
                free / row.unconstrained - 1,
                thorough - row.best_seen,
                free_thorough - row.unconstrained,
                proved.gap,
            )
        )
    header = [
        "n",
        "p",
        f"Multistart, {MULTISTART_SECONDS} s (starts)",
        "Paper",
        "Frontier",
        "Time",
        "Proved gap",
        "Time with proof",
    ]
    table("The paper's instances", header, rows)
    worst = np.max(figures, axis=0)
    return [
        ("Default cost minus the paper's, worst of 21", f"{worst[0]:.3f}"),
        ("Default cost above best seen, worst", f"{worst[1]:.4%}"),
        ("Default cost at D = 0 above the paper's, worst", f"{worst[2]:.4%}"),
        ("Thorough cost minus best seen, worst", f"{worst[3]:.3f}"),
        ("Thorough cost at D = 0 minus the paper's, worst", f"{worst[4]:.3f}"),
        ("Proved gap, worst", f"{worst[5]:.3%}"),
        ("Proved gap, median", f"{np.median(figures, axis=0)[5]:.3%}"),
    ]


def _seeds() -> list[Figure]:
    """The default effort on other seeds than the default."""
    misses = 0
    for row in PUBLISHED:
        for seed in SEEDS:
            kept, free = (
                solve(square(row.n), row.p, D, settings=replace(FRESH, seed=seed + 1)).cost
                for D in (row.D, 0)
            )
            misses += (kept > min(row.polished + 0.02, row.best_seen * 1.0005)) + (
                free > row.unconstrained * 1.001
            )
    return [
        (
            f"Default solves on {len(SEEDS)} other seeds that fall short of the best known",
            f"{misses} of {2 * len(SEEDS) * len(PUBLISHED)}",
        )
    ]


def _sweep_against_thorough(name: str, problem: Problem) -> list[Figure]:
    def excess(plan: Plan) -> float:
        return plan.cost / solve(problem, plan.p, plan.D, settings=THOROUGH).cost - 1

    sample = sweep(problem, PAPERS_PS, settings=FRESH).plans[::5]
    with ThreadPoolExecutor(2) as executor:
        shares = list(executor.map(excess, sample))
    return [
        (f"Default sweep of {name} above thorough, mean of {len(shares)} points", f"{np.mean(shares):.4%}"),
        ("The worst of them", f"{max(shares):.4%}"),
    ]


def _real_files(data: Path) -> list[Figure]:
    drilling = load_problem(data / "p654.tsp")
    excess = max(solve(drilling, p, 0, settings=THOROUGH).cost / best - 1 for p, best in P654.items())
    excluded = [data / "ne_50m_lakes.json", data / "ne_10m_parks_and_protected_lands_area.json"]
    utah = load_problem(data / "CenPop2020_Mean_TR49.txt", boundary=data / "utah.geojson", exclude=excluded)
    plan = solve(utah, 5, 5, settings=FRESH, prove=True)
    return [
        ("p654, thorough, above best known, worst of 21", f"{excess:.4%}"),
        ("Utah with its land, p = 5, D = 5 km: person-km", f"{plan.cost:,.0f}"),
        ("Its proved gap", f"{plan.gap:.3%}"),
    ]
