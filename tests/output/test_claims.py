"""Every sentence is true as it is worded."""

import io
import json
import re
from dataclasses import replace

import pandas as pd
import pyogrio.raw
import pytest
import shapely

from frontier import Points, Prices, frontier_csv, make_problem, plan_csv, plan_geojson, plan_geopackage
from frontier.cli import terminal
from frontier.model.layers import Areas, Shapes
from frontier.model.results import Frontier
from frontier.output import answers, exports, quantities, sentences, tables
from frontier.output.figures.curves import frontier_figure
from frontier.study.decision import Decision
from tests.output.studies import BOX, placed, study_of, towns

CREDIT = "© OpenStreetMap contributors"
PRICES = Prices(2.5, 1000, "£", "year")


@pytest.fixture(scope="module")
def county():
    """Two homes at the ends of a strip of about 7 by 2 km."""
    homes = Shapes(shapely.points([(0, 52), (0.1, 52)]), "EPSG:4326", "homes", theme="homes", credit=CREDIT)
    villages = Points([(0, 52), (0.1, 52)], [9, 6], names=["Wend", "Eastby"], crs="EPSG:4326")
    return make_problem(villages, box=(0, 51.99, 0.1, 52.01), protect=(), away=[(homes, "D")])


def test_proofs_name_their_sites_setback_and_budget_and_round_to_the_true_side(county):
    plan = placed(county, (0.03, 52), (0.07, 52), D=0.745678912).priced(PRICES)
    plan = replace(plan, travel_bound=plan.travel * (1 - 1e-9))
    assert answers.proofs(county, Decision(2, plan, None, 26_512.987654321, 0.74612)) == [
        "Proved: this plan costs at most 0.01% above the best possible, "
        "for 2 sites and a setback of 745.68 m.",
        "Proved: no plan with 2 sites and a cost of at most £26,512 per year can keep a setback above 747 m.",
    ]
    assert "at most £1,234.56 per year" in sentences.proved_limit(county, plan, 1234.56, 1)


def test_a_setback_has_one_unit_in_the_headline_the_tables_and_the_chart(county):
    plans = [placed(county, (0.03, 52), D=D) for D in (0.7457, 1.373)]
    decision = Decision(1, plans[0])
    assert "745 m from every home" in answers.headline(study_of(county), decision)
    assert quantities.setback(county, plans[1].D) == "1,373 m"
    assert (
        tables.options_table(study_of(county), [decision]).set_index("").at["Setback (m)", "1 site"] == "745"
    )
    chart = frontier_figure(county, Frontier(tuple(plans)), decision)
    assert chart.layout["xaxis"]["title"]["text"] == "Setback (m)"
    assert chart.traces[0]["x"] == pytest.approx([745.7, 1373])
    assert chart.traces[-1]["customdata"] == [[1, 0.7457]]


def test_a_huge_budget_is_not_drawn_far_above_the_curves(county):
    plans = (placed(county, (0.02, 52), D=0.5), placed(county, (0.04, 52), D=2))
    for ceiling, is_drawn in ((plans[1].cost, True), (1e9, False)):
        chart = frontier_figure(county, Frontier(plans), Decision(1, plans[1], plans[0], ceiling))
        assert any(trace.get("name") == "Budget" for trace in chart.traces) == is_drawn


def test_a_plan_that_breaks_a_rule_is_never_shown_or_exported_as_good():
    problem = make_problem(towns(), box=BOX, exclude=Areas((shapely.box(4, 4, 6, 6),), label="the marsh"))
    plan = placed(problem, (5, 5))
    decision = Decision(1, replace(plan, travel_bound=plan.travel), None, 1e9, 1.0)
    assert "cannot be recommended" in answers.headline(study_of(problem), decision)
    assert answers.proofs(problem, decision) == []
    (fault,) = answers.decision_warnings(problem, decision)
    assert exports.plan_summary(problem, plan)["warnings"] == [fault]
    for export in (plan_csv, plan_geojson, plan_geopackage):
        assert fault.encode() in export(problem, plan)


def test_no_percentage_is_taken_of_next_to_nothing():
    problem = make_problem(Points([(1, 1), (9, 9)], [100, 0]), box=BOX)
    free, plan = placed(problem, (1, 1 + 1e-11)), placed(problem, (1, 5), D=1)
    said = [
        sentences.against_free(problem, plan, free),
        sentences.plan_sentence(problem, plan, free),
        answers.pinned_sentence(problem, plan, free, 1),
    ]
    assert all("400 weighted map units more" in sentence for sentence in said)
    said += [answers.against_best(plan, free), answers.next_step(problem, free, plan)]
    said.append(sentences.gap(problem, replace(plan, travel_bound=1e-9)))
    assert not re.search("%", " ".join(said))


def test_every_export_carries_the_cost_the_prices_the_setback_and_the_credit(county, tmp_path, capsys):
    plan = placed(county, (0.03, 52), D=0.3).priced(PRICES)
    prices = {"D": 0.3, "unit_cost": 2.5, "facility_cost": 1000, "currency": "£", "period": "year"}
    (tmp_path / "plan.gpkg").write_bytes(plan_geopackage(county, plan))
    meta, _, _, fields = pyogrio.raw.read(tmp_path / "plan.gpkg", layer="sites")
    for row in (
        {title: cells[0] for title, cells in zip(meta["fields"], fields, strict=True)},
        pd.read_csv(io.BytesIO(plan_csv(county, plan))).iloc[0],
        pd.read_csv(io.BytesIO(frontier_csv(county, Frontier((plan,))))).iloc[0],
        json.loads(plan_geojson(county, plan))["plan"],
        exports.plan_summary(county, plan),
    ):
        assert {title: row[title] for title in prices} == prices
        assert row.get("plan_cost", row.get("cost")) == pytest.approx(plan.cost)
        assert row["attribution"] == CREDIT
    assert exports.land_summary(county, 0.3)["attribution"] == CREDIT
    terminal.print_plan(county, plan, [])
    terminal.print_land(county, 0.3)
    assert capsys.readouterr().out.count(CREDIT) == 2


def test_the_frontier_csv_holds_the_chosen_plan_and_the_homes_that_each_plan_is_near(county):
    first, chosen, last = (placed(county, (lon, 52), D=D) for lon, D in ((0.01, 0), (0.02, 1), (0.05, 2)))
    content = frontier_csv(county, Frontier((first, last)), chosen=chosen, within=1.5)
    table = pd.read_csv(io.BytesIO(content))
    assert table[["D", "chosen", "nearby"]].to_numpy().tolist() == [
        [0, False, 1],
        [1, True, 1],
        [2, False, 0],
    ]
    assert (table.nearby_unit[0], table.nearby_within[0]) == ("homes", 1.5)


def test_homes_are_counted_beyond_the_setback(county):
    table = tables.neighbours_table(county, {"Plan": placed(county, (0.02, 52), D=1.3)})
    assert table.to_numpy().tolist()[0] == ["Homes within 2,000 m", "1"]
