from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

from frontier import LimitsError, Points, load_problem, make_problem, solve
from frontier.judge.faults import plan_faults
from frontier.model.memo import clear_memo
from frontier.model.objective import Objective
from frontier.solver.p_center import pool
from frontier.tradeoff.insights import worst_served
from tests.solver.mixes import MIXES, SETBACK, every_plan, mixed_problem
from tests.support import FRESH, distances, random_case


def aiming(problem, name="longest", **limits):
    return replace(problem, objective=Objective(name, **limits))


@pytest.mark.slow
@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("objective", ["longest", "weighted-longest"])
@pytest.mark.parametrize(("travel", "where"), MIXES)
def test_every_mix_is_as_good_as_brute_force_and_proved(travel, where, objective, limited):
    seed = MIXES.index((travel, where)) + limited
    problem, p = mixed_problem(seed, travel, where), 3 if where == "points" else 2
    trips, weights = every_plan(problem, p), problem.weights[1:]
    limit = 1.05 * trips.max(axis=1).min() if limited else np.inf
    trips = trips[trips.max(axis=1) <= limit]
    values = (trips * (weights if objective == "weighted-longest" else 1)).max(axis=1)
    problem = aiming(problem, objective, max_trip=limit)
    plan, proved = (solve(problem, p, SETBACK, settings=FRESH, prove=prove) for prove in (False, True))
    for each in (plan, proved):
        assert plan_faults(problem, [each]) == [[]]
        assert each.longest_trip <= limit * (1 + 1e-9)
    assert plan.travel <= 1.01 * values.min()
    assert proved.travel_bound <= proved.travel <= values.min() * (1 + 2e-5)
    assert proved.gap < 1e-3
    if where == "points" and travel != "road-distance":
        assert plan.travel == pytest.approx(values.min(), rel=1e-12)
        assert plan.total_travel == pytest.approx((trips @ weights)[values == values.min()].min())


@pytest.mark.slow
@pytest.mark.parametrize(("travel", "where"), MIXES)
def test_total_travel_has_a_plan_just_above_the_least_limit_and_provably_none_below(travel, where):
    problem = mixed_problem(40 + MIXES.index((travel, where)), travel, where)
    least = solve(aiming(problem), 2, SETBACK, settings=FRESH, prove=True).travel
    plan = solve(aiming(problem, "total", max_trip=least * 1.001), 2, SETBACK, settings=FRESH)
    assert plan.longest_trip <= least * 1.001 * (1 + 1e-9)
    with pytest.raises(LimitsError, match="No plan exists") as caught:
        solve(aiming(problem, "total", max_trip=least * 0.998), 2, SETBACK, settings=FRESH)
    assert caught.value.proved


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_on_the_earth_no_pair_of_places_beats_the_bound(seed):
    problem, land, D = random_case(seed, earth=True)
    plan = solve(aiming(problem), 2, D, settings=FRESH, prove=True)
    west, south, east, north = land.bounds
    grid = np.random.default_rng(seed).uniform((west, south), (east, north), (1500, 2))
    grid = np.vstack([grid[shapely.intersects_xy(land, grid)], plan.sites])
    grid = grid[distances(problem, grid, problem.protected.lonlat).min(axis=1) >= D * (1 - 1e-9)]
    old = distances(problem, problem.existing.lonlat, problem.demand.lonlat).min(axis=0, initial=np.inf)
    trips = np.minimum(distances(problem, grid, problem.demand.lonlat), old)
    best = min(np.minimum(trips, row).max(axis=1).min() for row in trips)
    assert plan.travel_bound <= best == pytest.approx(plan.travel, rel=1e-4)
    assert plan.gap < 1e-3


@pytest.mark.parametrize(
    ("n", "p", "D", "least"), [(100, 3, 0.95, 4.68095), (100, 10, 0.95, 2.77011), (500, 10, 0.42, 2.20702)]
)
def test_the_papers_instances_have_their_known_optima(n, p, D, least):
    problem = aiming(load_problem(f"example:square-{n}"))
    assert solve(problem, p, D, settings=FRESH).travel <= 1.01 * least
    plan = solve(problem, p, D, settings=FRESH, prove=True)
    assert plan.travel == pytest.approx(least, rel=1e-5)
    assert least * 0.9999 < plan.travel_bound < least * 1.00001


def test_a_site_that_does_not_set_the_longest_trip_goes_where_travel_is_least():
    """One site must stand midway between the first two. The other is free to join the heaviest."""
    towns = Points([[0, 0], [10, 0], [100, 0], [102, 1], [101, 3]], [1, 1, 1, 9, 1])
    problem = make_problem(towns, objective="longest")
    plan = solve(problem, 2, 0, settings=FRESH)
    assert plan.travel == pytest.approx(5, rel=1e-6)
    assert plan.sites[plan.sites[:, 0].argmax()] == pytest.approx([102, 1], abs=0.05)
    assert sorted(worst_served(problem, plan)) == [0, 1]


def test_weights_draw_a_site_towards_the_heavier_community():
    """4 x 2 = 1 x 8, and a limit of 7 leaves 4 x 3."""
    towns, box = Points([[0, 0], [10, 0]], [4, 1]), (0, -1, 10, 1)
    for limit, least, setters in ((None, 8, [0, 1]), (7, 12, [0])):
        problem = make_problem(towns, box=box, objective="weighted-longest", max_trip=limit)
        plan = solve(problem, 1, 0, settings=FRESH, prove=True)
        assert plan.travel == pytest.approx(least, rel=1e-5)
        assert sorted(worst_served(problem, plan)) == setters


def test_no_site_is_idle_when_one_community_sets_the_longest_trip():
    problem = aiming(load_problem("example:square-100"))
    plan = solve(problem, 15, 0.95, settings=FRESH)
    assert plan.useful == 15
    assert plan.total_travel < 1.1 * solve(aiming(problem, "total"), 15, 0.95, settings=FRESH).travel


def test_a_site_for_each_community_leaves_no_trip():
    plan = solve(make_problem(Points([[0, 0], [3, 1], [1, 4]]), objective="longest"), 5, 0, prove=True)
    assert (plan.p, plan.travel, plan.gap) == (5, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["longest", "weighted-longest"])
def test_communities_outside_the_watched_sample_count_too(objective, monkeypatch):
    rng = np.random.default_rng(1)
    problem = make_problem(Points(rng.normal(size=(400, 2)), rng.lognormal(size=400)), objective=objective)
    least = solve(problem, 4, 0.1, settings=FRESH, prove=True).travel
    clear_memo()
    monkeypatch.setattr(pool, "SAMPLED", 20)
    monkeypatch.setattr(pool, "SAMPLED_PER_SITE", 0)
    plan = solve(problem, 4, 0.1, settings=FRESH, prove=True)
    assert plan.travel_bound <= least == pytest.approx(plan.travel, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_sites_with_an_area_are_as_good_as_brute_force_and_do_not_overlap(seed):
    rng = np.random.default_rng(seed)
    towns, points = 3 + 4 * rng.random((8, 2)), 2 + 6 * rng.random((14, 2))
    options = {"box": (0, 0, 10, 10), "protect": [], "site_area": np.pi * 1.5**2, "objective": "longest"}
    plans = [sites for sites in map(np.array, combinations(points, 3)) if pdist(sites).min() >= 3]
    least = min(cdist(sites, towns).min(axis=0).max() for sites in plans)
    listed = solve(make_problem(towns, candidates=points, **options), 3, 0, settings=FRESH, prove=True)
    assert (listed.travel, listed.travel_bound) == pytest.approx((least, least), rel=2e-5)
    free = solve(make_problem(towns, **options), 3, 0, settings=FRESH, prove=True)
    assert free.travel_bound <= free.travel <= least
    assert min(pdist(listed.sites).min(), pdist(free.sites).min()) >= 3


def test_where_too_few_sites_fit_the_error_says_how_many_do():
    yards = [[2, 5], [3, 5], [5, 5], [8, 5], [7, 5]]
    options = {"box": (0, 0, 10, 10), "site_area": np.pi * 1.5**2, "objective": "longest"}
    with pytest.raises(LimitsError, match=r"No plan exists .* room for only 3 sites .* at most 3 sites"):
        solve(make_problem([[5, 9]], candidates=yards, **options), 4, 0, settings=FRESH)
