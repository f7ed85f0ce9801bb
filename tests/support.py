"""Seeded problems, and checks that share no code with the engine."""

import itertools
from pathlib import Path

import numpy as np
import pytest
import shapely
from pyproj import Geod
from scipy.spatial.distance import cdist

from frontier import Areas, Points, Settings, largest_setback, make_problem

ROOT = Path(__file__).parents[1]
FRESH = Settings(cache=False)
QUICK = Settings(effort="quick", cache=False)


def real_file(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public file {name} is not in ../shared/data")
    return path


def star(rng, centre, radius, corners):
    """A random concave polygon."""
    angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
    reach = radius * rng.uniform(0.45, 1, corners)
    return shapely.Polygon(np.add(centre, np.column_stack([np.cos(angles), np.sin(angles)]) * reach[:, None]))


def random_case(seed, n=None, earth=False):
    """A problem, its allowed land in the coordinates given, and a setback. Seeds vary every feature."""
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(3, 14))
    origin, size, crs = (
        ([rng.uniform(-170, 160), rng.uniform(-65, 60)], 5.0, "EPSG:4326") if earth else ([0, 0], 10.0, None)
    )

    def points(count, weights=None):
        return Points(origin + size * rng.random((count, 2)), weights, crs=crs)

    communities = points(n, rng.lognormal(0, 1, n) if seed % 2 else None)
    boundary = star(rng, np.add(origin, size / 2), 0.7 * size, 9)
    lakes = [star(rng, origin + size * rng.random(2), 0.25 * size, 6) for _ in range(seed % 3)]
    problem = make_problem(
        communities,
        boundary=Areas((boundary,), crs),
        exclude=[Areas((lake,), crs) for lake in lakes],
        protect=points(n + 3) if seed % 5 == 0 else None,
        existing=points(2) if seed % 4 == 0 else None,
    )
    land = boundary.difference(shapely.union_all(lakes)) if lakes else boundary
    return problem, land, rng.choice([0, 0.2, 0.4, 0.6, 0.9]) * largest_setback(problem)


def distances(problem, a, b):
    """Every distance from a row of `a` to a row of `b`, in km on the earth."""
    if problem.projection is None:
        return cdist(a, b)
    i, j = np.indices((len(a), len(b))).reshape(2, -1)
    return Geod(ellps="WGS84").inv(*a[i].T, *b[j].T)[2].reshape(len(a), len(b)) / 1000


def true_travel(problem, sites):
    facilities = np.vstack([sites, problem.existing.lonlat])
    return distances(problem, problem.demand.lonlat, facilities).min(axis=1) @ problem.weights


def check_plan(problem, plan, land=None):
    """The plan keeps its setback and its land, and its figures are those of its sites."""
    clearance = distances(problem, plan.sites, problem.protected.lonlat).min(initial=np.inf)
    assert clearance >= plan.D * (1 - 1e-9)
    assert plan.clearance == pytest.approx(clearance, rel=1e-12)
    assert plan.travel == pytest.approx(true_travel(problem, plan.sites), rel=1e-12)
    if land is not None:
        assert shapely.intersects_xy(land, plan.sites).all()


def dense_search(problem, land, p, D, side=60):
    """The travel of a good plan: the best on a grid (all pairs, or swaps for p > 2), then finer grids."""

    def allowed(xy):
        xy = xy[shapely.intersects_xy(land, xy)]
        return xy[distances(problem, xy, problem.protected.lonlat).min(axis=1, initial=np.inf) >= D]

    def costs(xy):
        return distances(problem, xy, problem.demand.lonlat) * problem.weights

    west, south, east, north = land.bounds
    grid = allowed(
        np.array(list(itertools.product(np.linspace(west, east, side), np.linspace(south, north, side))))
    )
    if len(grid) == 0:
        return dense_search(problem, land, p, D, 3 * side)
    old, table = costs(problem.existing.lonlat).min(axis=0, initial=np.inf), costs(grid)
    pair = min(range(len(grid)), key=lambda j: np.minimum(table, np.minimum(old, table[j])).sum(axis=1).min())
    sites, step = grid[[pair] * p], (east - west) / side
    local = np.array(list(itertools.product(np.linspace(-1, 1, 7), repeat=2)))
    for level in range(24):
        for s in reversed(range(p)):
            options = np.vstack(
                [sites[[s]], grid if level < 4 else allowed(sites[s] + step * 0.7 ** (level - 4) * local)]
            )
            others = np.minimum(old, costs(np.delete(sites, s, axis=0)).min(axis=0, initial=np.inf))
            sites[s] = options[np.minimum(costs(options), others).sum(axis=1).argmin()]
    return true_travel(problem, sites)
