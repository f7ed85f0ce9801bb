"""Siting rules, beside what a GIS user does for one D: Shapely's buffer, union and difference."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from benchmarks.measuring import FRESH, in_own_processes, median_timed, peak_gigabytes, table, timed
from frontier import Areas, Points, Problem, load_problem, make_problem, solve, sweep
from frontier.judge.faults import plan_faults
from frontier.land.land import land_of
from frontier.land.region import plan_region
from frontier.model.layers import DEGREES, Shapes

ORIGIN, KM = np.array([-93.0, 42.0]), np.array([1 / 82.9, 1 / 111.1])  # a kilometre there, in degrees
PS, STEPS, D = (3, 5, 8), 41, 0.3
HOMES_A_VILLAGE, KM2_A_VILLAGE = 250, 4.0


def villages(homes: int) -> tuple[Points, Shapes]:
    """Seeded villages of rectangular homes, as densely settled whatever their number."""
    rng, count = np.random.default_rng(0), homes // HOMES_A_VILLAGE
    centres = rng.uniform(0, np.sqrt(count * KM2_A_VILLAGE), (count, 2))
    middles = np.repeat(centres, HOMES_A_VILLAGE, axis=0) + rng.normal(0, 0.2, (homes, 2))
    corners = np.array([-6 - 4j, 6 - 4j, 6 + 4j, -6 + 4j]) / 1000 * np.exp(1j * rng.uniform(0, 7, (homes, 1)))
    outlines = middles[:, None] + np.dstack([corners.real, corners.imag])
    shapes = Shapes(tuple(shapely.polygons(ORIGIN + KM * outlines)), DEGREES, "homes")
    return Points(ORIGIN + KM * centres, crs=DEGREES), shapes


def lakes(count: int, vertices: int) -> Areas:
    """Seeded lakes that cover a quarter of a square of 100 km, and overlap."""
    rng, angles = np.random.default_rng(0), np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radii = 30 / np.sqrt(count) * (1 + 0.2 * np.sin(5 * angles + rng.uniform(0, 7, (count, 1))))
    outlines = rng.uniform(0, 100, (count, 1, 2)) + np.dstack(
        [radii * np.cos(angles), radii * np.sin(angles)]
    )
    return Areas(tuple(shapely.polygons(ORIGIN + KM * outlines)), DEGREES, "lakes")


def by_shapely(problem: Problem, setback: float | None) -> Geometry:
    """The allowed land at one setback, or before any, from layers that are on the map already."""
    radius = problem.site_radius
    land = problem.outline.projected[0].buffer(-radius) if radius else problem.outline.projected[0]
    for rule in problem.land_rules[1:]:
        distance = setback if rule.distance is None else rule.distance
        if distance is not None:
            shapes = (
                shapely.buffer(rule.projected, distance + radius) if distance + radius else rule.projected
            )
            land = land.difference(shapely.union_all(shapes))
    return land


def one_plan(homes: int) -> tuple[float, float]:
    """Seconds from outlines to a plan, and peak gigabytes (Linux only)."""

    def plan(towns: Points, outlines: Shapes) -> None:
        solve(make_problem(towns, protect=[], away=(outlines, "D")), 5, D, settings=FRESH)

    plan(*villages(1_000))
    layers = villages(homes)
    seconds = timed(lambda: plan(*layers))[0]
    peak = peak_gigabytes()
    return seconds, peak


def extract_rows(extract: Path) -> Iterator[tuple[str, ...]]:
    """A frontier from the edges of homes, with the extract's other starting rules."""

    def whole() -> Problem:
        problem = load_problem(extract, travel="straight")
        sweep(problem, PS, steps=STEPS, settings=FRESH)
        return problem

    def on_built_land() -> float:
        land_of(problem)
        start = time.perf_counter()
        sweep(problem, PS, steps=STEPS, settings=FRESH)
        return time.perf_counter() - start

    problem = whole()
    baseline = median_timed(lambda: by_shapely(problem, D), 3)[0]
    work = f"Liechtenstein, {len(PS)} p x {STEPS} D from {len(problem.protected):,} homes"
    times = {"land already built": timed(on_built_land)[1], "from the extract on disk": timed(whole)[0]}
    for name, seconds in times.items():
        rival = f"Shapely, one D: {baseline:.2f} s"
        yield f"{work}, {name}", f"{seconds:.2f} s", rival, f"{seconds / baseline:.1f}"


def growth_row() -> tuple[str, ...]:
    """Each size runs in a process of its own, so that its peak memory can be read."""
    (few, _), (many, peak) = in_own_processes(one_plan, [(50_000,), (500_000,)])
    work = "500,000 building outlines, one plan"
    return work, f"{many:.1f} s, {peak:.1f} GB", f"50,000 outlines: {few:.1f} s", f"{many / few:.1f}"


def exclusion_row() -> tuple[str, ...]:
    """Many excluded polygons."""
    towns = Points(ORIGIN + KM * np.random.default_rng(1).uniform(0, 100, (200, 2)), crs=DEGREES)
    excluded = lakes(2_000, 100)
    seconds, problem = median_timed(lambda: make_problem(towns, exclude=excluded), 3)
    baseline = median_timed(lambda: by_shapely(problem, 0.0), 3)[0]
    work = "200,000 excluded vertices, building the problem"
    return work, f"{seconds:.2f} s", f"Shapely: {baseline:.2f} s", f"{seconds / baseline:.1f}"


def county_rows(extract: Path) -> Iterator[tuple[str, ...]]:
    """The region and the last check, with all of an extract's starting rules and sites of 2 ha."""
    problem = load_problem(extract, travel="straight", site_area="2ha")
    seconds = median_timed(lambda: plan_region(problem), 3)[0]
    baseline = timed(lambda: by_shapely(problem, None))[0]
    work = f"Rutland, the land that {len(problem.land_rules)} rules leave for 2 ha"
    yield work, f"{seconds:.2f} s", f"Shapely: {baseline:.2f} s", f"{seconds / baseline:.2f}"

    swept, frontier = timed(lambda: sweep(problem, PS, steps=STEPS, settings=FRESH))
    checked = timed(lambda: plan_faults(problem, frontier.plans))[0]
    work = f"Rutland, the last check of {len(frontier.plans)} plans"
    yield work, f"{checked:.2f} s", f"Their sweep: {swept:.2f} s", f"{checked / swept:.2f}"


def run(data: Path) -> None:
    """Print the table."""
    extract, county = data / "osm" / "liechtenstein.osm.pbf", data / "osm" / "rutland.osm.pbf"
    rows = [*extract_rows(extract), *county_rows(county)] if extract.exists() else []
    rows += [growth_row(), exclusion_row()]
    table("Siting rules", ["Work", "Frontier", "Beside it", "Ratio"], rows)
