from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.reference import PUBLISHED
from frontier import Areas, Points, load_problem, make_problem, solve
from frontier.land.land import land_of
from frontier.solver import lagrangian
from frontier.solver.branch_and_bound import branch_and_bound
from frontier.solver.costs import exact_costs
from frontier.solver.job import Job
from frontier.solver.lagrangian import gain_bounds_in, gains_at
from frontier.solver.p_median.lower_bound import PARAMS, prove
from frontier.solver.solving import run_job
from frontier.solver.spaces import space_of
from tests.support import FRESH, check_plan, dense_search, distances, random_case


def lower_bound(problem, D, guide, params=PARAMS["normal"]):
    return prove(space_of(problem, D), guide, params).bound.value


def greatest_gain(problem, D, multipliers, tolerance, most_splits):
    """An upper bound on the gain over all the land, and the best location met."""
    space, best = space_of(problem, D), [(-np.inf, None)]
    costs = exact_costs(space)

    def cutoffs(cells, bounds):
        met = space.locations_in(cells[np.argsort(-bounds)[:50]])
        gains = gains_at(costs, multipliers, met)
        best[0] = max(best[0], (gains.max(), met[gains.argmax()]), key=lambda found: found[0])
        return best[0][0] + tolerance

    bounds = branch_and_bound(
        space, lambda cells: gain_bounds_in(costs, multipliers, cells), cutoffs, most_splits
    )[1]
    return bounds.max(), *best[0]


@pytest.mark.slow
def test_the_published_instances_are_proved_within_their_targets():
    gaps = []
    for row in PUBLISHED:
        plan = solve(load_problem(f"example:square-{row.n}"), row.p, row.D, settings=FRESH, prove=True)
        assert plan.lower_bound <= min(plan.cost, row.best_seen)
        gaps.append(plan.gap)
    assert max(gaps) <= 0.003
    assert np.median(gaps) <= 0.001


@pytest.mark.slow
@pytest.mark.parametrize("earth", [False, True])
@pytest.mark.parametrize("seed", range(100, 130))
def test_no_bound_exceeds_a_dense_search(seed, earth):
    """A poor guide or an early stop may loosen the bound. The usual one is tight, so errors show."""
    problem, land, D = random_case(seed, earth=earth)
    p = 1 + seed % 3
    best = dense_search(problem, land, p, D)
    plan = solve(problem, p, D, settings=FRESH, prove=True)
    assert 0.9 * plan.cost <= plan.lower_bound <= min(best, plan.cost)
    poor = np.repeat(land_of(problem).voronoi_points[:1], p, axis=0)
    usual = PARAMS["normal"]
    for params in (usual, replace(usual, rounds=1, steps=3), replace(usual, gap=0, rounds=6, splits=2)):
        assert lower_bound(problem, D, poor, params) <= min(best, plan.cost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_no_allowed_point_gains_more_than_the_squares_admit(seed):
    problem, region, D = random_case(seed, n=150)
    rng = np.random.default_rng(seed)
    multipliers = rng.uniform(0, 4, len(problem.demand))
    if len(problem.existing):
        multipliers = np.minimum(
            multipliers, distances(problem, problem.existing.lonlat, problem.demand.lonlat).min(axis=0)
        )
    samples = rng.uniform(-3, 13, (100_000, 2))
    samples = samples[shapely.intersects_xy(region, samples)]
    samples = samples[distances(problem, samples, problem.protected.projected).min(axis=1) >= D]
    sampled = (
        np.maximum(multipliers - distances(problem, samples, problem.demand.lonlat), 0) @ problem.weights
    ).max()
    for most in (1, 10, 5000):
        bound, met, _ = greatest_gain(problem, D, multipliers, 1e-4, most)
        assert bound >= sampled
    assert bound <= met + 1e-3


def test_layers_that_touch_leave_no_sliver_to_loosen_the_bound():
    towns = Points([[10.0, 50.0], [10.1, 50.0], [10.05, 50.02]], crs="EPSG:4326")
    halves = [
        Areas((shapely.box(west, south, 10.5, south + 0.3),), "EPSG:4326")
        for west, south in ((9.5, 49.7), (9.513, 50))
    ]
    problem = make_problem(towns, box=(9, 49, 11, 51), exclude=halves)
    assert solve(problem, 1, 1, settings=FRESH, prove=True).gap < 0.002


def continent(**options):
    """Towns over 6,000 km, where the map's scale varies by several percent."""
    rng = np.random.default_rng(4)
    towns = Points(rng.uniform([-130, 20], [-65, 55], (25, 2)), rng.lognormal(0, 1, 25), crs="EPSG:4326")
    return make_problem(towns, box=(-130, 20, -65, 55), **options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_allowed_point_gains_more_on_the_ground_than_the_squares_admit(seed):
    problem, rng, D = continent(), np.random.default_rng(seed), 300.0 * seed
    multipliers = rng.uniform(0, 2500, len(problem.demand))
    bound, _, best = greatest_gain(problem, D, multipliers, 1e-1, 5000)
    samples = np.vstack([rng.uniform([-130, 20], [-65, 55], (500, 2)), problem.unproject(best[None])])
    samples = samples[distances(problem, samples, problem.protected.lonlat).min(axis=1) >= D * (1 - 1e-9)]
    sampled = (
        np.maximum(multipliers - distances(problem, samples, problem.demand.lonlat), 0) @ problem.weights
    ).max()
    assert sampled <= bound <= sampled * 1.001
    assert greatest_gain(problem, D, multipliers, 1e-1, 1)[0] >= sampled


@pytest.mark.slow
@pytest.mark.parametrize(("p", "D", "existing"), [(1, 0, None), (3, 500, None), (2, 300, [[-75, 42]])])
def test_the_maps_distortion_is_not_in_the_gap(p, D, existing):
    problem = continent(existing=existing)
    plan = solve(problem, p, D, settings=FRESH, prove=True)
    best = dense_search(problem, shapely.box(-130, 20, -65, 55), p, D, side=25)
    check_plan(problem, plan)
    assert problem.projection.distortion > 0.05
    assert plan.cost <= best * 1.0001
    assert 0.998 * plan.cost <= lower_bound(problem, D, plan.projected) <= min(best, plan.cost)


@pytest.mark.slow
@pytest.mark.parametrize(("p", "D"), [(30, 0), (50, 0), (50, 0.003), (140, 0)])
def test_many_sites_and_uneven_weights_are_proved_closely(p, D):
    rng = np.random.default_rng(5)
    problem = make_problem(Points(rng.random((150, 2)), rng.lognormal(0, 3, 150)))
    plan = solve(problem, p, D, settings=FRESH)
    assert 0.99 * plan.cost <= lower_bound(problem, D, plan.projected) <= plan.cost


@pytest.mark.slow
def test_a_site_for_most_of_iowas_towns_is_proved_closely():
    assert solve(load_problem("example:iowa"), 200, 0, settings=FRESH, prove=True).gap < 0.01


@pytest.mark.parametrize("seed", range(10))
def test_squares_that_cross_a_setback_circle_still_cover_the_best_point_on_it(seed):
    rng = np.random.default_rng(seed)
    towns, D = np.vstack([[0, 0], rng.uniform(-3, 3, (5, 2))]), 1.0
    problem = make_problem(Points(towns, [50, 1, 1, 1, 1, 1]), box=(-4, -4, 4, 4), protect=Points(towns[:1]))
    angles = np.linspace(0, 2 * np.pi, 20_000)
    circle = D * np.column_stack([np.cos(angles), np.sin(angles)])
    sampled = ((9 - distances(problem, circle, problem.demand.lonlat)) @ problem.weights).max()
    for tolerance in (1.0, 1e-2, 1e-4):
        bound = greatest_gain(problem, D, np.full(6, 9.0), tolerance, 4000)[0]
        assert sampled <= bound <= sampled + 1.01 * tolerance


def test_a_proof_needs_no_guide():
    problem = load_problem("example:square-100")
    plan = run_job(problem, FRESH, Job("proof", 2, 0.95))
    assert 0.999 * 292.62 <= plan.travel_bound <= plan.travel <= 292.63


def test_narrowing_a_large_demand_drops_only_those_who_add_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    problem = make_problem(Points(10 * rng.random((400, 2)), rng.lognormal(0, 1, 400)))
    space, multipliers = space_of(problem, 0.1), rng.uniform(0, 2, 400)
    costs, cells = exact_costs(space), space.split(space.split(space.cells())[0])[0]
    whole = lagrangian.gain_bounds_in(costs, multipliers, cells)
    monkeypatch.setattr(lagrangian, "MANY_COMMUNITIES", 0)
    monkeypatch.setattr(lagrangian, "RUN", 4)
    assert lagrangian.is_narrowed(costs)
    narrowed = lagrangian.gain_bounds_in(costs, multipliers, cells)
    points = space.sample(3000)
    boxes, gains = space.boxes(cells), lagrangian.gains_at(costs, multipliers, points)
    holds = ((boxes[:, None, :2] <= points) & (points <= boxes[:, None, 2:])).all(axis=2)
    assert (np.where(holds, gains, -np.inf).max(axis=1) <= narrowed + 1e-9).all()
    assert (narrowed <= np.maximum(whole, 0) + 1e-9).all()
