"""Large input. Each case runs in a process of its own, so that its peak memory can be read."""

from pathlib import Path

import numpy as np

from benchmarks.measuring import FRESH, in_own_processes, peak_gigabytes, square, table, timed
from frontier import Points, load_problem, make_problem, solve, sweep


def clustered(n: int) -> Points:
    """Weighted points in 40 towns of unequal size, in a square of side 100."""
    rng = np.random.default_rng(0)
    centres, spreads, sizes = rng.uniform(0, 100, (40, 2)), rng.uniform(1, 6, 40), rng.dirichlet(np.ones(40))
    town = rng.choice(40, n, p=sizes)
    return Points(centres[town] + spreads[town, None] * rng.normal(size=(n, 2)), rng.lognormal(0, 1, n))


def one_plan(source: int | Path, p: int, D: float) -> tuple[float, float, str]:
    """Seconds from points to plan, peak gigabytes (Linux only), and the proved gap where p is small."""
    solve(square(100), 3, 0.5, settings=FRESH)
    points = clustered(source) if isinstance(source, int) else load_problem(source).demand.given
    seconds, _ = timed(lambda: solve(make_problem(points), p, D, settings=FRESH))
    peak = peak_gigabytes()
    gap = ""
    if len(points) <= 100_000 and p <= 20:
        proving, plan = timed(lambda: solve(make_problem(points), p, D, settings=FRESH, prove=True))
        gap = f"{plan.gap:.2%} in {proving:.0f} s"
    return seconds, peak, gap


def run(data: Path) -> None:
    """Print the table."""
    spain = data / "MUNICIPIOS.csv"
    cases = [(n, p, 0.5) for n, p in ((10_000, 20), (100_000, 20), (500_000, 20), (500_000, 200))]
    cases += [(spain, 20, 5.0)] if spain.exists() else []
    results = in_own_processes(one_plan, cases)
    table(
        "Large input",
        ["Points", "p", "D", "One plan", "Peak memory", "Proved gap"],
        [
            (
                "Spain's 8,131 municipalities" if source == spain else f"{source:,} clustered",
                p,
                f"{D:g}",
                f"{seconds:.1f} s",
                f"{peak:.2f} GB",
                gap,
            )
            for (source, p, D), (seconds, peak, gap) in zip(cases, results, strict=True)
        ],
    )
    ratio = results[1][0] / results[0][0]
    print(f"100,000 points take {ratio:.1f} times as long as 10,000.")
    if spain.exists():
        seconds, frontier = timed(lambda: sweep(load_problem(spain), (3, 5, 10), settings=FRESH))
        print(
            f"Spain's default frontier for p = 3, 5 and 10 "
            f"has {len(frontier.plans)} points and takes {seconds:.0f} s."
        )
    print()
