"""The whole cost in words, tables and JSON."""

from dataclasses import replace

import pytest
import shapely

from frontier import Points, Prices, close_existing, make_problem
from frontier.model.layers import Shapes
from frontier.output import answers, assumptions, costs, exports, quantities, tables
from frontier.output.site_facts import site_facts
from frontier.study.decision import Decision
from tests.output.studies import BOX, placed, study_of

PRICES = Prices(10, 200, "£", "year")
TOWNS = Points([(1, 5), (9, 5)], [30, 10], names=["West", "East"])


@pytest.fixture(scope="module")
def problem():
    depots = Points([(1, 5.5), (5, 8)], names=["Old Yard", "Hill Top"])
    return close_existing(make_problem(TOWNS, box=BOX, existing=depots), 1.0)


def test_a_plan_stands_beside_doing_nothing_and_closed_facilities_are_named_and_priced(problem):
    plan = placed(problem, (9, 4), D=1).priced(PRICES)
    assert answers.notes(study_of(problem), Decision(1, plan)) == [
        "Doing nothing costs £650 per year. This plan costs 177% more than that.",
        "Old Yard is closed, being too near what the setback protects. "
        "With the same new sites, closing it adds £1,350 per year to the cost.",
    ]
    summary = exports.plan_summary(problem, plan)
    assert (summary["closed"], summary["cost_today"]) == (["Old Yard"], pytest.approx(650))
    assert summary["cost_parts"] == pytest.approx(
        {"travel": 1600, "onward": 0, "facilities": 200, "sites": 0}
    )


def test_the_numbers_of_sites_are_compared_part_by_part(problem):
    plan = placed(problem, (9, 4), D=1).priced(PRICES)
    table = tables.options_table(replace(study_of(problem), prices=PRICES), [Decision(1, plan)]).set_index("")
    rows = ["Cost (£ per year)", "of which travel", "of which facilities"]
    assert table.loc[rows].to_dict("list") == {
        "1 site": ["1,800", "1,600", "200"],
        "Doing nothing": ["650", "650", "0"],
    }


def test_the_best_number_of_sites_changes_where_their_costs_cross():
    problem = make_problem(TOWNS, box=BOX)
    one, two = placed(problem, (1, 5)).priced(PRICES), placed(problem, (1, 5), (9, 5)).priced(PRICES)
    assert costs.best_number_sentence(problem, [one, two]) == (
        "With no setback, of the numbers compared, 2 sites win while a site costs under £800 per year; "
        "1 site wins above that."
    )


def test_loads_and_travel_are_in_the_planners_unit_of_weight():
    problem = replace(make_problem(TOWNS, box=BOX), weight_unit="tonnes")
    plan = placed(problem, (5, 5))
    assert site_facts(problem, plan)[0]["Load"] == "It serves 2 communities, with 40 tonnes."
    assert "Load (tonnes)" in tables.sites_table(problem, plan)
    assert quantities.travel_unit(problem) == "tonne-units"
    assert tables.neighbours_table(problem, {"Plan": plan}).iat[0, 0].startswith("Communities within")


def test_tonnes_that_were_scaled_from_people_still_count_people_as_neighbours():
    towns = replace(TOWNS, weight_name="population")
    problem = make_problem(towns, box=BOX, weight_scale=0.5, weight_unit="tonnes")
    table = tables.neighbours_table(problem, {"Plan": placed(problem, (1, 6))}, 2.0)
    assert table.to_numpy().tolist()[0] == ["People within 2 map units", "30"]


def test_preferred_land_is_a_credit_and_its_price_is_among_the_assumptions():
    yard = Shapes((shapely.box(4, 4, 6, 6),), label="the yard")
    problem = make_problem(TOWNS, box=BOX, site_cost=[(yard, -50)])
    assert costs.parts_sentence(problem, placed(problem.priced(PRICES), (5, 5)).priced(PRICES)) == (
        "The cost is made up of £1,600 for travel and £200 for facilities, less a credit of £50 for land."
    )
    assumed = dict(assumptions.assumed(replace(study_of(problem), prices=PRICES)))
    assert assumed["Land is priced by"] == "the yard: −£50 per year"
