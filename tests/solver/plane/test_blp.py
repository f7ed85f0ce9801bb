import itertools

import numpy as np
import pytest

from benchmarks.reference import PUBLISHED
from frontier import InputError, Points, Settings, load_problem, make_problem, solve
from frontier.land.free_boundary import feasible_voronoi_points
from frontier.land.land import land_of
from frontier.solver.plane import blp
from tests.support import check_plan, distances, random_case

BLP = Settings(method="blp", cache=False)


@pytest.mark.slow
@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row.n}-{row.p}")
def test_the_papers_results_are_reproduced(row):
    problem = load_problem(f"example:square-{row.n}")
    plan = solve(problem, row.p, row.D, settings=BLP)
    check_plan(problem, plan, problem.region)
    assert round(plan.voronoi_cost, 2) == row.voronoi_blp
    assert plan.cost <= row.polished * 1.001


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_the_reduced_program_equals_brute_force_even_from_a_poor_incumbent(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(blp, "best_rounding", lambda matrix, relaxation, starts, p, *_: np.arange(p))
    problem, land, D = random_case(seed, n=12)
    voronoi_points = feasible_voronoi_points(land_of(problem), D)
    table = distances(problem, voronoi_points, problem.demand.projected)
    old = distances(problem, problem.existing.projected, problem.demand.projected).min(axis=0, initial=np.inf)
    choices = np.array(list(itertools.combinations_with_replacement(range(len(voronoi_points)), 3)))
    plan = solve(problem, 3, D, settings=BLP)
    check_plan(problem, plan, land)
    assert plan.voronoi_cost == pytest.approx(
        (np.minimum(table[choices].min(axis=1), old) @ problem.weights).min()
    )
    assert plan.cost <= plan.voronoi_cost * (1 + 1e-9)


def test_fewer_voronoi_points_than_sites_still_gives_a_plan():
    problem = load_problem("example:square-100")
    plan = solve(problem, 20, 1.5, settings=BLP)
    check_plan(problem, plan, problem.region)
    assert len(feasible_voronoi_points(land_of(problem), 1.5)) < plan.useful <= plan.p == 20


def test_a_problem_too_large_is_refused():
    problem = make_problem(Points(np.random.default_rng(0).random((5000, 2))))
    with pytest.raises(InputError, match="too large for the paper's method"):
        solve(problem, 5, 0, settings=BLP)


def test_vertices_that_only_subdivide_an_edge_are_no_voronoi_points(monkeypatch):
    towns = Points([[-100, 40], [-90, 35], [-95, 45]], crs="EPSG:4326")
    problem = make_problem(towns, box=(-105, 30, -85, 48))
    monkeypatch.setattr(blp, "MAX_BLP_PAIRS", 3 * 20)
    check_plan(problem, solve(problem, 2, 100, settings=BLP))
    assert len(land_of(problem).voronoi_points) > 1000
