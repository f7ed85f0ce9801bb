import time
from dataclasses import replace

import pytest

from frontier import InputError, Points, Prices, Settings
from frontier.model import wording
from frontier.output.answers import headline
from frontier.study.decision import chosen, decide
from frontier.study.examples.catalogue import example
from frontier.study.layers import Layer
from frontier.study.revising import in_units
from frontier.study.study import Brief, Study
from frontier.study.workbench import Workbench
from frontier.tradeoff.questions import Question
from tests.support import check_plan


def opened(name="example:iowa"):
    scenario = example(name)
    return Workbench(Study(scenario, scenario.problem(), Brief(ps=(2, 4), p=4), Settings(effort="quick")))


def settle(workbench, questions=()):
    """Ask as a page does, until nothing is left to solve."""
    for _ in range(6000):
        workbench.want([*chosen(workbench.snapshot()).pending, *questions])
        if not (workbench.sweep or workbench.asking or chosen(workbench.study).pending):
            return workbench.study
        time.sleep(0.02)
    raise AssertionError("the workbench never came to rest")


def test_a_change_of_data_in_mid_run_leaves_nothing_of_the_old():
    workbench = opened("example:square-1000")
    workbench.want(chosen(workbench.study).pending)
    workbench.use(example("example:square-100"))
    study = settle(workbench)
    for plan in (*study.frontier.plans, *(answer.plan for answer in study.answers.values())):
        check_plan(study.problem, plan)
    assert study.finished


@pytest.mark.slow
def test_prices_keep_the_results_and_units_convert_the_question():
    workbench = opened()
    workbench.ask(ask="setback", setback=16.09344)
    before = settle(workbench)
    workbench.keep("kept", chosen(before).plan)
    workbench.change(prices=Prices(3, 50))
    assert workbench.study.frontier is before.frontier
    assert chosen(workbench.study).pending == ()
    workbench.use(in_units(before.scenario, "mi"))
    after = workbench.study
    assert after.finished and chosen(after).pending == ()
    for old, new in zip(before.frontier.plans, after.frontier.plans, strict=True):
        assert (new.D, new.clearance, new.travel) == pytest.approx(
            [x / 1.609344 for x in (old.D, old.clearance, old.travel)]
        )
        assert new.has_sites_of(old)
    assert (after.brief.setback, after.kept["kept"].D) == pytest.approx((10, 10))
    assert after.kept["kept"].travel == pytest.approx(chosen(before).plan.travel / 1.609344)


@pytest.mark.slow
def test_a_stopped_run_resumes_to_the_same_frontier():
    workbench = opened("example:square-500")
    workbench.want([])
    while not workbench.snapshot().frontier.plans:
        time.sleep(0.002)
    workbench.stop()
    workbench.want([])
    assert workbench.sweep is None
    assert workbench.study.frontier.plans
    workbench.resume()
    resumed = settle(workbench)
    other = opened("example:square-500")
    other.change(settings=replace(other.study.settings, cache=False))
    assert [plan.cost for plan in resumed.frontier.plans] == [
        plan.cost for plan in settle(other).frontier.plans
    ]


def test_a_refused_change_leaves_the_study_and_a_refused_question_is_explained():
    workbench = opened("example:square-100")
    before = workbench.study
    with pytest.raises(InputError):
        workbench.use(before.scenario.with_layer(Layer("communities", Points([]))))
    assert workbench.study is before
    question = Question("plan", 2, 0.5, pinned=((50.0, 50.0),))
    settle(workbench, [question])
    assert "outside the box" in workbench.failures[question]


def test_numbers_round_to_the_side_that_keeps_them_true():
    assert [wording.down(x) for x in (0.46129, 0.3, 12345.9, 0.0, 9.99999)] == [
        "0.4612",
        "0.3",
        "12,345",
        "0",
        "9.999",
    ]
    assert [wording.up(x, 2) for x in (0.201, 0.2, 99.1)] == ["0.21", "0.2", "100"]


@pytest.mark.slow
def test_a_change_of_units_leaves_money_as_it_was():
    workbench = opened()
    workbench.change(prices=Prices(0.35, 2e6))
    workbench.ask(ask="amount", amount=5.2e7)
    before = chosen(settle(workbench)).plan
    workbench.use(in_units(workbench.study.scenario, "mi"))
    after = chosen(workbench.study)
    assert (after.ceiling, after.pending) == (5.2e7, ())
    assert pytest.approx(before.D) == after.plan.D * 1.609344
    workbench.use(replace(in_units(workbench.study.scenario, "km"), site_area="20 ha"))
    assert (workbench.study.frontier.plans, workbench.study.answers) == ((), {})


@pytest.mark.slow
def test_every_number_of_sites_gets_the_same_budget_and_a_kept_plan_says_so():
    workbench = opened()
    study = settle(workbench, [Question("plan", 2, 0.0)])
    assert (
        decide(study, 2).ceiling
        == decide(study, 4).ceiling
        == pytest.approx(1.05 * study.frontier.curve(4)[0].cost)
    )
    workbench.keep("Old", study.frontier.curve(2)[3])
    workbench.ask(kept="Old")
    assert headline(workbench.study, chosen(workbench.study)).startswith("Your plan 'Old': Keeping 2 sites")
    workbench.use(example("example:square-100"))
    assert workbench.study.kept == {}


@pytest.mark.slow
def test_a_question_has_one_answer_whatever_others_have_left_in_the_cache(tmp_path, monkeypatch):
    def sites(percent):
        workbench = opened("example:square-100")
        workbench.ask(percent=percent)
        return chosen(settle(workbench)).plan.sites.tolist()

    first = sites(5)
    monkeypatch.setenv("FRONTIER_CACHE_DIR", str(tmp_path / "another"))
    assert sites(40) != first
    assert sites(5) == first
