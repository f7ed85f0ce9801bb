import pytest

from frontier import load_problem
from tests.samples import write_extract


@pytest.fixture
def extract(tmp_path):
    return write_extract(tmp_path)


def rules(problem):
    return [rule.description for rule in problem.rules if rule.origin == "layer"]


def test_an_extract_alone_gives_communities_rules_and_roads(extract):
    problem = load_problem(extract)
    assert (problem.total_weight, len(problem.protected_points)) == (160, 0)
    assert (rules(problem), problem.travel.name) == (
        ["Outside buildings", "D from homes", "100 m from water", "10 m from public roads"],
        "road-distance",
    )
    assert any("starting values, not the law" in notice for notice in problem.notices)
    assert any("nothing under reserves and airfields" in notice for notice in problem.notices)
    assert problem.warnings == ()


def test_the_planners_own_options_replace_the_starting_ones(extract, tmp_path):
    (tmp_path / "towns.csv").write_text("lon,lat\n10.01,50.02\n10.06,50.02\n10.04,50.06\n")
    own = {"away": [(f"{extract}::water", "50m")], "box": (10, 50, 10.07, 50.07), "travel": "straight"}
    problem = load_problem(tmp_path / "towns.csv", osm=extract, **own)
    assert (rules(problem), problem.travel.name) == (
        ["Outside buildings", "50 m from water", "D from homes", "10 m from public roads"],
        "straight",
    )
    assert (problem.region_label, len(problem.protected_points)) == ("the box", 3)
    assert rules(load_problem(extract, osm="none")) == []


def test_a_rule_on_part_of_a_layer_adds_to_the_starting_one(extract):
    problem = load_problem(extract, away=[(f"{extract}::water::kind=river", "300m")])
    assert len(rules(problem)) == 5
    assert "100 m from water" in rules(problem)


def test_the_notice_names_only_the_starting_rules_that_still_hold(extract):
    notice = load_problem(extract, away=[(f"{extract}::water", "50m")]).notices[0]
    assert "keep the setback from homes" in notice
    assert "100 m" not in notice


def test_a_hamlet_that_the_grid_cuts_in_two_is_still_a_community(extract):
    assert load_problem(extract, osm="none").weights.tolist() == [20] * 8
