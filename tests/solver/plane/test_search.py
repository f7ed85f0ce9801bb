from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.reference import PUBLISHED
from frontier import (
    InputError,
    NoPlanError,
    Points,
    Prices,
    Settings,
    largest_setback,
    load_problem,
    make_problem,
    solve,
)
from frontier.solver.job import Job
from frontier.solver.solving import run_job
from tests.support import FRESH, QUICK, check_plan, dense_search, random_case, real_file

LINE = np.column_stack([np.arange(7.0), 0.1 * np.arange(7.0)])
GRID = np.indices((5, 5)).reshape(2, -1).T.astype(float)
RING = np.column_stack([np.cos(np.arange(24) * np.pi / 12), np.sin(np.arange(24) * np.pi / 12)])
AWKWARD = {
    "one point": [[3, 4]],
    "two points": [[0, 0], [4, 0]],
    "duplicates": [[1, 1]] * 5 + [[2, 3]] * 3 + [[5, 0]],
    "near duplicates": np.vstack([GRID, GRID + 1e-13]),
    "collinear": LINE,
    "grid": GRID,
    "cocircular": RING,
    "millions": GRID * 0.01 + [5e6, 9e6],
    "tiny": RING * 1e-9,
    "far outlier": np.vstack([GRID, [[1e7, 1e7]]]),
}


@pytest.mark.slow
@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row.n}-{row.p}")
def test_default_effort_meets_the_published_and_best_seen_costs(row):
    problem = load_problem(f"example:square-{row.n}")
    plan = solve(problem, row.p, row.D, settings=FRESH)
    check_plan(problem, plan, shapely.box(0, 0, 10, 10))
    assert plan.cost <= min(row.polished + 0.02, row.best_seen * 1.0005)
    assert solve(problem, row.p, 0, settings=FRESH).cost <= row.unconstrained * 1.001


@pytest.mark.slow
@pytest.mark.parametrize("earth", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_plans_are_sound_and_as_good_as_a_dense_search(seed, earth):
    problem, land, D = random_case(seed, earth=earth)
    p = 1 + seed % 3
    plan = solve(problem, p, D, settings=FRESH)
    check_plan(problem, plan, land)
    slack = 0.1 * problem.projection.distortion if earth else 1e-5
    assert plan.cost <= dense_search(problem, land, p, D) * (1 + slack)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["search", "blp"])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_points_are_ordinary_input(name, method):
    problem = make_problem(Points(AWKWARD[name]))
    for p in (1, 3, 60):
        for share in (0, 0.01, 0.6, 1):
            settings = replace(QUICK, method=method)
            plan = solve(problem, p, share * largest_setback(problem), settings=settings, prove=p == 3)
            check_plan(problem, plan, problem.region)
            assert plan.p == p
            if p == 3:  # `solve` never reports a bound above its plan, so ask the solver itself
                proof = run_job(problem, settings, Job("proof", p, plan.D, (plan.projected,)))
                assert 0 <= proof.travel_bound <= min(plan.travel, proof.travel)


@pytest.mark.parametrize(
    "lonlat", [[[7, 46]], [[7, 46], [7.5, 46]], [[7, 46], [7.5, 46], [8, 46]], [[0, 90], [0, 89]]]
)
def test_points_on_the_earth_that_enclose_no_area_are_solved(lonlat):
    problem = make_problem(Points(lonlat, crs="EPSG:4326"))
    for D in (0.001, 5, largest_setback(problem)):
        check_plan(problem, solve(problem, 2, D, settings=FRESH))


def test_extra_sites_are_reported_as_not_useful():
    plan = solve(make_problem(Points([[0, 0], [4, 0], [0, 4]])), 5, 0, settings=FRESH)
    assert (plan.cost, plan.p, plan.useful) == (0, 5, 3)


def test_a_heavy_point_draws_the_site_onto_itself_or_its_circle():
    problem = make_problem(Points([[0, 0], [10, 3], [10, -3]], [3, 1, 1]))
    assert solve(problem, 1, 0, settings=FRESH).sites == pytest.approx(np.array([[0, 0]]))
    assert solve(problem, 1, 2, settings=FRESH).sites == pytest.approx(np.array([[2, 0]]), abs=1e-4)


def test_with_nothing_protected_any_setback_is_free():
    problem = make_problem(Points(GRID), protect=Points([]))
    plan = solve(problem, 2, 1e6, settings=FRESH, prove=True)
    assert plan.cost == pytest.approx(solve(problem, 2, 0, settings=FRESH).cost)
    assert plan.clearance == np.inf


@pytest.mark.slow
def test_large_input_is_solved_on_clusters_and_measured_on_every_point():
    rng = np.random.default_rng(1)
    problem = make_problem(Points(rng.normal(size=(12_000, 2)) + 6 * rng.integers(0, 2, (12_000, 2))))
    plan = solve(problem, 4, 0.1, settings=FRESH, prove=True)
    check_plan(problem, plan, problem.region)
    assert 0 < plan.gap < 0.005


def test_the_same_seed_gives_the_same_plan():
    problem = load_problem("example:square-500")
    first, again, other = (solve(problem, 12, 0.1, settings=replace(QUICK, seed=seed)) for seed in (5, 5, 6))
    assert first.sites.tolist() == again.sites.tolist() != other.sites.tolist()


def test_prices_apply_to_cost_and_bound():
    problem = load_problem("example:square-100")
    plain, priced = (
        solve(problem, 3, 0.5, prices=prices, prove=True) for prices in (Prices(), Prices(2.5, 100))
    )
    assert priced.cost == pytest.approx(2.5 * plain.cost + 300)
    assert priced.lower_bound == pytest.approx(2.5 * plain.lower_bound + 300)


def test_pinned_sites_stay_and_the_rest_adapt():
    problem = make_problem(Points([[0, 0], [100, 0]]))
    plan = solve(problem, 2, 2, pinned=[[0, 7]], settings=FRESH)
    assert plan.sites[0].tolist() == [0, 7]
    assert plan.cost == pytest.approx(9)
    with pytest.raises(InputError, match="closer than the setback"):
        solve(problem, 2, 2, pinned=[[0, 1]])


def test_an_impossible_setback_names_the_largest():
    with pytest.raises(NoPlanError, match=r"largest possible D is 1\.6631"):
        solve(load_problem("example:square-100"), 3, 2)


@pytest.mark.parametrize(
    ("p", "D"), [(-1, 1), (2.5, 1), (501, 1), (True, 1), (2, -1), (2, np.nan), (2, np.inf), (2, "1")]
)
def test_unusable_numbers_are_refused(p, D):
    with pytest.raises(InputError, match="must be a"):
        solve(load_problem("example:square-100"), p, D)


def test_unknown_settings_are_refused():
    with pytest.raises(InputError, match="quick, normal, thorough"):
        Settings(effort="huge")


def test_utah_with_its_land():
    layers = [real_file(name) for name in ("ne_50m_lakes.json", "ne_10m_parks_and_protected_lands_area.json")]
    boundary = real_file("utah.geojson")
    problem = load_problem(real_file("CenPop2020_Mean_TR49.txt"), boundary=boundary, exclude=layers)
    plan = solve(problem, 5, 5, settings=FRESH, prove=True)
    check_plan(problem, plan, shapely.from_geojson(boundary.read_text()))
    for layer in layers:
        shapes = shapely.get_parts(shapely.from_geojson(layer.read_text(encoding="utf-8")))
        assert not shapely.intersects(shapes[:, None], shapely.points(plan.sites)).any()
    assert plan.cost <= 88_050_000
    assert plan.lower_bound <= 88_000_466
    assert plan.gap <= 0.01


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_twins_that_the_triangulation_cannot_tell_apart_do_no_harm(seed):
    rng = np.random.default_rng(seed)
    xy = np.add([5e5, 4e6], 1e4 * rng.random((8, 2)))
    problem = make_problem(
        Points(np.vstack([xy, xy + 1e-6 * rng.normal(size=(8, 2))])), box=(4.9e5, 3.9e6, 5.2e5, 4.1e6)
    )
    plan = solve(problem, 8, 1, settings=QUICK)
    check_plan(problem, plan)
    assert plan.cost == pytest.approx(16, rel=1e-4)


@pytest.mark.slow
def test_a_second_core_does_not_change_the_plan():
    problem = make_problem(Points(np.random.default_rng(3).random((400, 2))))
    one, two = (run_job(problem, FRESH, Job("cold", 25, 0.03, alone=alone)) for alone in (False, True))
    assert np.array_equal(one.projected, two.projected)
