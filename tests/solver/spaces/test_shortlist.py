import itertools

import numpy as np
import pytest
import shapely

from frontier import NoPlanError, Points, make_problem, solve
from frontier.model.layers import Shapes
from frontier.model.service import Sites
from frontier.solver.spaces import space_of
from frontier.solver.spaces.parcels import batches_of, onto_parcels
from tests.support import FRESH, distances

EARTH = {False: ([0, 0], 1.0, None), True: ([8, 47], 0.1, "EPSG:4326")}
# The first three touch or overlap, and the last is in two pieces.
PARCELS = [
    shapely.box(1, 1, 4, 4),
    shapely.box(4, 1, 6, 3),
    shapely.box(3, 3.5, 5, 6),
    shapely.Polygon([(7, 6), (9, 6), (9, 9), (8.5, 7)]),
    shapely.box(0.5, 7, 1.5, 8).union(shapely.box(2.5, 8, 3, 9.5)),
]


def listed_problem(earth, parcels=False, **options):
    """A problem, its candidates in the coordinates given, and a setback that rules some land out."""
    origin, scale, crs = EARTH[earth]
    rng = np.random.default_rng(3)
    towns = Points(origin + scale * 10 * rng.random((25, 2)), rng.uniform(1, 9, 25), crs=crs)
    if parcels:
        given = shapely.transform(np.array(PARCELS), lambda xy: origin + scale * xy)
        candidates = Shapes(tuple(given), crs)
    else:
        given = origin + scale * 10 * rng.random((12, 2))
        candidates = Points(given, crs=crs, capacities=options.pop("capacities", None))
    return make_problem(towns, candidates=candidates, **options), given, 7.0 if earth else 0.8


def true_trips(problem, lonlat):
    return problem.travel.trips(problem, Sites(lonlat, problem.project(lonlat)))


def is_clear(problem, lonlat, D):
    return distances(problem, lonlat, problem.demand.lonlat).min(axis=1) >= D * (1 - 1e-9)


def dense_places(problem, parcel, D, side=40):
    west, south, east, north = parcel.bounds
    grid = np.array(list(itertools.product(np.linspace(west, east, side), np.linspace(south, north, side))))
    grid = grid[shapely.intersects_xy(parcel, grid)]
    return grid[is_clear(problem, grid, D)]


@pytest.mark.parametrize("travel", ["straight", "rectilinear", "lp:1.5"])
@pytest.mark.parametrize("earth", [False, True])
def test_the_best_points_are_found_and_the_bound_is_below_them(earth, travel):
    problem, given, D = listed_problem(earth, travel=travel)
    usable = given[is_clear(problem, given, D)]
    space, trips = space_of(problem, D), true_trips(problem, usable)
    assert 3 < len(usable) < len(given)
    assert space.is_finite
    assert problem.unproject(space.sample(1)[:, :2]) == pytest.approx(usable)
    floors = space.trip_bounds(space.cells(), np.arange(25))[:, 0]
    assert (floors <= trips * (1 + 1e-14)).all()
    assert floors == pytest.approx(trips, rel=1e-6)
    least = min(
        trips[list(rows)].min(axis=0) @ problem.weights
        for rows in itertools.combinations(range(len(usable)), 3)
    )
    plan = solve(problem, 3, D, settings=FRESH, prove=True)
    assert plan.travel == pytest.approx(least)
    assert 0.99 * least <= plan.lower_bound <= least * (1 + 1e-14)


def test_a_candidate_takes_the_lesser_of_its_own_capacity_and_that_of_all_sites():
    problem, _, _ = listed_problem(False, capacities=[10, None, 90] * 4, capacity=50)
    space = space_of(problem, 0.0)
    assert space.capacities(space.sample(1)).tolist() == [10, 50, 50] * 4


@pytest.mark.parametrize("parcels", [False, True])
def test_a_pinned_site_uses_up_its_candidate(parcels):
    problem, given, _ = listed_problem(False, parcels)
    pin = np.array([[8.8, 6.5]]) if parcels else given[[3]]
    space = space_of(problem.with_pins(Sites(pin, pin), np.array([np.inf])), 0.0)
    others = set(range(len(given))) - {3}
    assert set(space.candidates(space.sample(50))) == set(space.candidates(space.cells())) == others
    assert set(space.candidates(space.neighbours(space.snap(pin), 5.0))) <= others
    with pytest.raises(NoPlanError):
        solve(problem, len(given) + 1, 0.0, settings=FRESH, pinned=pin)


@pytest.mark.parametrize("earth", [False, True])
def test_locations_lie_on_their_own_parcels(earth):
    problem, given, D = listed_problem(earth, parcels=True)
    space = space_of(problem, D)
    spread, cells = space.sample(4), space.split(space.cells())[0]
    assert len(batches_of(problem)) == 2
    assert set(space.candidates(spread)) == set(range(5))
    assert (space.candidates(space.locations_in(cells)) == space.candidates(cells)).all()
    locations = np.vstack(
        [spread, space.neighbours(spread, D), space.snap(problem.demand.projected), space.locations_in(cells)]
    )
    lonlat = problem.unproject(locations[:, :2])
    assert shapely.dwithin(given[space.candidates(locations)], shapely.points(lonlat), 1e-9).all()
    assert is_clear(problem, lonlat, D).all()
    assert space.plan(locations).projected == pytest.approx(locations[:, :2], abs=1e-6)


@pytest.mark.parametrize("outer", [False, True])
@pytest.mark.parametrize("earth", [False, True])
def test_no_place_on_a_parcel_is_nearer_than_the_one_found(earth, outer):
    problem, given, D = listed_problem(earth, parcels=True)
    points = problem.demand.projected
    for k, parcel in enumerate(given):
        places = problem.project(dense_places(problem, parcel, D))
        found = onto_parcels(problem, D, points, np.full(len(points), k), outer=outer)
        nearest = np.hypot(*(points[:, None] - places).T).min(axis=0)
        assert (np.hypot(*(found - points).T) <= nearest + 1e-3 * D).all()
        assert shapely.dwithin(parcel, shapely.points(problem.unproject(found)), 1e-4).all()


@pytest.mark.parametrize("earth", [False, True])
def test_the_cells_of_a_parcel_hold_its_allowed_places_above_their_floors(earth):
    problem, given, D = listed_problem(earth, parcels=True)
    space = space_of(problem, D)
    cells = space.cells()
    for _ in range(5):
        cells = space.split(cells)[0]
    floors = space.trip_bounds(cells, np.arange(25)).min(axis=1)
    for k, parcel in enumerate(given):
        places, own = dense_places(problem, parcel.buffer(-1e-6), D, 15), space.candidates(cells) == k
        beyond = np.abs(problem.project(places)[:, None] - cells[own, :2]).max(axis=2) - cells[own, 3]
        assert (beyond.min(axis=1) <= 1e-12).all()
        assert (floors[own][beyond.argmin(axis=1)] <= true_trips(problem, places)).all()


@pytest.mark.parametrize(("earth", "travel"), [(False, "rectilinear"), (True, "straight")])
def test_two_sites_on_parcels_beat_a_dense_search_and_so_does_the_bound(earth, travel):
    problem, given, D = listed_problem(earth, parcels=True, travel=travel)
    tables = [true_trips(problem, dense_places(problem, parcel, D, 20)) for parcel in given]
    least = min(
        (np.minimum(a[:, None], b) @ problem.weights).min() for a, b in itertools.combinations(tables, 2)
    )
    plan = solve(problem, 2, D, settings=FRESH, prove=True)
    assert len(set(plan.candidates)) == 2
    assert 0.995 * plan.travel <= plan.lower_bound <= plan.travel <= least * (1 + 1e-5)


def test_a_large_parcel_takes_only_one_site():
    towns = Points([[0, 0], [10, 0]], [2, 1])
    parcels = Shapes((shapely.box(-1, -1, 11, 1), shapely.box(9, 3, 11, 4)))
    plan = solve(make_problem(towns, candidates=parcels), 2, 0.5, settings=FRESH, prove=True)
    assert plan.travel == pytest.approx(2 * 0.5 + 3)
    assert plan.gap < 0.005
