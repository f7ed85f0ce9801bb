from dataclasses import replace

import pytest
import shapely

from frontier import Areas, Choices, Prices, solve
from frontier.reading import open_source, parse_layer
from frontier.study.completing import completed
from frontier.study.decision import chosen
from frontier.study.examples.catalogue import example
from frontier.study.layers import Layer, read_layer
from frontier.study.replacing import alone, layers_elsewhere, with_communities, with_new_layer
from frontier.study.revising import in_units, losses, repriced, revised, with_fitting_limit
from frontier.study.study import Brief, Study
from tests.samples import write_county
from tests.support import QUICK


@pytest.mark.slow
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


def test_another_objective_keeps_the_cost_of_a_site_and_the_currency():
    scenario = example("example:iowa")
    study = Study(scenario, scenario.problem(), prices=Prices(0.35, 2e6, "EUR"))
    longest = replace(scenario, objective="longest")
    assert revised(study, longest, longest.problem()).prices == Prices(1, 2e6, "EUR")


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
    assert (layers_elsewhere(moved), alone(far, "km").layers) == ([lake], (far,))


def test_the_heights_of_the_opening_example_do_not_lie_elsewhere():
    assert layers_elsewhere(example("example:valley")) == []


def test_a_planners_boundary_replaces_the_outline_of_an_example():
    corner = Layer("boundary", Areas([shapely.box(-94, 41, -93, 42)], "EPSG:4326"))
    assert with_new_layer(example("example:iowa"), corner).layers_in("boundary") == [corner]


def test_a_trip_limit_is_never_read_in_another_unit():
    timed = replace(example("example:county"), travel="road-time", max_trip="20")
    assert with_fitting_limit(timed, replace(timed, travel="straight")).max_trip is None
    assert with_fitting_limit(timed, replace(timed, objective="longest")).max_trip == "20"


@pytest.mark.slow
def test_a_kept_plan_keeps_its_gates_in_another_unit():
    scenario = example("example:county")
    problem, metric = scenario.problem(), in_units(scenario, "m")
    plan = solve(problem, 3, 0.8, settings=QUICK)
    carried = revised(Study(scenario, problem, kept={"A": plan}), metric, metric.problem()).kept["A"]
    assert carried.gates.tolist() == plan.gates.tolist()
    assert carried.travel == pytest.approx(1000 * plan.travel)


def test_a_filter_keeps_the_question_and_another_weight_drops_its_budget(tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text("lon,lat,people,tonnes\n10,50,5,1\n11,50,9,2\n10,51,7,3\n11,51,8,4\n")

    def scenario_of(parts):
        towns = read_layer("communities", open_source(path), parse_layer(f"{path}::{parts}")[1], "D")
        return alone(towns, "km")

    first, fewer, heavier = map(
        scenario_of, ["--weight=people", "--weight=people::people>=6", "--weight=tonnes"]
    )
    study = Study(first, first.problem(), Brief(ask="amount", amount=900, own="10.5, 50.5"))
    assert revised(study, fewer, fewer.problem()).brief == study.brief
    after = revised(study, heavier, heavier.problem())
    assert (after.brief.amount, after.brief.own) == (None, "10.5, 50.5")
    assert losses(study, after) == ["Your question does not fit the new data, so set it again."]
    limited = replace(heavier, capacity=9)
    assert "check the capacities" in losses(study, revised(study, limited, limited.problem()))[-1]
