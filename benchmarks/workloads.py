"""Work that any release can do, by public names alone. As a script, it prints one workload's figures."""

import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import frontier

FRESH = frontier.Settings(cache=False)
PAPERS_PS = (2, 3, 4, 5, 10, 15, 20)
PAPERS_SETBACKS = {100: 0.95, 500: 0.42, 1000: 0.3}


def rutland(data: Path, **options: object) -> frontier.Problem:
    """Its villages, with the layers of its GeoPackage."""
    layers = data / "osm" / "rutland.gpkg"
    return frontier.load_problem(
        data / "osm" / "rutland-villages.csv",
        protect=[],
        boundary=f"{layers}::outline",
        away=[(f"{layers}::homes", "D"), (f"{layers}::water", "100m")],
        **options,
    )


def swept(problem: frontier.Problem) -> Callable[[], list[frontier.Plan]]:
    """A default sweep."""
    return lambda: list(frontier.sweep(problem, (3, 5, 10), settings=FRESH).plans)


def papers_frontier(_: Path) -> Callable[[], list[frontier.Plan]]:
    """Its 287 plans."""
    problem = frontier.load_problem("example:square-1000")
    return lambda: list(frontier.sweep(problem, PAPERS_PS, d_max=0.4, steps=41, settings=FRESH).plans)


def papers_instances(prove: bool) -> Callable[[], list[frontier.Plan]]:
    """All 21."""
    problems = {D: frontier.load_problem(f"example:square-{n}") for n, D in PAPERS_SETBACKS.items()}
    return lambda: [
        frontier.solve(problem, p, D, settings=FRESH, prove=prove)
        for D, problem in problems.items()
        for p in PAPERS_PS
    ]


def proved(problem: frontier.Problem, D: float) -> Callable[[], list[frontier.Plan]]:
    """Plans of 3, 5 and 8 sites."""
    return lambda: [frontier.solve(problem, p, D, settings=FRESH, prove=True) for p in (3, 5, 8)]


def shortlist(**options: object) -> frontier.Problem:
    """300 weighted points, of which every third is a candidate."""
    rng = np.random.default_rng(0)
    points = frontier.Points(10 * rng.random((300, 2)), rng.integers(1, 20, 300))
    return frontier.make_problem(points, candidates=points.xy[::3] + 0.05, **options)


# Each builds its problem, and returns the work to time.
WORKLOADS: dict[str, Callable[[Path], Callable[[], list[frontier.Plan]]]] = {
    "The paper's 21 plans": lambda _: papers_instances(prove=False),
    "Those, proved": lambda _: papers_instances(prove=True),
    "The paper's frontier of 287 plans": papers_frontier,
    "Rutland by road, a sweep": lambda data: swept(rutland(data, roads=data / "osm" / "rutland.gpkg::roads")),
    "Rutland by road, 3 proved plans": lambda data: proved(
        rutland(data, roads=data / "osm" / "rutland.gpkg::roads"), 0.3
    ),
    "Rutland in straight lines, a sweep": lambda data: swept(rutland(data)),
    "The county's longest trip, a sweep": lambda _: swept(
        frontier.load_problem("example:county", objective="longest")
    ),
    "100 candidates, a sweep": lambda _: swept(shortlist()),
    "100 candidates with capacities, 3 proved plans": lambda _: proved(shortlist(capacity=1100), 0.0),
}


def main(name: str, data: str, cores: str) -> None:
    """Time a workload with compiled code loaded, and with no geometry left from an earlier run."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(cores)])
    for example, objective in (("county", "total"), ("county", "longest"), ("square-100", "total")):
        warm_up = frontier.load_problem(f"example:{example}", objective=objective, units="mi")
        frontier.solve(warm_up, 2, 0.1, settings=FRESH, prove=True)
    work = WORKLOADS[name](Path(data))
    start = time.perf_counter()
    plans = work()
    seconds = time.perf_counter() - start
    print(
        json.dumps({"seconds": seconds, "plans": [(plan.p, plan.D, plan.cost, plan.gap) for plan in plans]})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
