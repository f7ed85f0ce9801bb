"""The Python interface of release 06d42ae. Later releases may add to it, and may change none of it."""

import pytest

import frontier
from frontier import Choices, Prices, Settings
from tests.released.signatures import NEEDED, check_signature

HOW = {"settings": Settings(), "prices": Prices(), "prove": False, "progress": None}
LAND = {"units": "km", "box": None, "boundary": None, "exclude": (), "protect": None, "existing": None}
COLUMNS = ("x", "y", "lon", "lat", "weight", "name", "sheet", "crs", "protect_column", "decimal")

# For each name: the arguments that may go by position, in order, and those that go by keyword.
SIGNATURES = {
    "load_problem": ({"points": NEEDED, "choices": Choices()}, LAND),
    "make_problem": ({"communities": NEEDED}, LAND),
    "largest_setback": ({"problem": NEEDED}, {}),
    "close_existing": ({"problem": NEEDED, "D": NEEDED}, {}),
    "solve": ({"problem": NEEDED, "p": NEEDED, "D": NEEDED}, HOW | {"pinned": (), "known": ()}),
    "sweep": (
        {"problem": NEEDED, "ps": NEEDED},
        HOW | {"d_min": 0.0, "d_max": None, "steps": None, "executor": None},
    ),
    "budget": ({"problem": NEEDED, "p": NEEDED, "max_cost": NEEDED}, HOW | {"known": ()}),
    "assess": ({"problem": NEEDED, "sites": NEEDED, "D": NEEDED}, {"prices": Prices()}),
    "plan_csv": ({"problem": NEEDED, "plan": NEEDED}, {}),
    "plan_geojson": ({"problem": NEEDED, "plan": NEEDED}, {}),
    "frontier_csv": ({"problem": NEEDED, "frontier": NEEDED}, {}),
    "Choices": (dict.fromkeys(COLUMNS), {}),
    "Points": (
        {"xy": NEEDED, "weights": None},
        {"names": None, "crs": None, "protected": None, "weight_name": None, "notices": ()},
    ),
    "Areas": ({"shapes": NEEDED, "crs": None, "label": "the polygons", "notices": ()}, {}),
    "Settings": ({"method": "search", "effort": "normal", "seed": 0, "cache": True}, {}),
    "Prices": ({"unit_cost": 1.0, "facility_cost": 0.0}, {}),
    "Progress": ({"stage": NEEDED, "done": NEEDED, "total": NEEDED, "plan": None}, {}),
    "Frontier": ({"plans": NEEDED}, {}),
    "BudgetAnswer": ({"plan": NEEDED, "max_cost": NEEDED, "D_limit": None}, {}),
}
OTHER_NAMES = ("Plan", "Problem", "FrontierError", "InputError", "NoPlanError")


def test_every_name_is_still_exported():
    assert {*SIGNATURES, *OTHER_NAMES} <= set(frontier.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_order_and_defaults(name):
    check_signature(getattr(frontier, name), *SIGNATURES[name])


def test_errors_keep_their_bases():
    assert issubclass(frontier.InputError, frontier.FrontierError)
    assert issubclass(frontier.InputError, ValueError)
    assert issubclass(frontier.NoPlanError, frontier.FrontierError)


def test_results_keep_their_fields():
    points = frontier.Points([[0, 0], [4, 0], [0, 3]], [5, 1, 1], names="ABC")
    problem = frontier.make_problem(points)
    assert (problem.notices, problem.units, problem.total_weight) == ((), None, 7)
    assert problem.weights.tolist() == points.weights.tolist() == [5, 1, 1]
    assert (points.xy.shape, points.names, points.crs) == ((3, 2), ("A", "B", "C"), None)

    plan = frontier.solve(problem, 1, 0, prove=True)
    assert (plan.p, plan.D, plan.useful, plan.voronoi_cost) == (1, 0, 1, None)
    assert plan.sites.tolist() == [pytest.approx([0, 0], abs=1e-9)]
    assert (plan.cost, plan.travel, plan.clearance) == pytest.approx((7, 7, 0), abs=1e-9)
    assert plan.gap == pytest.approx(plan.cost / plan.lower_bound - 1)
    assert plan.priced(Prices(2, 3)).cost == pytest.approx(17)

    curves = frontier.sweep(problem, [1, 2], d_max=1, steps=2)
    assert (curves.ps, len(curves.plans), [each.D for each in curves.curve(2)]) == ((1, 2), 4, [0, 1])
    assert curves.priced(Prices(2, 3)).plans[0].cost == pytest.approx(17)

    answer = frontier.budget(problem, 1, 9)
    assert (answer.D, answer.max_cost, answer.D_limit) == (answer.plan.D, 9, None)
