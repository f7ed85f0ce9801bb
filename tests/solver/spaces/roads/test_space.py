"""Plans and bounds by road, against a dense search that measures with the oracle."""

import itertools

import numpy as np
import pytest
import shapely

from frontier import Areas, Points, largest_setback, make_problem, solve, sweep
from frontier.model.memo import clear_memo
from frontier.solver.spaces import space_of
from frontier.solver.spaces.roads import cover
from frontier.travel.roads.oracle import distance_oracle
from tests.support import FRESH, QUICK, distances
from tests.travel.roads.oracle import road_case, roads

BOX = (-5, -5, 15, 15)
KINDS = [(False, False), (True, False), (True, True)]


def dense_trips(problem, oracle, frontage, sites):
    """For gates all along the roads: the trips to the nearest of these sites, where that is within reach."""
    shares = np.linspace(0, 1, 13)
    gates = shapely.get_coordinates(
        shapely.line_interpolate_point(frontage[:, None], shares, normalized=True)
    )
    nearest = sites[
        shapely.STRtree(shapely.points(oracle.projected(sites))).nearest(
            shapely.points(oracle.projected(gates))
        )
    ]
    pairs = [
        pair for pair in zip(nearest, gates, strict=True) if oracle.length(*pair) <= problem.travel.max_access
    ]
    return np.reshape(
        [oracle.trips(problem.demand.lonlat, *pair) for pair in pairs], (-1, len(problem.demand))
    )


def allowed_grid(problem, land, D):
    west, south, east, north = land.bounds
    grid = np.array(list(itertools.product(np.linspace(west, east, 90), np.linspace(south, north, 90))))
    grid = grid[shapely.contains_xy(land, grid)]
    return grid[distances(problem, grid, problem.protected.lonlat).min(axis=1) >= D]


def check(problem, oracle, frontage, plan):
    """The plan keeps the rules, and its travel is the oracle's."""
    assert distances(problem, plan.sites, problem.protected.lonlat).min() >= plan.D * (1 - 1e-9)
    assert distances(problem, plan.sites, plan.gates).diagonal().max() <= problem.travel.max_access + 1e-7
    assert shapely.distance(shapely.points(plan.gates), shapely.multilinestrings(frontage)).max() < 1e-6
    trips = [oracle.trips(problem.demand.lonlat, *pair) for pair in zip(plan.sites, plan.gates, strict=True)]
    assert plan.total_travel == pytest.approx(np.min(trips, axis=0) @ problem.weights, rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("earth", "timed"), KINDS)
def test_two_sites_beat_a_dense_search_and_are_proved(seed, earth, timed):
    problem, oracle, land, frontage = road_case(seed, earth, timed, side=4, homes=7)
    D = [0.2, 0.5, 0.8][seed] * largest_setback(problem)
    trips = dense_trips(problem, oracle, frontage, allowed_grid(problem, land, D))
    dense = min((np.minimum(trips, row) @ problem.weights).min() for row in trips)
    plan = solve(problem, 2, D, settings=FRESH, prove=True)
    check(problem, oracle, frontage, plan)
    assert shapely.intersects_xy(land, plan.sites).all()
    assert plan.travel_bound <= plan.travel <= dense * (1 + 2e-4)
    assert plan.gap < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["longest", "weighted-longest"])
def test_the_longest_trip_beats_a_dense_search(objective):
    problem, oracle, land, frontage = road_case(4, side=4, homes=7, objective=objective)
    trips = dense_trips(problem, oracle, frontage, allowed_grid(problem, land, 1.0))
    trips *= problem.weights if objective == "weighted-longest" else 1
    dense = min(np.minimum(trips, row).max(axis=1).min() for row in trips)
    plan = solve(problem, 2, 1.0, settings=FRESH, prove=True)
    check(problem, oracle, frontage, plan)
    assert plan.travel_bound <= plan.travel <= dense * (1 + 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("in_runs", [False, True])
@pytest.mark.parametrize(("earth", "timed"), KINDS)
def test_at_every_depth_some_cell_lies_below_each_allowed_gate(monkeypatch, earth, timed, in_runs):
    if in_runs:
        monkeypatch.setattr(cover, "FEWEST_CELLS", 20)
        monkeypatch.setattr(cover, "FIRST_PAIRS", 0)
        monkeypatch.setattr(distance_oracle, "MOST_TABLED", 0)
    clear_memo()
    problem, oracle, land, frontage = road_case(5, earth, timed, side=4, homes=6)
    space, everybody = space_of(problem, 1.5), np.arange(6)
    trips = dense_trips(problem, oracle, frontage, allowed_grid(problem, land, 1.5))
    locations = space.sample(10_000)
    trips = np.vstack([trips * (1 + 2e-4), space.trips(space.neighbours(locations[::40], 0.01), everybody)])
    weights = np.random.default_rng(0).dirichlet(np.full(6, 0.3), 60).T
    found = space.cells()
    for _ in range(5 if in_runs else 2):
        floors = space.trip_bounds(found, everybody)
        assert ((floors @ weights).min(axis=(0, 1)) <= (trips @ weights).min(axis=0)).all()
        assert all((floors.min(axis=1) <= row).all(axis=1).any() for row in trips[::7])
        found = space.split(found)[0]
    assert (floors @ weights).min(axis=(0, 1)) == pytest.approx(
        (space.trips(locations, everybody) @ weights).min(axis=0), abs=0.05
    )
    clear_memo()


def test_the_gate_need_not_be_the_nearest():
    """The road passes the land, turns far away, and comes back closer to it."""
    layer = roads([(0, 0), (12, 0), (12, 0.7), (4, 0.7)])
    problem = make_problem(Points([(0, 0)]), boundary=Areas((shapely.box(5, 0.8, 6, 2),)), roads=layer)
    plan = solve(problem, 1, 0.0, settings=FRESH, prove=True)
    assert plan.gates[0] == pytest.approx([4.4, 0], abs=1e-3)
    assert (plan.travel, plan.travel_bound) == pytest.approx((5.4, 5.4), rel=1e-3)
    assert plan.travel_bound <= 5.4


def test_no_gate_opens_on_a_bridge():
    layer = roads([(0, 0), (3, 0)], [(3, 0), (8, 0)], [(8, 0), (10, 0)], bridge=["", "yes", ""])
    problem = make_problem(Points([(5, 0)]), box=BOX, roads=layer)
    plan = solve(problem, 1, 0.0, settings=FRESH)
    assert (*plan.gates[0], plan.travel) == pytest.approx((3, 0, 2))


def test_the_largest_setback_is_within_reach_of_a_road():
    problem = make_problem(Points([(0, 0)]), box=BOX, roads=roads([(0, 0), (3, 0)]), max_access=0.5)
    assert largest_setback(problem) == pytest.approx(3.5, rel=2e-3)
    plan = solve(problem, 2, largest_setback(problem), settings=FRESH, prove=True)
    assert problem.travel.faults(problem, plan.placed) == []
    assert plan.travel_bound <= plan.travel == pytest.approx(3.5, rel=2e-3)


def test_a_sweep_keeps_the_rules_at_every_setback():
    problem, oracle, _, frontage = road_case(7, earth=True, side=4, homes=7)
    for plan in sweep(problem, [1, 3], d_max=largest_setback(problem), steps=5, settings=QUICK).plans:
        check(problem, oracle, frontage, plan)


@pytest.mark.slow
@pytest.mark.parametrize("parcels", [False, True])
@pytest.mark.parametrize("earth", [False, True])
def test_candidates_get_their_best_gates(earth, parcels):
    plain, oracle, land, frontage = road_case(8, earth, side=4, homes=7)
    rng, unit = np.random.default_rng(0), 0.01 if earth else 1.0
    points = shapely.get_coordinates(shapely.line_interpolate_point(frontage[:12], 0.4, normalized=True))
    points += rng.normal(0, 0.2 * unit, points.shape)
    shapes = shapely.box(*(points - 0.3 * unit).T, *(points + 0.3 * unit).T)
    crs = plain.demand.given.crs
    listed = Areas(tuple(shapes), crs) if parcels else Points(points, crs=crs)
    problem = road_case(8, earth, side=4, homes=7, candidates=listed)[0]
    grid = allowed_grid(plain, land, 1.0)
    sound = shapely.contains_xy(land, points) & (
        distances(plain, points, plain.demand.lonlat).min(axis=1) >= 1
    )
    options = [grid[shapely.contains_xy(shape, grid)] for shape in shapes] if parcels else points[sound, None]
    tables = [dense_trips(problem, oracle, frontage, sites) for sites in options if len(sites)]
    pairs = [np.minimum(a[:, None], b) @ problem.weights for a, b in itertools.combinations(tables, 2)]
    plan = solve(problem, 2, 1.0, settings=FRESH, prove=True)
    check(problem, oracle, frontage, plan)
    chosen = problem.candidates.listed[plan.candidates]
    assert chosen[0] != chosen[1]
    assert (
        shapely.intersects_xy(shapes[chosen], plan.sites).all()
        if parcels
        else (plan.sites == points[chosen]).all()
    )
    assert plan.travel_bound <= plan.travel <= min(costs.min(initial=np.inf) for costs in pairs) * (1 + 2e-4)
    assert plan.gap < 0.02
