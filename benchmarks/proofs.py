"""Proofs where they are hardest in the plane: many sites, uneven weights, and a distorted map."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import FRESH, PAPERS, table, timed
from frontier import Choices, Points, Problem, load_problem, make_problem, solve

Case = tuple[str, Problem, Sequence[tuple[int, float]]]


def run(data: Path) -> None:
    """Print the tables."""
    rows = (_proved(name, problem, p, D) for name, problem, pairs in _cases(data) for p, D in pairs)
    table("Hard proofs", ["Problem", "p", "D", "Proved gap", "Time", "Time with proof"], rows)
    towns = Points([[-100, 40], [-90, 35], [-95, 45]], crs="EPSG:4326")
    problem = make_problem(towns, box=(-125, 25, -70, 50))
    seconds, _ = timed(partial(solve, problem, 2, 100, settings=PAPERS))
    row = "3 communities in a box of 55 by 25 degrees, p = 2, D = 100 km", f"{seconds:.2f} s"
    table("The paper's method on the earth", ["Problem", "Time"], [row])


def _cases(data: Path) -> Iterator[Case]:
    rng = np.random.default_rng(2026)
    yield "Iowa", load_problem("example:iowa"), [(100, 0), (200, 0), (200, 0.5)]
    lognormal = make_problem(Points(rng.random((300, 2)), rng.lognormal(0, 3, 300)))
    yield "300 points, lognormal weights with sigma 3", lognormal, [(30, 0), (50, 0), (50, 0.003)]
    pareto = make_problem(Points(rng.random((100, 2)), rng.pareto(0.5, 100)))
    yield "100 points, Pareto weights with shape 0.5", pareto, [(30, 0), (50, 0)]
    if data.exists():
        counties = Choices(x="X", y="Y", weight="TotPop90", crs="EPSG:26916")
        yield "Georgia's counties", load_problem(data / "GData_utm.csv", counties), [(100, 0), (150, 0)]
        cities = load_problem(data / "us_cities.geojson")
        yield "US cities", cities, [(p, D) for D in (0, 50, 400) for p in (3, 10, 20)]


def _proved(name: str, problem: Problem, p: int, D: float) -> Sequence[object]:
    solve(problem, 1, D, settings=FRESH, prove=True)  # compile first
    seconds, _ = timed(partial(solve, problem, p, D, settings=FRESH))
    proving, plan = timed(partial(solve, problem, p, D, settings=FRESH, prove=True))
    return name, p, D, f"{plan.gap:.3%}", f"{seconds:.2f} s", f"{proving:.2f} s"
