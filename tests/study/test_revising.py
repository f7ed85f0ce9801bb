from dataclasses import replace

import pytest

from frontier import Choices, Prices
from frontier.reading import open_source
from frontier.study.decision import chosen, completed
from frontier.study.examples.catalogue import example
from frontier.study.layers import read_layer
from frontier.study.replacing import alone, layers_elsewhere, with_communities
from frontier.study.revising import in_units, repriced, revised
from frontier.study.study import Brief, Study
from tests.samples import write_county
from tests.support import QUICK


def test_turning_money_on_and_off_leaves_a_budget_of_travel_what_it_was():
    scenario = example("example:iowa")
    study = completed(
        Study(scenario, scenario.problem(), Brief((5,), ask="amount", amount=1.2e8), QUICK), lambda _: None
    )
    answer = chosen(study).plan.D
    assert answer > 0
    for prices in (Prices(0.35), Prices(0.35, 2e6, "EUR"), Prices()):
        study = repriced(study, prices)
        assert (chosen(study).plan.D, chosen(study).pending) == (answer, ())
    assert (study.brief.ask, study.brief.amount) == ("amount", 1.2e8)


def test_a_budget_goes_when_what_it_counted_does():
    scenario = example("example:iowa")
    study = Study(scenario, scenario.problem(), Brief(ask="amount", amount=1.2e8))
    longest = replace(scenario, objective="longest")
    brief = revised(study, longest, longest.problem()).brief
    assert (brief.ask, brief.amount) == ("percent", None)


def test_a_change_of_units_leaves_every_rule_what_it_was(tmp_path):
    river = read_layer("away", open_source(write_county(tmp_path)["river"]), Choices(), "1.609344")
    scenario = replace(example("example:iowa").with_layer(river), site_area=1.609344**2, max_trip="160.9344")
    problem = in_units(scenario, "mi").problem()
    assert (problem.rules[-1].distance, problem.objective.max_trip) == pytest.approx((1, 100))
    assert problem.site_radius == pytest.approx(scenario.problem().site_radius / 1.609344)


def test_new_communities_drop_an_examples_layers_and_tell_which_others_lie_elsewhere(tmp_path):
    files = write_county(tmp_path)
    (tmp_path / "far.csv").write_text("lon,lat\n10,50\n11,50\n10,51\n")
    towns, far = (
        read_layer("communities", open_source(path), Choices(), "D")
        for path in (files["towns"], tmp_path / "far.csv")
    )
    lake = read_layer("exclude", open_source(files["lake"]), Choices())
    near = with_communities(example("example:iowa").with_layer(lake), towns)
    assert (near.layers, near.stays_on_land, layers_elsewhere(near)) == ((towns, lake), True, [])
    moved = with_communities(near, far)
    assert (layers_elsewhere(moved), alone(moved).layers) == ([lake], (far,))
