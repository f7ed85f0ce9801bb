from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from frontier import Prices, largest_setback, make_problem
from frontier.judge.measure import measured_plan
from frontier.model.results import Frontier
from frontier.study.decision import chosen, decide, needed_reach, shown_frontier
from frontier.tradeoff.questions import Answer, Question
from tests.output.studies import BOX, asked, solved, towns
from tests.support import check_plan


@pytest.fixture(scope="module")
def study():
    return solved()


@pytest.mark.slow
def test_exploring_leaves_the_question_and_its_answer(study):
    point = study.frontier.curve(2)[5]
    exploring = asked(study, explored=(2, point.D))
    decision = chosen(exploring)
    assert (decision.explored, decision.plan.p, decision.plan.D) == (True, 2, point.D)
    assert np.array_equal(decide(exploring, 4).plan.sites, chosen(study).plan.sites)


def test_a_budget_of_travel_buys_the_same_at_any_price(study):
    travel = 1.2 * chosen(study).baseline.travel
    plain = asked(study, ask="amount", amount=travel)
    priced = asked(replace(plain, prices=Prices(7, 1000)), ask="travel", travel=travel)
    assert [decide(priced, p).ceiling for p in (2, 4)] == pytest.approx(
        [7 * travel + 2000, 7 * travel + 4000]
    )
    assert chosen(priced).plan.D == chosen(plain).plan.D > 0


def test_a_bound_from_another_setback_shows_only_where_it_is_tight(study):
    curve = study.frontier.curve(4)
    proved = Answer(replace(curve[0], travel_bound=curve[0].travel * 0.999))
    study = replace(study, answers={Question("plan", 4, 0.0, prove=True): proved})
    near, far = (chosen(asked(study, ask="setback", setback=D)).plan for D in (1e-4, curve[-1].D))
    assert near.gap < 0.002
    assert far.travel > 1.1 * curve[0].travel and far.gap is None


@pytest.mark.slow
def test_the_curve_grows_to_the_chosen_plan_and_shrinks_back(study):
    short = solved(d_max=0.5, ask="setback", setback=0.1)
    D = 0.9 * largest_setback(study.problem)
    long = asked(short, setback=D)
    for p in (2, 4):
        curve = long.frontier.curve(p)
        assert (short.frontier.curve(p)[-1].D, curve[-1].D) == (0.5, D)
        assert all(a.D < b.D and a.travel <= b.travel for a, b in pairwise(curve))
        check_plan(study.problem, curve[-1])
    assert needed_reach(long, chosen(long)) == D
    assert asked(long, setback=0.1).frontier.curve(4)[-1].D == 0.5


def test_a_number_of_sites_with_no_plan_says_why():
    problem = make_problem(towns(), box=BOX, candidates=[(1, 1), (5, 5), (9, 9)])
    study = solved(problem, p=2)
    assert decide(study, 2).plan.p == 2
    assert (decide(study, 4).plan, decide(study, 4).pending) == (None, ())
    assert "only 3 candidates" in decide(study, 4).reason


def test_a_stored_plan_is_numbered_from_the_north(study):
    sites = np.array([(9, 1.1), (3, 5), (1, 8.9), (2, 5)])
    stored = replace(study, frontier=Frontier((measured_plan(study.problem, sites, 0.0),)))
    assert shown_frontier(stored).plans[0].sites.tolist() == [[1, 8.9], [2, 5], [3, 5], [9, 1.1]]


def test_the_plan_on_show_has_the_numbers_of_its_point_on_the_curve(study):
    for point in shown_frontier(study).curve(4):
        plan = chosen(replace(study, brief=replace(study.brief, explored=(4, point.D)))).plan
        if np.allclose(cdist(plan.sites, point.sites).min(axis=1), 0):
            assert np.array_equal(plan.sites, point.sites)
        check_plan(study.problem, plan)
