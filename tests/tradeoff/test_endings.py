"""Where the limits leave no plan."""

import pickle
import re
from itertools import pairwise

import numpy as np
import pytest

from frontier import InputError, LimitsError, Points, Settings, assess, budget, make_problem, solve, sweep
from frontier.judge.limits import no_plan
from frontier.judge.measure import measured_plan
from frontier.tradeoff import runner
from frontier.tradeoff.dominance import best_of
from frontier.tradeoff.questions import Question, answer
from frontier.tradeoff.records import opened_plans, outcome_of_record, record_of
from tests.solver.mixes import every_plan, mixed_problem
from tests.support import FRESH, QUICK

TOWNS = Points([[0, 0], [6, 0], [40, 0]], names=["Ash", "Elm", "Oak"])
BOX = (-20, -20, 60, 20)
# They keep setbacks of 1, 2, 3 and 4.
SHORTLIST = Points([[0, 1], [6, 2], [40, 3], [40, -4]])


def limited(**options):
    """Within a limit of 5, Ash and Elm can share a site, and no setback exceeds 5."""
    return make_problem(TOWNS, box=BOX, **{"max_trip": 5, **options})


def listed(**options):
    return make_problem(TOWNS, box=BOX, candidates=SHORTLIST, **options)


def check_monotone(frontier):
    for plan in frontier.plans:
        rivals = (other for other in frontier.plans if other.p <= plan.p and other.D >= plan.D)
        assert all(plan.travel <= other.travel for other in rivals)
    longest = max((frontier.curve(p) for p in frontier.ps), key=len)
    for p in frontier.ps:
        assert [plan.D for plan in frontier.curve(p)] == [
            plan.D for plan in longest[: len(frontier.curve(p))]
        ]


@pytest.mark.parametrize("objective", ["total", "longest", "weighted-longest"])
def test_the_error_names_the_fewest_sites_and_the_shortest_limit(objective):
    with pytest.raises(LimitsError) as caught:
        solve(limited(objective=objective), 1, 0, settings=FRESH)
    assert str(caught.value).startswith(
        "No plan exists with 1 site that serves every community with trips of"
    )
    assert "2 sites (the fewest found), or with a trip limit of 20" in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).proved


def test_the_error_names_the_largest_setback():
    with pytest.raises(LimitsError, match=r"trip limit of 7(\.001)? .* setback of (5|4\.99\d) "):
        solve(limited(), 3, 7, settings=FRESH)


def test_the_error_names_the_least_capacity():
    with pytest.raises(LimitsError, match=r"at most 2 of the 3 .* 3 sites .* capacity of 1\.5 \(the least"):
        solve(limited(max_trip=None, capacity=1), 2, 0, settings=FRESH)
    with pytest.raises(LimitsError, match=r"capacity of 2(\.00\d)? \(the least"):
        solve(limited(capacity=1.5), 2, 0, settings=FRESH)


def test_too_few_candidates_are_counted():
    with pytest.raises(LimitsError, match=r"only 2 candidates keep .* at most 2 sites, .* setback of 2 "):
        solve(listed(), 3, 2.5, settings=FRESH)


def test_a_search_that_only_fails_never_says_that_no_plan_exists(monkeypatch):
    def fail_beyond_two(problem, settings, job, run=runner.run_job):
        if job.D > 2:
            raise no_plan(problem, job.p, job.D, proved=False)
        return run(problem, settings, job)

    monkeypatch.setattr(runner, "run_job", fail_beyond_two)
    with pytest.raises(LimitsError, match="No plan was found") as caught:
        solve(limited(), 3, 3, settings=QUICK, prove=True)
    assert not caught.value.proved
    found = budget(limited(), 3, 1000, settings=QUICK, prove=True)
    assert found.D < 3 and found.D_limit >= 5


def test_a_plan_that_breaks_the_limit_is_never_returned(monkeypatch):
    far = np.array([[3.0, 0], [40, 5.001]])
    monkeypatch.setattr(runner, "run_job", lambda problem, _, job: measured_plan(problem, far, job.D))
    with pytest.raises(LimitsError, match="No plan was found"):
        solve(limited(), 2, 0, settings=FRESH)


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["total", "longest"])
def test_curves_end_where_plans_end(objective):
    frontier = sweep(limited(objective=objective), [1, 2, 3], d_max=8, settings=QUICK)
    check_monotone(frontier)
    assert frontier.ps == (2, 3)
    assert "2 sites (the fewest found)" in frontier.ending(1).reason
    for p in (2, 3):
        assert 4.98 < frontier.curve(p)[-1].D <= 5 + 1e-8 < frontier.ending(p).D + 0.01 < 5.03


def test_exact_steps_stay_exact_when_a_curve_ends():
    frontier = sweep(limited(), 3, d_max=8, steps=5, settings=QUICK)
    assert [plan.D for plan in frontier.plans] == [0, 2, 4]
    assert 5 < frontier.ending(3).D < 5.02
    assert re.search(r"No plan exists|setback of 5\.\d+ or more, none exists", frontier.ending(3).reason)


def test_only_a_sweep_with_no_plan_at_all_is_an_error():
    with pytest.raises(LimitsError, match=r"with 2 sites .* 3 sites \(the fewest found\)"):
        sweep(limited(max_trip=2), [1, 2], settings=QUICK)


def test_endings_come_back_from_the_cache(monkeypatch):
    settings = Settings(effort="quick")

    def ask():
        with pytest.raises(LimitsError) as caught:
            solve(limited(), 1, 0, settings=settings)
        return str(caught.value), caught.value.proved, sweep(listed(), [1, 3], settings=settings).endings

    first = ask()
    monkeypatch.setattr(runner, "run_job", None)
    assert ask() == first


def test_a_curve_on_candidates_steps_and_ends_where_they_drop_out():
    frontier = sweep(listed(), [2, 3, 5], d_max=4, settings=FRESH)
    check_monotone(frontier)
    assert [frontier.curve(p)[-1].D for p in frontier.ps] == [3, 2]
    assert "only 4 candidates keep" in frontier.ending(5).reason
    steps = [(a.D, b.D) for a, b in pairwise(frontier.curve(3)) if b.travel > a.travel]
    assert steps == [(1, pytest.approx(1, abs=1e-3))]


@pytest.mark.parametrize("seed", range(4))
def test_a_frontier_on_a_trip_table_with_missing_pairs_is_that_of_brute_force(seed):
    problem = mixed_problem(seed, "table", "points", objective=["total", "longest"][seed // 2], max_trip=9)
    frontier = sweep(problem, [2, 3], d_max=problem.candidates.clearances.max(), settings=FRESH)
    check_monotone(frontier)
    for plan in frontier.plans:
        trips = every_plan(problem, plan.p, plan.D * (1 - 1e-12))
        values = [problem.objective.value(problem.weights[1:], row) for row in trips if row.max() <= 9]
        assert plan.travel == pytest.approx(min(values))
        assert len(set(plan.candidates)) == plan.p
    for ending in frontier.endings:
        if (problem.candidates.clearances >= ending.D).sum() >= ending.p:
            assert every_plan(problem, ending.p, ending.D).max(axis=1).min() > 9


@pytest.mark.slow
def test_a_budget_stops_where_plans_end():
    found = budget(limited(), 3, 1000, settings=FRESH, prove=True)
    assert 4.999 < found.D <= 5 + 1e-8 <= found.D_limit + 1e-8 < 5.03
    found = budget(listed(), 3, 1000, settings=FRESH, prove=True)
    assert (found.D, found.D_limit) == (2, 2)


def test_a_question_without_a_plan_is_answered_with_the_reason():
    found = answer(limited(), FRESH, Question("plan", 1, 0.0), (), None)
    assert found.plan is None
    assert "No plan exists" in found.reason
    assert answer(listed(), FRESH, Question("free", 3, 0.0), (), None).plan.travel == pytest.approx(0)


def test_a_better_plan_with_fewer_sites_is_made_up_on_other_candidates():
    problem = listed()
    poor = assess(problem, SHORTLIST.xy[[1, 2, 3]], 0)[0]
    shared = best_of(problem, poor, [assess(problem, SHORTLIST.xy[[0, 2]], 0)[0]])
    assert sorted(shared.candidates) == [0, 1, 2]
    assert shared.travel == 1 + 2 + 3


def test_a_pinned_candidate_is_not_chosen_again():
    plan = solve(listed(), 4, 0, pinned=[[40, -4]], settings=FRESH)
    assert plan.candidates[0] == 3
    assert sorted(plan.candidates) == [0, 1, 2, 3]
    with pytest.raises(LimitsError, match=r"5 sites \(1 pinned\): only 4 candidates"):
        solve(listed(), 5, 0, pinned=[[40, -4]], settings=FRESH)
    with pytest.raises(InputError, match="on one candidate"):
        solve(listed(), 3, 0, pinned=[[40, -4], [40, -4]])


def test_pins_count_towards_the_limits():
    assert solve(limited(), 2, 0, pinned=[[40, 4]], settings=FRESH).longest_trip <= 5 + 1e-8
    with pytest.raises(LimitsError, match=r"2 sites \(1 pinned\) .* 3 sites \(the fewest found\)"):
        solve(limited(), 2, 0, pinned=[[20, 0]], settings=FRESH)
    with pytest.raises(LimitsError, match="The trip from Oak is over the limit of 5: the longest is 37"):
        solve(limited(), 1, 0, pinned=[[3, 0]])
    plan = solve(limited(max_trip=None, capacity=1.5), 2, 0, pinned=[[3, 0]], settings=FRESH)
    assert plan.travel == pytest.approx(3 + 0.5 * 3 + 0.5 * 34, rel=1e-4)


@pytest.mark.parametrize("where", ["anywhere", "points"])
def test_pins_by_road_keep_their_gates_and_so_do_the_other_sites(where):
    problem = mixed_problem(2, "road-distance", where)
    free = solve(problem, 3, 0.5, settings=FRESH)
    plan = solve(problem, 3, 0.5, pinned=free.sites[:1], settings=FRESH)
    assert plan.gates[0] == pytest.approx(free.gates[0], abs=1e-3)
    assert plan.travel <= free.travel * (1 + 1e-9)


def test_a_known_plan_that_breaks_a_rule_or_a_limit_is_not_used():
    outside = assess(problem := make_problem(TOWNS, box=(-20, 1, 60, 20)), TOWNS.xy, 0)[0]
    assert solve(problem, 3, 0, known=outside, settings=FRESH).travel == pytest.approx(3)
    towns = Points([[0, 0], [8, 0]], [9, 1])
    too_far = assess(problem := make_problem(towns, max_trip=5), [[0, 0]], 0)[0]
    assert solve(problem, 1, 0, known=too_far, settings=FRESH).longest_trip <= 5 + 1e-8


@pytest.mark.parametrize(
    "damage",
    [
        {"candidates": [0, 9]},
        {"candidates": [0]},
        {"candidates": [1, 2]},
        {"candidates": [0.0, 2.0]},
        {"gates": [[0, 0], [1, 1]]},
        {"travel_bound": 99},
        {"travel_bound": float("nan")},
    ],
)
def test_a_damaged_record_is_refused(damage):
    problem = listed(max_trip=7)
    record = record_of(assess(problem, SHORTLIST.xy[[0, 2]], 0)[0])
    assert outcome_of_record(problem, record).candidates.tolist() == [0, 2]
    with pytest.raises(ValueError, match="stored plan"):
        outcome_of_record(problem, record | damage)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"sites": [[0, 1], [0, 1], [40, 3]], "candidates": [0, 0, 2]}, "share one candidate"),
        ({"sites": [[0, 1], [6, 2]], "candidates": [0, 1]}, "over the limit"),
        ({"D": 2}, "closer than the setback"),
    ],
)
def test_a_stored_plan_that_breaks_a_limit_says_so(change, fault):
    problem = listed(max_trip=7)
    record = record_of(assess(problem, SHORTLIST.xy[[0, 2]], 0)[0])
    assert fault in opened_plans(problem, [record | change])[0].faults[0]
