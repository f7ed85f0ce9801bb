from dataclasses import replace

import numpy as np
import pytest

from frontier import InputError, Points, Prices, Settings
from frontier.assembly.striking_out import disc_layer
from frontier.study.choosing import (
    STRUCK_OUT,
    alternatives_of,
    choice_questions,
    drawn_layer,
    plan_before_striking,
)
from frontier.study.completing import completed
from frontier.study.decision import chosen
from frontier.study.layers import Layer
from frontier.study.revising import in_units
from frontier.study.saving import read_study, study_bytes
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study
from frontier.study.workbench import Workbench


@pytest.fixture(scope="module")
def study():
    towns = Points(np.random.default_rng(0).uniform((10, 50), (10.3, 50.2), (15, 2)), crs="EPSG:4326")
    scenario = Scenario("Towns", (Layer("communities", towns, "D"),))
    brief, settings = Brief(ps=(2,), p=2, d_max=3), Settings(effort="quick", cache=False)
    return completed(Study(scenario, scenario.problem(), brief, settings), lambda _: None, choices=True)


@pytest.mark.slow
def test_alternatives_begin_with_the_chosen_plan_and_are_saved(study):
    found, opened = alternatives_of(study), read_study(study_bytes(study))
    assert np.array_equal(found.plans[0].sites, chosen(study).plan.sites)
    assert choice_questions(opened) == []
    again = alternatives_of(opened)
    assert [plan.cost for plan in again.backups] == pytest.approx([plan.cost for plan in found.backups])
    assert again.search_area.good == pytest.approx(found.search_area.good)
    wider = alternatives_of(replace(study, brief=replace(study.brief, tolerance=10)))
    assert wider.search_area.good > found.search_area.good > 0


def test_a_price_outdates_the_alternatives_and_a_unit_does_not(study):
    assert alternatives_of(replace(study, prices=Prices(1, 50))) is None
    workbench = Workbench(study)
    workbench.use(in_units(study.scenario, "m"))
    before, after = alternatives_of(study), alternatives_of(workbench.study)
    assert (after.apart, after.plans[1].cost) == pytest.approx((1000, 1000 * before.plans[1].cost))
    assert after.search_area.good == pytest.approx(1e6 * before.search_area.good, rel=1e-3)


def test_struck_land_is_a_rule_that_can_be_undone(study):
    workbench, plan = Workbench(study), chosen(study).plan
    workbench.use(
        study.scenario.with_layer(Layer("exclude", disc_layer(study.problem, plan.sites[:1], 1, STRUCK_OUT)))
    )
    assert plan_before_striking(workbench.study, workbench.history).cost == plan.cost
    after = chosen(completed(workbench.study, lambda _: None)).plan
    assert study.problem.distances(after.sites, plan.sites[[0, 0]]).min() >= 1
    workbench.undo()
    assert plan_before_striking(workbench.study, workbench.history) is None
    assert alternatives_of(workbench.study) is not None


def test_a_drawn_outline_may_cross_itself_but_not_be_a_line(study):
    bow = drawn_layer(study.problem, np.array([(0.0, 0), (2, 2), (2, 0), (0, 2)]), STRUCK_OUT)
    assert [shape.is_valid for shape in bow.shapes] == [True, True]
    with pytest.raises(InputError, match="encloses no land"):
        drawn_layer(study.problem, np.array([(0.0, 0), (2, 2)]), STRUCK_OUT)
