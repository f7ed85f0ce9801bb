"""Travel by road: Rutland against the reference plans, sweeps, Iowa, and large networks."""

import csv
import math
import statistics
from pathlib import Path

import numpy as np
import shapely

from benchmarks.measuring import FRESH, in_own_processes, peak_gigabytes, table, timed
from frontier import Points, Problem, Shapes, load_problem, make_problem, solve, sweep

PS, STEPS, LAST_SETBACK = (3, 5, 8), 41, 1.0
SIZES = ((100_000, 500), (1_000_000, 5_000))  # road vertices and communities
WARM_UP = (30_000, 2_000)  # large enough to load all the compiled code
BLOCK, BUILT, ONE_WAY = 300.0, 0.8, 0.05  # metres between junctions, and shares of the streets between them
GRID, CORNER = "EPSG:32632", np.array([450_000.0, 5_000_000.0])


def run(data: Path) -> None:
    """Print the tables."""
    if (data / "osm").exists():
        straight, by_road = rutland(data, roads=False), rutland(data, roads=True)
        solve(by_road, 3, 0.3, settings=FRESH, prove=True)  # compile first
        _against_the_reference(by_road, data.parent / "reference" / "rutland.csv")
        _sweeps(straight, by_road)
        _iowa(data / "tl_2015_19_prisecroads.zip")
    _large_networks()


def rutland(data: Path, *, roads: bool, **options: object) -> Problem:
    """The problem of the reference plans."""
    layers = data / "osm" / "rutland.gpkg"
    return load_problem(
        data / "osm" / "rutland-villages.csv",
        protect="none",
        boundary=f"{layers}::outline",
        away=[(f"{layers}::homes", "D"), (f"{layers}::water", "100m")],
        roads=f"{layers}::roads" if roads else None,
        **options,
    )


def street_grid(vertices: int, communities: int) -> tuple[Points, Shapes]:
    """Scattered communities on a crooked grid. It has no main roads, which is the hard case for routing."""
    rng = np.random.default_rng(0)
    side = round(math.sqrt(vertices / (1 + 4 * BUILT)))
    junctions = BLOCK * (np.dstack(np.indices((side, side))) + rng.uniform(-0.35, 0.35, (side, side, 2)))
    starts = np.vstack([junctions[:-1].reshape(-1, 2), junctions[:, :-1].reshape(-1, 2)])
    ends = np.vstack([junctions[1:].reshape(-1, 2), junctions[:, 1:].reshape(-1, 2)])
    built = rng.random(len(starts)) < BUILT
    streets = np.linspace(starts[built], ends[built], 4, axis=1)
    streets[:, 1:3] += rng.normal(0, BLOCK / 20, (len(streets), 2, 2))
    oneway = np.where(rng.random(len(streets)) < ONE_WAY, "yes", "no").tolist()
    homes = CORNER + BLOCK * side * rng.random((communities, 2))
    roads = Shapes(tuple(shapely.linestrings(CORNER + streets)), GRID, columns={"oneway": oneway})
    return Points(homes, rng.lognormal(5, 1, communities), crs=GRID), roads


def one_plan(vertices: int, communities: int) -> tuple[float, float, float]:
    """Seconds to build the problem and to solve it, and peak gigabytes (Linux only)."""
    few_homes, few_roads = street_grid(*WARM_UP)
    solve(make_problem(few_homes, roads=few_roads), 10, 0.0, settings=FRESH)
    homes, roads = street_grid(vertices, communities)
    building, problem = timed(lambda: make_problem(homes, roads=roads))
    solving, _ = timed(lambda: solve(problem, 10, 0.5, settings=FRESH))
    peak = peak_gigabytes()
    return building, solving, peak


def _against_the_reference(problem: Problem, reference: Path) -> None:
    rows, gaps = [], []
    for case in csv.DictReader(reference.read_text().splitlines()):
        if case["road"]:
            p, D, known = int(case["p"]), float(case["D_km"]), float(case["road"])
            plan = solve(problem, p, D, settings=FRESH)
            gaps.append(solve(problem, p, D, settings=FRESH, prove=True).gap)
            rows.append(
                (
                    p,
                    D,
                    f"{plan.cost:,.1f}",
                    f"{known:,.1f}",
                    f"{plan.cost / known - 1:+.3%}",
                    f"{gaps[-1]:.3%}",
                )
            )
    table("Rutland by road", ["p", "D, km", "Cost", "Reference", "Difference", "Proved gap"], rows)
    print(f"The median gap is {statistics.median(gaps):.3%}.\n")


def _sweeps(straight: Problem, by_road: Problem) -> None:
    def seconds(problem: Problem) -> float:
        return timed(lambda: sweep(problem, PS, d_max=LAST_SETBACK, steps=STEPS, settings=FRESH))[0]

    solve(straight, 3, 0.3, settings=FRESH)  # compile first
    road, line = seconds(by_road), seconds(straight)
    table(
        f"A sweep of Rutland, {len(PS)} p x {STEPS} D",
        ["By road", "In a straight line", "Ratio"],
        [(f"{road:.1f} s", f"{line:.1f} s", f"{road / line:.1f}")],
    )


def _iowa(roads: Path) -> None:
    building, problem = timed(lambda: load_problem("example:iowa", roads=roads))
    sweeping, frontier = timed(lambda: sweep(problem, PS, settings=FRESH))
    gap = solve(problem, 5, 10.0, settings=FRESH, prove=True).gap
    table(
        "Iowa on its main roads",
        ["Reading and building", "Plans in the frontier", "Sweep", "Proved gap at p = 5, D = 10 km"],
        [(f"{building:.1f} s", len(frontier.plans), f"{sweeping:.1f} s", f"{gap:.3%}")],
    )


def _large_networks() -> None:
    results = in_own_processes(one_plan, SIZES)
    least = sum(results[0][:2])
    table(
        "One plan of 10 sites on a grid of streets",
        ["Road vertices", "Communities", "Building", "Solving", "Ratio of both", "Peak memory"],
        [
            (
                f"{vertices:,}",
                f"{homes:,}",
                f"{build:.1f} s",
                f"{plan:.1f} s",
                f"{(build + plan) / least:.1f}",
                f"{peak:.2f} GB",
            )
            for (vertices, homes), (build, plan, peak) in zip(SIZES, results, strict=True)
        ],
    )
