import pytest

from frontier import (
    InputError,
    NoPlanError,
    Points,
    Prices,
    Settings,
    budget,
    largest_setback,
    load_problem,
    make_problem,
    solve,
    sweep,
)
from tests.support import FRESH, QUICK, check_plan, dense_search, random_case


@pytest.mark.slow
def test_the_papers_budget_buys_more_than_the_paper_found():
    problem = load_problem("example:square-100")
    answer = budget(problem, 15, 80, settings=FRESH, prove=True)
    check_plan(problem, answer.plan)
    assert answer.plan.lower_bound <= answer.plan.cost <= 80
    assert 0.46 <= answer.D <= answer.D_limit <= 0.48


def test_a_case_worked_by_hand():
    """Two sites each keep D from one of two points, so the cost is 2 x (1 + 3) x D + 2 x 10."""
    problem = make_problem(Points([[0, 0], [100, 0]], [1, 3]))
    answer = budget(problem, 2, 76, prices=Prices(2, 10), settings=FRESH, prove=True)
    assert 7 - 1e-3 < answer.D <= 7 <= answer.D_limit < 7.1


@pytest.mark.slow
@pytest.mark.parametrize("earth", [False, True])
@pytest.mark.parametrize("seed", range(200, 210))
def test_the_answer_is_affordable_and_its_limit_holds(seed, earth):
    problem, land, D = random_case(seed, earth=earth)
    ceiling = dense_search(problem, land, 2, D) * 1.002
    answer = budget(problem, 2, ceiling, settings=FRESH, prove=True)
    check_plan(problem, answer.plan, land)
    assert answer.plan.cost <= ceiling
    assert answer.D_limit >= max(answer.D, D)
    assert D * (1 - 1e-4) <= answer.D
    further = answer.D + 1e-4 * largest_setback(problem)
    if further < largest_setback(problem):
        assert solve(problem, 2, further, settings=FRESH).cost > ceiling


def test_a_jump_is_met_exactly():
    answer = budget(load_problem("example:square-100"), 15, 127, settings=FRESH)
    assert pytest.approx(0.95394, abs=6e-6) == answer.D


def test_a_lavish_budget_buys_the_largest_setback():
    for problem in (load_problem("example:square-100"), load_problem("example:iowa")):
        answer = budget(problem, 3, 1e15, settings=QUICK, prove=True)
        assert pytest.approx(largest_setback(problem)) == answer.D
        assert answer.D <= answer.D_limit <= answer.D * 1.001


@pytest.mark.slow
def test_the_answer_is_never_worse_than_a_frontier_given():
    problem = load_problem("example:square-500")
    frontier = sweep(problem, 20, d_max=0.4, steps=3)
    for point in frontier.plans:
        assert budget(problem, 20, point.cost, settings=QUICK, known=frontier.plans).D >= point.D


def test_the_answer_does_not_depend_on_the_cache():
    problem, settings = load_problem("example:square-100"), Settings(effort="quick")
    fresh = budget(problem, 15, 80, settings=QUICK)
    sweep(problem, 15, d_max=0.6, steps=4, settings=settings)
    for _ in range(2):
        assert budget(problem, 15, 80, settings=settings).plan.key == fresh.plan.key


def test_too_small_a_budget_names_the_least_cost():
    with pytest.raises(NoPlanError, match=r"least cost, with no setback, is 74\.47"):
        budget(load_problem("example:square-100"), 15, 70)


def test_plans_for_another_problem_are_refused():
    other = solve(load_problem("example:square-500"), 3, 0.1, settings=QUICK)
    with pytest.raises(InputError, match="other data"):
        budget(load_problem("example:square-100"), 3, 300, known=[other])


@pytest.mark.slow
@pytest.mark.parametrize("ceiling", [1.06e8, 1.3e8, 1.53e8])
def test_on_the_earth_a_solve_at_the_answer_meets_the_budget(ceiling):
    problem = load_problem("example:iowa")
    D = budget(problem, 5, ceiling, settings=FRESH).D * (1 - 1e-6)
    plan = solve(problem, 5, D, settings=FRESH)
    assert plan.cost <= ceiling * (1 + 1e-6)
    assert plan.clearance == pytest.approx(D, rel=1e-7)
