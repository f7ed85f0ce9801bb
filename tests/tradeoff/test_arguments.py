import numpy as np
import pytest
import shapely

from frontier import InputError, Points, Settings, assess, budget, make_problem, solve, sweep
from tests.support import FRESH, QUICK

TOWNS = Points([[0, 0], [6, 0], [2, 5]])
CALLS = [(solve, {"p": 2, "D": 1}), (sweep, {"ps": 2}), (budget, {"p": 2, "max_cost": 9})]


@pytest.mark.parametrize(("function", "given"), CALLS)
@pytest.mark.parametrize(
    ("name", "value"),
    [("problem", TOWNS), ("settings", "quick"), ("prices", 2), ("prove", "no"), ("progress", True)],
)
def test_a_slip_is_named(function, given, name, value):
    with pytest.raises(InputError, match=f"`{name}`"):
        function(**{"problem": make_problem(TOWNS), **given, name: value})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ps": "2,3"}, "`ps`"),
        ({"ps": None}, "number of sites"),
        ({"ps": [[2, 3]]}, "number of sites"),
        ({"ps": 2, "executor": 4}, "`executor`"),
        ({"ps": 2, "executor": "threads"}, "`executor`"),
    ],
)
def test_a_slip_in_a_sweep_is_named(options, words):
    with pytest.raises(InputError, match=words):
        sweep(make_problem(TOWNS), **options)


def test_known_plans_come_in_any_plain_form():
    problem = make_problem(TOWNS)
    frontier = sweep(problem, np.array([2]), d_max=1, steps=2, settings=QUICK)
    last, found = frontier.plans[-1], budget(problem, 2, 9, settings=QUICK, known=frontier)
    for known in (frontier, last, iter(frontier.plans), found, None):
        assert solve(problem, 2, 1, settings=QUICK, known=known).travel <= last.travel * (1 + 1e-6)
    for known in (last.sites, 3, "plan.json", [frontier]):
        with pytest.raises(InputError, match="`known`"):
            solve(problem, 2, 1, known=known)


@pytest.mark.parametrize(("function", "given"), CALLS)
def test_the_papers_method_is_refused_before_any_work(function, given):
    problem, reports = make_problem(TOWNS, objective="longest"), []
    with pytest.raises(InputError, match="paper's method does not cover"):
        function(problem, **given, settings=Settings(method="blp"), progress=reports.append)
    assert reports == []


def test_a_known_plan_inside_a_protected_shape_is_not_used_at_no_setback():
    village = shapely.box(-1, -1, 1, 1)
    problem = make_problem([[0, 0]], box=(-3, -3, 3, 3), protect=[], away=[(village, "D")])
    inside = assess(problem, [[0, 0]], 0)[0]
    assert solve(problem, 1, 0, settings=FRESH, known=inside).travel == pytest.approx(1, rel=1e-3)
