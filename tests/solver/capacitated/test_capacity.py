"""Plans and bounds under capacities, against brute force."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from benchmarks.capacity import instance
from frontier import NoPlanError, Points, Shapes, make_problem, solve, sweep
from frontier.judge.measure import capacities_of, service_of
from frontier.model.errors import LimitsError
from frontier.solver.lagrangian import gross_gains
from tests.solver.programs import least_travel
from tests.support import FRESH, QUICK, distances, real_file

BOX = (0, 0, 10, 10)
METRICS = {"straight": "euclidean", "rectilinear": "cityblock"}


def brute_force(locations, limits, p, choose, communities, existing, max_trip, metric):
    def travel(rows):
        trips = cdist(np.vstack([locations[rows], existing.xy]), communities.xy, metric)
        capacities = np.append(limits[rows], existing.capacities)
        return least_travel(np.where(trips <= max_trip, trips, np.inf), communities.weights, capacities)

    return min(travel(list(rows)) for rows in choose(range(len(locations)), p))


@pytest.mark.parametrize("seed", range(24))
def test_a_shortlist_gives_the_optimum_and_a_bound_below_it(seed):
    rng = np.random.default_rng(seed)
    p, travel = int(rng.integers(1, 4)), list(METRICS)[seed % 5 == 0]
    communities = Points(10 * rng.random((9, 2)), rng.integers(0, 9, 9) + rng.random())
    share = communities.weights.sum() / p
    own = share * rng.uniform(0.6, 1.5, 6) if seed % 2 else np.full(6, np.inf)
    candidates, capacity = Points(10 * rng.random((6, 2)), capacities=own), 1.15 * share
    old = seed % 3
    existing = Points(10 * rng.random((old, 2)), capacities=[0.3 * share, None][:old])
    max_trip = rng.uniform(4, 8) if seed % 4 < 2 else np.inf
    problem = make_problem(
        communities,
        box=BOX,
        candidates=candidates,
        existing=existing if old else None,
        capacity=capacity,
        max_trip=max_trip if np.isfinite(max_trip) else None,
        travel=travel,
    )
    limits = np.minimum(own, capacity)
    optimum = brute_force(
        candidates.xy, limits, p, itertools.combinations, communities, existing, max_trip, METRICS[travel]
    )
    if np.isinf(optimum):
        with pytest.raises(NoPlanError):
            solve(problem, p, 0, prove=True, settings=FRESH)
        return
    plan = solve(problem, p, 0, prove=True, settings=FRESH)
    assert plan.travel == pytest.approx(optimum)
    assert 0.85 * optimum <= plan.travel_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_open_land_beats_a_grid_and_its_bound_lies_below_the_plan(seed):
    rng = np.random.default_rng(seed)
    communities, D = Points(10 * rng.random((8, 2)), rng.integers(1, 9, 8)), 0.6 * (seed % 3)
    capacity, max_trip = 0.52 * communities.weights.sum(), (np.inf, 6.0)[seed % 2]
    existing = Points(10 * rng.random((1, 2)), capacities=[3])
    problem = make_problem(
        communities, box=BOX, existing=existing, capacity=capacity, max_trip=max_trip if seed % 2 else None
    )
    plan = solve(problem, 2, D, prove=True, settings=FRESH)
    grid = np.array(list(itertools.product([2, 4, 6, 8], repeat=2)), float)
    grid = grid[cdist(grid, communities.xy).min(axis=1) >= D]
    pairs = itertools.combinations_with_replacement
    gridded = brute_force(
        grid, np.full(len(grid), capacity), 2, pairs, communities, existing, max_trip, "euclidean"
    )
    own = brute_force(
        plan.sites,
        np.full(2, capacity),
        2,
        itertools.combinations,
        communities,
        existing,
        max_trip + 1e-8,
        "euclidean",
    )
    assert plan.travel == pytest.approx(own)
    assert 0.9 * plan.travel <= plan.travel_bound <= plan.travel <= gridded
    assert cdist(plan.sites, communities.xy).min() >= D * (1 - 1e-9)


def test_a_town_too_large_for_one_site_gets_two_and_the_proof_sees_it():
    problem = make_problem(Points([(2, 5), (8, 5)], [15, 5]), box=BOX, capacity=10)
    plan = solve(problem, 3, 1, prove=True, settings=FRESH)
    assert plan.travel == pytest.approx(20)
    assert (plan.sites[:, 0] < 5).sum() == 2
    assert 19.9 <= plan.travel_bound <= 20


def test_limits_that_only_clash_together_are_proved_to_leave_no_plan():
    problem = make_problem(Points([(1, 5), (9, 5)], [15, 5]), box=BOX, capacity=10, max_trip=2)
    with pytest.raises(LimitsError, match="No plan was found") as unproved:
        solve(problem, 2, 0, settings=FRESH)
    with pytest.raises(LimitsError, match="No plan exists") as proved:
        solve(problem, 2, 0, prove=True, settings=FRESH)
    assert proved.value.proved and not unproved.value.proved


def test_a_parcel_takes_one_site_however_full_it_is():
    parcels = Shapes([shapely.box(1, 4, 3, 6), shapely.box(6, 4, 7, 6), shapely.box(9, 9, 10, 10)])
    problem = make_problem(Points([(2, 5), (2, 5.5)], [15, 1]), box=BOX, candidates=parcels, capacity=10)
    plan = solve(problem, 2, 0, prove=True, settings=FRESH)
    assert sorted(plan.candidates) == [0, 1]
    assert plan.travel == pytest.approx(24.031, abs=0.01)
    assert 0.99 * plan.travel <= plan.travel_bound <= plan.travel


def test_roads_are_followed_past_a_full_facility():
    road = Shapes([shapely.LineString([(0, 0), (5, 0), (5, 5), (0, 5)])])
    towns, old = Points([(0, 0), (0, 5)], [10, 4]), Points([(0, 0)], capacities=[3])
    problem = make_problem(towns, box=(-1, -1, 6, 6), roads=road, max_access=0.5, existing=old, capacity=12)
    plan = solve(problem, 1, 0, prove=True, settings=FRESH)
    assert plan.travel == pytest.approx(4 * 15, rel=1e-3)
    # The relaxation splits the site: 7/8 of it has room for all but the 4/8 that the other part serves.
    assert plan.travel_bound == pytest.approx((4 - 4 / 8) * 15, rel=1e-2)


def test_a_frontier_of_clustered_demand_on_the_earth_keeps_the_capacity_and_rises():
    rng = np.random.default_rng(1)
    towns = Points(np.array([8, 50]) + rng.random((600, 2)) ** 2, rng.lognormal(0, 1, 600), crs="EPSG:4326")
    problem = make_problem(towns, capacity=towns.weights.sum() / 2.9)
    plans = sweep(problem, 3, steps=5, settings=QUICK).plans
    assert [plan.travel for plan in plans] == sorted(plan.travel for plan in plans)
    for plan in (plans[0], plans[-1]):
        limits = capacities_of(problem, plan.placed)
        assert (service_of(problem, plan.placed).loads(towns.weights, 3) <= limits).all()
        assert plan.travel == pytest.approx(
            least_travel(distances(problem, plan.sites, towns.xy), towns.weights, limits)
        )


@pytest.mark.parametrize("seed", range(10))
def test_a_knapsack_fills_with_the_highest_surpluses(seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 9, (5, 30)) / 1.0
    multipliers = rng.integers(0, 9, 30) / 1.0
    weights = rng.random(30)
    capacities = np.append(6 * rng.random(4), 0)
    for row, gain in enumerate(gross_gains(costs, capacities, multipliers, weights)):
        surplus = np.maximum(multipliers - costs[row], 0)
        order = np.argsort(-surplus)
        taken = np.diff(np.minimum(np.cumsum(weights[order]), capacities[row]), prepend=0)
        assert gain == pytest.approx(taken @ surplus[order], abs=1e-5)


@pytest.mark.parametrize(("name", "optimum"), [("pmedcap1_02", 6999.610), ("pmedcap1_15", 11137.754)])
def test_published_instances_are_met_and_proved_within_a_percent(name, optimum):
    plan = solve(*instance(real_file("orlib").parent, name), 0, prove=True, settings=FRESH)
    assert plan.travel == pytest.approx(optimum, rel=1e-3)
    assert 0.99 * optimum <= plan.travel_bound <= optimum + 1e-3
