from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.optimize import linprog

from frontier import Points, largest_setback, make_problem
from frontier.model.layers import Shapes
from frontier.model.service import Sites
from frontier.solver.spaces import space_of
from frontier.travel.norms import Norm
from tests.support import distances, random_case

POWERS = [None, 1.0, 1.2, 3.0]
WIDE = {
    "a continent": ([-125, 25], [55, 24]),
    "the date line": ([170, -60], [25, 20]),
    "the pole": ([-180, 78], [360, 11]),
}


def with_power(problem, power):
    return problem if power is None else replace(problem, travel=Norm(power))


def wide_problem(name, power):
    origin, size = WIDE[name]
    lonlat = origin + np.random.default_rng(1).random((30, 2)) * size
    lonlat[:, 0] = (lonlat[:, 0] + 180) % 360 - 180
    return with_power(make_problem(Points(lonlat, crs="EPSG:4326")), power)


def true_trips(problem, projected):
    return problem.travel.trips(problem, Sites(problem.unproject(projected), projected))


def clearances(problem, projected):
    return distances(problem, problem.unproject(projected), problem.protected.lonlat).min(axis=1)


def allowed_places(problem, D, rng):
    """Random ones, and the search's own, which lie hard against the rules."""
    west, south, east, north = problem.region.bounds
    projected = rng.uniform([west, south], [east, north], (400, 2))
    kept = shapely.intersects_xy(problem.region, projected) & (clearances(problem, projected) >= D)
    return np.vstack([projected[kept][:3], space_of(problem, D).snap(projected[:3])])


def excess(rows, trips):
    """By how much the best weighted mean of the rows exceeds some trip."""
    count = len(rows)
    found = linprog(
        [0] * count + [1],
        A_ub=np.column_stack([(rows - trips).T, -np.ones(len(trips))]),
        b_ub=np.zeros(len(trips)),
        A_eq=[[1] * count + [0]],
        b_eq=[1],
        bounds=[(0, 1)] * count + [(None, None)],
    )
    return found.fun


def check_cells(problem, D, closeness):
    """Follow allowed places down the cells: each stays in one, above its floors, which close in on it."""
    space, everyone = space_of(problem, D), np.arange(len(problem.demand))
    first = space.cells()
    for place in allowed_places(problem, D, np.random.default_rng(0)):
        trips, cells = true_trips(problem, place[None])[0], first
        for depth in range(16):
            cells = cells[np.abs(cells[:, :2] - place).max(axis=1) <= cells[:, 2] * (1 + 1e-9)][:1]
            assert len(cells) == 1
            rows = space.trip_bounds(cells, everyone)[0]
            assert (rows.min(axis=0) <= trips * (1 + 1e-12)).all()
            if depth % 5 == 0:
                assert excess(rows, trips) <= 1e-9 * trips.max()
            if not space.divisible(cells)[0]:
                break
            cells = space.split(cells)[0]
        assert rows.min(axis=0) == pytest.approx(trips, abs=closeness * trips.max())


@pytest.mark.slow
@pytest.mark.parametrize("power", POWERS)
@pytest.mark.parametrize("earth", [False, True])
def test_locations_keep_the_rules_and_their_trips_are_the_judges(earth, power):
    for seed in range(1, 5):
        problem, land, D = random_case(seed, earth=earth)
        problem = with_power(problem, power)
        space = space_of(problem, D)
        spread, cells = space.sample(100), space.cells()
        others = [space.neighbours(spread[:3], reach * cells[0, 2]) for reach in (1, 1e-4)]
        locations = np.vstack([spread, *others, space.locations_in(cells), space.snap(cells[:, :2])])
        assert len(spread) <= 130
        assert (clearances(problem, locations) >= D * (1 - 1e-9)).all()
        assert shapely.dwithin(land, shapely.points(problem.unproject(locations)), 1e-12).all()
        some = np.array([2, 0])
        quick, true = space.trips(locations, some), true_trips(problem, locations)[:, some]
        assert (quick >= true * (1 - 1e-12) - 1e-9).all()
        assert quick == pytest.approx(true, rel=3e-5 if earth else 1e-7, abs=1e-9)
        assert space.plan(locations[-4:]).projected == pytest.approx(locations[-4:], abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("power", POWERS)
@pytest.mark.parametrize("earth", [False, True])
def test_floors_lie_below_the_trips_of_every_allowed_place(earth, power):
    for seed in (1, 2):
        problem, _, D = random_case(seed, earth=earth)
        check_cells(with_power(problem, power), D, 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("power", POWERS[:3])
@pytest.mark.parametrize("name", WIDE)
def test_floors_hold_where_the_map_is_distorted(name, power):
    problem = wide_problem(name, power)
    check_cells(problem, 0.5 * largest_setback(problem), 1e-3)


def test_the_setback_is_that_on_the_ground_for_locations_and_for_cells():
    problem = wide_problem("a continent", None)
    D = 0.4 * largest_setback(problem)
    space = space_of(problem, D)
    assert problem.projection.distortion > 0.03
    assert np.median(clearances(problem, space.snap(problem.demand.projected + 1))) == pytest.approx(
        D, rel=1e-5
    )
    cells = space.cells()
    for _ in range(9):
        cells = space.split(cells[np.argsort(clearances(problem, cells[:, :2]))[:200]])[0]
    assert clearances(problem, cells[:, :2]).min() > 0.995 * D


def test_rectilinear_locations_hold_the_crossings_of_the_communities_lines():
    problem = make_problem(Points([[0, 3], [2, 0], [7, 9]]), travel="rectilinear")
    space = space_of(problem, 0.0)
    assert [2, 3] in space.sample(100).tolist()
    assert [2, 3] in space.neighbours(np.array([[2.01, 3.02]]), 0.1).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("earth", [False, True])
def test_setbacks_from_edges_count_from_the_fence_for_locations_and_for_cells(earth):
    origin, scale, crs = ([8, 47], 0.01, "EPSG:4326") if earth else ([0, 0], 1.0, None)
    rng, D, radius = np.random.default_rng(2), 0.7, 0.2
    river = shapely.LineString(origin + scale * np.array([[0, 1], [4, 6], [10, 5]]))
    problem = make_problem(
        Points(origin + scale * rng.uniform(0, 10, (12, 2)), crs=crs),
        away=[(Shapes((river,), crs), "D")],
        site_area=np.pi * radius**2,
        travel="lp:1.5",
    )
    space = space_of(problem, D)
    bank = shapely.get_coordinates(shapely.segmentize(river, scale / 500))
    locations = space.snap(problem.project(bank[::300]) + 0.01)
    locations = np.vstack([locations, space.neighbours(locations[:3], 1e-3)])
    to_river = distances(problem, problem.unproject(locations), bank).min(axis=1)
    assert to_river.min() == pytest.approx(D + radius, rel=1e-5)
    assert clearances(problem, locations).min() >= (D + radius) * (1 - 1e-9)
    cells = space.cells()
    for _ in range(12):
        beyond = np.abs(locations[:, None] - cells[:, :2]).max(axis=2) - cells[:, 2]
        assert (beyond.min(axis=1) <= 1e-12).all()
        cells = space.split(cells[np.unique(beyond.argmin(axis=1))])[0]
