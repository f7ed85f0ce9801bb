from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from frontier import Points, make_problem
from frontier.judge.measure import measured_plan
from frontier.model.layers import Shapes
from frontier.output import answers, tables
from frontier.output.land import rules_table
from frontier.output.neighbours import residents_near
from frontier.study.decision import Decision, chosen, decide
from tests.output.studies import BOX, asked, placed, solved, towns
from tests.support import distances, random_case


@pytest.fixture(scope="module")
def study():
    return solved(p=2)


def test_each_percentage_says_what_it_is_relative_to(study):
    decisions = [decide(study, p) for p in (2, 4)]
    row, four = tables.options_table(study, decisions).set_index("")["4 sites"], decisions[1]
    assert "farthest" in row["Result"]
    shown = float(row["Against 2 sites with no setback"].replace("−", "-").rstrip("%"))
    assert shown == pytest.approx(100 * (four.plan.cost / decisions[0].baseline.cost - 1), rel=0.05)
    assert "the cost of 2 sites with no setback" in answers.notes(study, decisions[0])[0]


def test_the_headline_says_when_sites_are_idle(study):
    plan = measured_plan(study.problem, np.array([(2.0, 2), (2, 2), (8, 8), (8, 8), (8, 8)]), 0.0)
    assert answers.headline(study, Decision(5, plan)).endswith("Only 2 of the 5 sites serve anyone.")
    assert "Only" not in answers.headline(study, chosen(study))


def test_a_budget_that_is_too_small_and_a_setback_that_is_too_large_say_so(study):
    poor, far = asked(study, ask="amount", amount=1), asked(study, ask="setback", setback=99)
    assert "is too small for 2 sites" in answers.headline(poor, chosen(poor))
    assert answers.headline(far, chosen(far)).startswith("No site can keep that setback")


def test_every_kept_plan_can_be_compared_and_the_plan_on_show_is_not_listed_twice(study):
    decision = chosen(study)
    kept = {"mine": decision.plan.reordered(np.array([1, 0])), "twin": decision.plan}
    assert list(tables.comparable(replace(study, kept=kept), decision)) == [
        "mine",
        "twin",
        "(with no setback)",
    ]


def test_tables_keep_text_as_text_and_put_numbers_on_the_right():
    html = tables.html_table(pd.DataFrame({"Site": ["1"], "<i>": ["<b>Ames"], "Load": ["1,200"]}))
    assert '<td>1</td><td>&lt;b&gt;Ames</td><td class="number">1,200</td>' in html
    assert "<th>&lt;i&gt;</th>" in html


@pytest.mark.parametrize("earth", [False, True])
def test_the_weight_near_sites_is_counted_on_the_ground(earth):
    problem = random_case(1, n=200, earth=earth)[0]
    plan = measured_plan(problem, problem.demand.lonlat[:3] + 0.01, 0.0)
    apart = distances(problem, problem.demand.lonlat, plan.sites).min(axis=1)
    limits = np.sort(apart)[[10, 50, 120]] * (1 + 1e-6)
    counts = residents_near(problem, plan.placed, limits.tolist())
    assert counts == pytest.approx([problem.weights[apart < limit].sum() for limit in limits])


def test_homes_are_counted_once_each_from_their_middle_to_the_fence():
    terrace = shapely.MultiPolygon([shapely.box(7, 4, 8, 4.9), shapely.box(7, 5, 8, 6)])
    homes = Shapes((terrace, shapely.Point(5, 8.5)), theme="homes")
    problem = make_problem(Points([(0, 0), (9, 9)]), box=BOX, away=[(homes, "D")], site_area=np.pi)
    plan = measured_plan(problem, np.array([(5.0, 5.0)]), 0.0)
    assert residents_near(problem, plan.placed, [1.4, 1.6, 2.6]) == [0, 1, 2]


def test_a_housing_area_with_no_mapped_houses_counts_by_its_size():
    east, north = 400_000, 300_000
    estate = shapely.box(east, north, east + 200, north + 200)  # 4 ha
    kinds = {"kind": ["residential_area", "house"]}
    homes = Shapes((estate, shapely.Point(east + 900, north)), "EPSG:27700", columns=kinds, theme="homes")
    corners = Points([(east, north), (east + 3000, north), (east, north + 3000)], crs="EPSG:27700")
    problem = make_problem(corners, protect=(), away=[(homes, "D")])
    plan = placed(problem, problem.unproject(problem.demand.projected[:1] + 0.6)[0])
    table = tables.neighbours_table(problem, {"Plan": plan}, within=1.0)
    assert table["Plan"][0] == "61" and "15 a hectare" in table.columns[0]


def test_the_shortlist_shows_which_candidates_drop_out_and_when():
    listed = Points([(1, 5), (3, 5), (8, 5)], names=["A", "B", "C"])
    problem = make_problem(towns(), box=BOX, protect=[(0, 5)], candidates=listed)
    plan = chosen(solved(problem, ps=(1,), p=1, ask="setback", setback=2)).plan
    assert tables.shortlist_table(problem, problem.candidates, plan).to_numpy().tolist() == [
        ["C", "8", "not chosen"],
        ["B", "3", "site 1"],
        ["A", "1", "dropped out"],
    ]
    assert answers.shortlist_remark(problem, problem.candidates, 2) == (
        "This setback leaves 2 of the 3 candidates that the fixed rules allow. "
        "The next to drop out is B, beyond 3 map units."
    )


def test_capacities_show_each_sites_use_and_the_shares_of_a_split_community():
    people = Points([(1, 1), (9, 9)], [80, 20], names=["Big", "Small"], weight_name="people")
    problem = make_problem(people, box=BOX, capacity=60)
    plan = measured_plan(problem, np.array([(2.0, 1.0), (9.0, 8.0)]), 0.0)
    assert tables.sites_table(problem, plan)["Capacity used"].tolist() == ["100%", "67%"]
    assert tables.splits_table(problem, plan).iloc[:, :4].to_numpy().tolist() == [
        ["Big", "1", "75%", "60"],
        ["Big", "2", "25%", "20"],
    ]


def test_many_rules_on_what_is_in_the_way_share_a_row():
    def strip(theme, west):
        return Shapes((shapely.box(west, 0, west + 1, 10),), label=theme, theme=theme)

    kept_off = [strip("buildings", 1), strip("wetlands", 1.5), strip("in_use", 5), strip("reserves", 20)]
    problem = make_problem(towns(), box=BOX, protect=[(9, 9)], exclude=kept_off)
    table = rules_table(problem, 0.5, idle=False)
    assert table["Rule"][0].startswith("Setback from")
    assert table.to_numpy().tolist()[1:] == [
        [
            "What is in the way: outside buildings; outside wetlands; outside in_use",
            "up to 30 square map units",
            "at least 20 square map units",
        ]
    ]
