import numpy as np
import pytest
import shapely

from benchmarks.reference import PUBLISHED
from frontier import Areas, Points, load_problem, make_problem, solve
from frontier.land.land import land_of
from frontier.solver.plane.demand import demand_of, points_of
from frontier.solver.plane.proof import RIGOUR, Rigour, lower_bound
from frontier.solver.plane.squares import greatest_gain
from frontier.solver.spaces.squares import cover_of
from tests.support import FRESH, dense_search, distances, random_case


def test_the_published_instances_are_proved_within_their_targets():
    gaps = []
    for row in PUBLISHED:
        plan = solve(load_problem(f"example:square-{row.n}"), row.p, row.D, settings=FRESH, prove=True)
        assert plan.lower_bound <= min(plan.cost, row.best_seen)
        gaps.append(plan.gap)
    assert max(gaps) <= 0.003
    assert np.median(gaps) <= 0.001


@pytest.mark.parametrize("earth", [False, True])
@pytest.mark.parametrize("seed", range(100, 130))
def test_no_bound_exceeds_a_dense_search(seed, earth):
    """A poor guide or an early stop may loosen the bound. The usual one is tight, so errors show."""
    problem, land, D = random_case(seed, earth=earth)
    p = 1 + seed % 3
    best = dense_search(problem, land, p, D)
    plan = solve(problem, p, D, settings=FRESH, prove=True)
    assert 0.9 * plan.cost <= plan.lower_bound <= min(best, plan.cost)
    poor = np.repeat(land_of(problem).peaks[:1], p, axis=0)
    for rigour in (RIGOUR["normal"], Rigour(0, 1, 3), Rigour(0, 6, 50, squares=8)):
        assert lower_bound(problem, D, poor, rigour)[0] <= min(best, plan.cost)


@pytest.mark.parametrize("seed", range(20))
def test_no_allowed_point_gains_more_than_the_squares_admit(seed):
    problem, region, D = random_case(seed, n=150)
    rng, demand = np.random.default_rng(seed), demand_of(problem)
    reach = rng.uniform(0, 4, len(demand.x))
    samples = rng.uniform(-3, 13, (100_000, 2))
    samples = samples[shapely.intersects_xy(region, samples)]
    samples = samples[distances(problem, samples, problem.protected.flat).min(axis=1) >= D]
    sampled = (np.maximum(reach - distances(problem, samples, points_of(demand)), 0) @ demand.weight).max()
    for most in (4, 40, 20_000):
        bound, _, met = greatest_gain(demand, None, reach, cover_of(problem, D), 0.0, 1e-4, most)
        assert bound >= sampled
    assert bound <= met.max() + 1e-3


def test_layers_that_touch_leave_no_sliver_to_loosen_the_bound():
    towns = Points([[10.0, 50.0], [10.1, 50.0], [10.05, 50.02]], crs="EPSG:4326")
    halves = [
        Areas((shapely.box(west, south, 10.5, south + 0.3),), "EPSG:4326")
        for west, south in ((9.5, 49.7), (9.513, 50))
    ]
    problem = make_problem(towns, box=(9, 49, 11, 51), exclude=halves)
    assert solve(problem, 1, 1, settings=FRESH, prove=True).gap < 0.002
