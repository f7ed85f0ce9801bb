"""Site costs and onward haul, against enumeration."""

from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from frontier import InputError, Points, Prices, Settings, assess, budget, make_problem, solve, sweep
from frontier.tradeoff import runner
from frontier.tradeoff.baseline import doing_nothing
from frontier.tradeoff.insights import winning_ranges
from tests.support import FRESH, QUICK

BOX, PLANTS = (0, 0, 10, 10), np.array([[14.0, 2.0], [-9.0, 9.0]])
DEAR, CHEAP = shapely.box(0, 0, 6, 6), shapely.box(5, 5, 10, 8)
PRICES = Prices(unit_cost=2, facility_cost=7, onward_cost=0.9)


class Case:
    """Nine communities, ten candidates and an existing facility. It prices any sites by a linear program."""

    def __init__(self, seed, credit=-8.0, listed=True, max_trip=None, capacity=None):
        rng = np.random.default_rng(seed)
        self.towns, self.yards = (
            Points(10 * rng.random((9, 2)), rng.uniform(1, 4, 9)),
            10 * rng.random((10, 2)),
        )
        self.depot, self.credit, self.max_trip, self.capacity = (
            [[1.0, 9.0]],
            credit,
            max_trip or 99,
            capacity or 99,
        )
        self.problem = make_problem(
            self.towns,
            box=BOX,
            candidates=self.yards if listed else None,
            existing=Points(self.depot, capacities=capacity and [capacity]),
            site_cost=[(DEAR, 15), (CHEAP, credit)],
            onward=PLANTS,
            max_trip=max_trip,
            capacity=capacity,
        )

    def cost(self, sites, prices=PRICES):
        facilities, weights = np.vstack([self.depot, sites]), self.towns.weights
        trips = cdist(facilities, self.towns.xy)
        costs = prices.unit_cost * trips + prices.onward_cost * cdist(facilities, PLANTS).min(axis=1)[:, None]
        costs[trips > self.max_trip * (1 + 1e-8)] = 1e6
        haul = costs.min(axis=0) @ weights
        if self.capacity < 99:
            loads, served = np.kron(np.eye(len(costs)), np.ones(9)), np.tile(np.eye(9), len(costs))
            haul = linprog(costs.ravel(), loads, np.full(len(costs), self.capacity), served, weights).fun
        own = 15 * shapely.intersects_xy(DEAR, sites) + self.credit * shapely.intersects_xy(CHEAP, sites)
        return haul + prices.facility_cost * len(sites) + own.sum()

    def least(self, p, D=0.0, among=None):
        yards = self.yards[cdist(self.yards, self.towns.xy).min(axis=1) >= D * (1 - 1e-9)]
        plans = (np.array(sites) for sites in combinations(yards, p))
        return min(self.cost(sites) for sites in plans if among is None or cdist([among], sites).min() == 0)


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{}, {"max_trip": 5.5}, {"capacity": 10}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_plans_pins_and_own_sites_have_the_whole_cost_of_enumeration(seed, limits):
    case = Case(seed, **limits)
    plan = solve(case.problem, 2, 0, prices=PRICES, settings=FRESH, prove=True)
    assert plan.cost == pytest.approx(case.least(2)) == sum(plan.cost_parts)
    assert plan.lower_bound <= plan.cost * (1 + 1e-12) and plan.gap < 1e-4
    assert plan.cost_parts.facilities == 14 and plan.cost_parts.travel == 2 * plan.total_travel
    assert assess(case.problem, plan.sites, 0, prices=PRICES)[0].cost == pytest.approx(plan.cost)
    pin = next(yard for yard in case.yards if DEAR.intersects(shapely.Point(yard)))
    pinned = solve(case.problem, 3, 0, pinned=[pin], prices=PRICES, settings=FRESH, prove=True)
    assert (pinned.cost, pinned.lower_bound) == pytest.approx((case.least(3, among=pin),) * 2, rel=1e-4)


def test_more_sites_may_cost_more_and_no_bound_passes_between_curves():
    case = Case(1, credit=90.0)
    frontier = sweep(case.problem, [1, 2, 7], d_max=0.8, steps=3, prices=PRICES, settings=QUICK, prove=True)
    for plan in frontier.plans:
        assert plan.lower_bound - 1e-9 <= case.least(plan.p, plan.D) == pytest.approx(plan.cost)
    assert frontier.curve(7)[0].value > frontier.curve(2)[0].value


def test_on_open_land_no_bound_is_above_a_plan_and_the_cost_never_falls_with_the_setback():
    case = Case(2, listed=False)
    curve = sweep(case.problem, 2, d_max=1.5, steps=3, prices=PRICES, settings=QUICK, prove=True).plans
    assert all(a.cost <= b.cost for a, b in pairwise(curve))
    for plan in curve:
        assert plan.lower_bound <= plan.cost == pytest.approx(case.cost(plan.sites))
        assert plan.cost <= case.least(2, plan.D)


def test_credits_can_make_the_cost_and_a_budget_negative():
    case = Case(0, credit=-900.0)
    plan = solve(case.problem, 2, 0, prices=PRICES, settings=FRESH, prove=True)
    assert plan.cost == pytest.approx(case.least(2)) and plan.cost < 0 < plan.base_cost
    assert 0 <= plan.gap < 1e-4
    found = budget(case.problem, 2, plan.cost / 3, prices=PRICES, settings=FRESH, prove=True)
    assert found.plan.cost <= plan.cost / 3 < case.least(2, found.D_limit * 1.001)
    assert pytest.approx(found.D_limit) == found.D


def test_a_bound_holds_only_at_prices_in_which_the_parts_weigh_the_same():
    case = Case(1)
    plan = solve(case.problem, 2, 0, prices=PRICES, settings=FRESH, prove=True)
    assert plan.priced(Prices(2, 100, "EUR", onward_cost=0.9)).lower_bound == pytest.approx(
        plan.lower_bound + 186
    )
    other = Prices(unit_cost=0.1, onward_cost=5)
    assert plan.priced(other).lower_bound is None and plan.priced(other).gap is None
    assert plan.priced(other).priced(PRICES).lower_bound == plan.lower_bound
    known = solve(case.problem, 2, 0, prices=other, settings=FRESH, known=plan)
    assert known.cost == pytest.approx(case.cost(known.sites, other))
    assert doing_nothing(case.problem, PRICES).cost == pytest.approx(case.cost(np.empty((0, 2))))


def test_prices_are_in_the_caches_key_only_where_they_change_the_plan(monkeypatch):
    run, jobs, case = runner.run_job, [], Case(0)
    monkeypatch.setattr(runner, "run_job", lambda *args: jobs.append(args) or run(*args))
    for prices in (Prices(), Prices(3, 8, "EUR")):
        solve(make_problem(case.towns), 2, 0, prices=prices)
    assert len(jobs) == 1
    for prices in (PRICES, Prices(2, 99, onward_cost=0.9), Prices(3, 7, onward_cost=0.9)):
        solve(case.problem, 2, 0, prices=prices, settings=Settings())
    assert len(jobs) == 3


def test_a_price_for_haul_needs_a_place_to_haul_to():
    with pytest.raises(InputError, match=r"no place to haul to \(--onward\)"):
        solve(make_problem([(0, 0), (1, 1)]), 1, 0, prices=PRICES)


def test_the_best_number_of_sites_changes_where_their_costs_cross():
    """One, two and three sites travel 11, 1 and 0, and the facility that is there 42."""
    problem = make_problem([(10, 0), (11, 0), (21, 0)], protect=[], existing=[(0, 0)])
    plans = [solve(problem, p, 0, settings=QUICK, prices=Prices(facility_cost=4)) for p in (0, 1, 2, 3, 4)]
    expected = [(3, 0, 1), (2, 1, 10), (1, 10, 31), (0, 31, np.inf)]
    assert np.array(winning_ranges(plans)) == pytest.approx(np.array(expected), abs=1e-3)
