from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.reference import VORONOI_100
from frontier import (
    InputError,
    NoPlanError,
    Points,
    largest_setback,
    load_problem,
    make_problem,
    solve,
    sweep,
)
from frontier.tradeoff.insights import jumps, nearly_free
from tests.support import FRESH, QUICK, check_plan, random_case


def check_frontier(problem, frontier, land=None):
    for plan in frontier.plans:
        check_plan(problem, plan, land)
    travel = np.array([[plan.travel for plan in frontier.curve(p)] for p in frontier.ps])
    assert (np.diff(travel, axis=1) >= 0).all()
    assert (np.diff(travel, axis=0) <= 0).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_every_frontier_is_sound_and_monotone(seed):
    problem, land, _ = random_case(seed, n=40, earth=seed % 2 == 1)
    settings = replace(QUICK, method="blp" if seed % 6 == 0 else "search")
    span = {"steps": 9, "d_max": largest_setback(problem)} if seed % 3 == 0 else {}
    check_frontier(problem, sweep(problem, [1, 2, 6, 7], settings=settings, **span), land)


def test_steps_are_exact_and_include_both_ends():
    frontier = sweep(load_problem("example:square-100"), 3, d_min=0.1, d_max=0.7, steps=7, settings=QUICK)
    assert [plan.D for plan in frontier.plans] == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]


@pytest.mark.slow
def test_the_default_sweep_stops_short_of_the_explosion_and_finds_jumps_at_voronoi_points():
    problem = load_problem("example:square-100")
    curve = sweep(problem, 15, settings=FRESH).plans
    assert 1.8 < curve[-1].cost / curve[0].cost < 3
    assert 0.8 * largest_setback(problem) > curve[-1].D
    assert nearly_free(curve).D == 0.2
    late = [before.D for before, _ in jumps(curve) if before.D > 0.952]
    assert len(late) >= 2
    for D in late:
        assert min(abs(D - clearance) for *_, clearance in VORONOI_100) < 1e-5


@pytest.mark.slow
def test_jumps_are_found_on_the_earth_too():
    problem = load_problem("example:iowa")
    found = jumps(sweep(problem, 5, settings=FRESH).plans)
    assert max(after.cost / before.cost for before, after in found) > 1.04


@pytest.mark.slow
def test_points_of_a_sweep_are_as_good_as_single_solves():
    problem = load_problem("example:square-500")
    frontier = sweep(problem, [4, 12], d_max=0.5, steps=11, settings=FRESH)
    excess = [plan.cost / solve(problem, plan.p, plan.D, settings=FRESH).cost - 1 for plan in frontier.plans]
    assert np.mean(excess) <= 0.0005
    assert max(excess) <= 0.005


def test_the_frontier_does_not_depend_on_the_workers():
    problem, sites = load_problem("example:square-100"), []
    for workers in (1, 5):
        with ThreadPoolExecutor(workers) as executor:
            frontier = sweep(problem, [3, 8], settings=QUICK, executor=executor)
        sites.append([plan.sites.tolist() for plan in frontier.plans])
    assert sites[0] == sites[1]


def test_proved_bounds_lie_just_below_the_curve_and_never_fall():
    frontier = sweep(load_problem("example:square-100"), [2, 9], d_max=1, steps=6, prove=True, settings=FRESH)
    assert all(0.99 * plan.cost < plan.lower_bound <= plan.cost for plan in frontier.plans)
    assert all(a.lower_bound <= b.lower_bound for p in (2, 9) for a, b in pairwise(frontier.curve(p)))


@pytest.mark.parametrize("options", [{}, {"protect": Points([])}, {"existing": Points([[0, 0], [4, 0]])}])
def test_degenerate_problems_have_frontiers(options):
    problem = make_problem(Points([[0, 0], [4, 0]]), **options)
    check_frontier(problem, sweep(problem, [1, 5], settings=QUICK))


def test_bad_ranges_are_refused():
    problem = load_problem("example:square-100")
    with pytest.raises(NoPlanError, match="largest possible D"):
        sweep(problem, 2, d_max=5)
    with pytest.raises(InputError, match="below the smallest"):
        sweep(problem, 2, d_min=1, d_max=0.5)
    with pytest.raises(InputError, match="at least one"):
        sweep(problem, [])


def test_the_default_range_ends_before_a_sudden_explosion():
    curve = sweep(load_problem("example:square-1000"), 10, steps=2, settings=FRESH).plans
    assert 1.1 < curve[-1].cost / curve[0].cost < 2.5
