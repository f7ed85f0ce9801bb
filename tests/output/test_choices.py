"""Alternatives, backups and search areas in words, files and maps."""

import json
from dataclasses import replace

import pyogrio
import pyogrio.raw
import pytest
import shapely

from frontier import Points, make_problem
from frontier.cli import terminal
from frontier.model.alternatives import Alternatives, CandidateCost, SearchArea
from frontier.model.layers import Shapes
from frontier.output import choices, exports
from frontier.output.figures.choices import choosing, search_map
from tests.output.studies import BOX, placed

TOWNS = Points([(1, 5), (9, 5)], [30, 10], names=["West", "East"], weight_name="people")
GOOD, UNDECIDED = shapely.box(0, 6, 2, 7), shapely.box(0, 7, 1, 8)


@pytest.fixture(scope="module")
def problem():
    river = Shapes((shapely.LineString([(5, 0), (5, 10)]),), label="the river")
    return make_problem(TOWNS, box=BOX, away=[(river, 0.5)])


@pytest.fixture(scope="module")
def found(problem):
    best, second, backup = (
        placed(problem, *sites, D=1) for sites in ([(1, 6), (9, 6)], [(1, 3.9), (8, 5)], [(1, 3.8), (9, 6)])
    )
    return Alternatives((best, second), (backup, None), 1.0, SearchArea(2, 80, 2, 1, GOOD, UNDECIDED))


def test_the_choice_is_told_with_what_is_proved_and_what_was_not_found(problem, found):
    assert choices.firmness(problem, found) == [
        "The best alternative, with every site 1 map units or more from the best plan's, costs 7.5% more.",
        "Anywhere on 2 square map units, or 2.5% of the allowed land, a site adds at most 2% to the cost, "
        "with the others free to move. Another 1 square map units is undecided. Proved, for 2 sites and "
        "this setback: a site anywhere on the other 77 square map units adds more.",
    ]
    first, second = choices.backup_sentences(problem, found)
    assert first.endswith("one 1.2 map units south of West instead. That adds 15% to the cost.")
    assert second.startswith("If site 2 falls through, no plan was found")
    assert choices.alternatives_sentence(problem, replace(found, plans=found.plans[:1])).startswith("No alt")


def test_nothing_is_called_proved_where_all_other_land_is_undecided(problem, found):
    area = replace(found.search_area, undecided=78)
    assert "Proved" not in choices.search_sentence(problem, area, found.plans[0])


def test_plans_and_backups_stand_side_by_side(problem, found):
    table = choices.alternatives_table(problem, found, 1.05).set_index("")
    assert list(table.columns) == ["Plan A", "Plan B", "Without site 1"]
    assert table.loc["Against the first"].tolist() == ["", "+7.5%", "+15%"]
    assert table.loc["People within 1.05 map units"].tolist() == ["40", "10", "10"]
    assert table.loc["Distance to the river (map units)"].tolist() == ["4", "3", "4"]


def test_json_and_the_geopackage_hold_the_plans_and_the_land(problem, found, tmp_path):
    summary = json.loads(json.dumps(exports.alternatives_summary(problem, found), allow_nan=False))
    assert [plan["cost"] for plan in summary["plans"]] == pytest.approx([40, 43])
    assert (summary["backups"][0]["cost"], summary["backups"][1]) == (pytest.approx(46), None)
    assert summary["search_area"] == {"within": 2, "allowed": 80, "good": 2, "undecided": 1}
    path = tmp_path / "choice.gpkg"
    path.write_bytes(exports.alternatives_geopackage(problem, found))
    for name, land in {"good": GOOD, "undecided": UNDECIDED}.items():
        assert shapely.from_wkb(pyogrio.raw.read(path, layer=name)[2])[0].equals(land)
    _, _, points, (sites, plans) = pyogrio.raw.read(path, layer="sites", columns=["site", "plan"])
    assert list(zip(plans, sites, strict=True)) == [(1, "1"), (1, "2"), (2, "1"), (2, "2")]
    assert shapely.from_wkb(points[2]).equals(shapely.Point(1, 3.9))


def test_candidates_are_ranked_in_place_of_the_areas(tmp_path, capsys):
    problem = make_problem(TOWNS, box=BOX, candidates=Points([(2, 5), (3, 5)], names=["Pit", "Yard"]))
    ranking = (CandidateCost("Pit", 0, 100, 100), CandidateCost("Yard", 1, 120, 119.9999))
    found = Alternatives((placed(problem, (2, 5)),), (None,), 5.0, candidates=ranking)
    summary = exports.alternatives_summary(problem, found)
    assert summary["search_area"] is None
    assert summary["candidates"][1] == {"candidate": "Yard", "cost": 120, "lower_bound": 119.9999}
    (tmp_path / "choice.gpkg").write_bytes(exports.alternatives_geopackage(problem, found))
    assert set(pyogrio.list_layers(tmp_path / "choice.gpkg")[:, 0]) == {
        "good",
        "undecided",
        "sites",
        "candidates",
    }
    terminal.print_alternatives(problem, found)
    assert ["Yard", "120", "+20%", "119.99"] in [
        line.split() for line in capsys.readouterr().out.splitlines()
    ]


def test_the_map_shows_the_search_area_and_offers_to_strike_a_site_out(problem, found):
    scene = json.loads(choosing(search_map(problem, found.plans[0], found.search_area, found)).to_json())
    layers = {layer["name"]: layer for layer in scene["layers"]}
    assert {"Good: adds at most 2%", "Undecided"} < set(layers)
    assert layers["Plan B"]["labels"] == ["B1", "B2"]
    assert [site["actions"] for site in scene["sites"]] == [["Not here"]] * 2
