"""The same sites cost the same, whether solved, pinned or typed in."""

import numpy as np
import pytest
import shapely

from frontier import InputError, LimitsError, Points, Prices, Shapes, assess, make_problem, solve, sweep
from frontier.tradeoff.baseline import doing_nothing
from frontier.tradeoff.records import opened_plans, outcome_of_record, record_of
from tests.support import FRESH, QUICK

BOX = (0, 0, 10, 10)
SHARED = {
    "points": [shapely.Point(7, 5), shapely.Point(7, 5)],
    "nested parcels": [shapely.box(7, 4.5, 8, 5.5), shapely.box(7, 3, 9, 7)],
}


@pytest.mark.parametrize("shapes", SHARED.values(), ids=SHARED)
@pytest.mark.parametrize("capacities", [[4, 100], [100, 4]])
def test_candidates_in_one_place_are_told_apart(shapes, capacities):
    problem = make_problem(Points([(5, 5)], [7]), box=BOX, candidates=Shapes(shapes, capacities=capacities))
    plan = solve(problem, 1, 0, settings=FRESH)
    own, faults = assess(problem, plan.sites, 0)
    pinned = solve(problem, 1, 0, pinned=plan.sites, settings=FRESH)
    assert faults == []
    for each in (plan, own, pinned, outcome_of_record(problem, record_of(plan))):
        assert (each.cost, *each.candidates) == pytest.approx((14, np.argmax(capacities)), rel=1e-6)


def test_a_pin_takes_the_candidate_that_suits_the_other_sites():
    """Alone, the first yard is the better of the two at the pin. Beside the third, the second is."""
    trips = np.array([[3, 9, 0], [3, 1, 9]])
    problem = make_problem([(1, 1), (9, 9)], box=BOX, candidates=[(5, 5), (5, 5), (2, 2)], trips=trips)
    plan = solve(problem, 2, 0, pinned=[(5, 5)], settings=FRESH, prove=True)
    assert plan.candidates.tolist() == [1, 2]
    assert (plan.cost, plan.lower_bound) == pytest.approx((1, 1))
    assert assess(problem, plan.sites, 0)[0].cost == 1


def test_a_stored_plan_that_breaks_a_rule_opens_with_its_faults_and_no_bound():
    towns = [(5, 5), (6, 5)]
    record = record_of(solve(make_problem(towns, box=BOX), 2, 0, settings=QUICK, prove=True))
    stricter = make_problem(towns, box=BOX, exclude=shapely.box(4, 4, 5.5, 6))
    plan = opened_plans(stricter, [record])[0]
    assert len(plan.faults) == 1 and "excluded" in plan.faults[0]
    assert plan.lower_bound is None
    assert solve(stricter, 2, 0, known=plan, settings=QUICK).travel == pytest.approx(0.5, rel=1e-4)


def test_doing_nothing_costs_the_trips_to_the_existing_facilities():
    problem = make_problem(Points([(1, 1), (4, 5)], [2, 3]), box=BOX, existing=[(1, 5)])
    prices = Prices(unit_cost=2, facility_cost=50)
    plan = solve(problem, 0, 1, prices=prices, prove=True)
    assert (plan.p, plan.cost, plan.gap) == (0, 2 * (2 * 4 + 3 * 3), 0)
    assert (
        doing_nothing(problem, prices).cost
        == outcome_of_record(problem, record_of(plan)).priced(prices).cost
        == 34
    )
    frontier = sweep(problem, [0, 1], d_max=2, steps=3, settings=QUICK)
    assert [plan.cost for plan in frontier.curve(0)] == [17] * 3
    assert frontier.curve(1)[0].cost == pytest.approx(8)


def test_doing_nothing_needs_facilities_that_keep_the_limits():
    assert doing_nothing(make_problem([(1, 1), (4, 5)])) is None
    with pytest.raises(InputError, match="only with existing facilities"):
        solve(make_problem([(1, 1), (4, 5)]), 0, 0)
    limited = make_problem([(1, 1), (4, 5)], box=BOX, existing=[(1, 5)], max_trip=3.5)
    assert "over the limit" in doing_nothing(limited).faults[0]
    with pytest.raises(LimitsError, match=r"no new site\. .* over the limit .* 1 site \(the fewest"):
        solve(limited, 0, 0, settings=QUICK)
