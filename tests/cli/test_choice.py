"""The whole cost and the alternatives, on the command line."""

import csv
import io
import json

import numpy as np
import pyogrio
import pytest

QUICK = ["--effort", "quick"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    texts = {
        "towns.csv": "name,x,y,weight\nAsh,0,0,30\nBirch,8,0,20\nCedar,4,6,10\n",
        "yards.csv": "name,x,y,rent\nMill,0,1,50\nPit,8,1,0\nFarm,4,2,-20\n",
        "old.csv": "name,x,y\nTip,4,9\n",
        "plant.csv": "name,x,y\nBurner,8,5\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def printed(run, *words):
    status, out, err = run(*words, *QUICK, "--json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.slow
def test_the_parts_of_the_whole_cost_add_up_in_the_planners_unit(run, folder):
    prices = ["--unit-cost", 2, "--facility-cost", 7, "--onward", "plant.csv", "--onward-cost", 0.5]
    data = [
        "towns.csv",
        "--candidates",
        "yards.csv",
        "--site-cost",
        "yards.csv",
        "rent",
        "--weight-scale",
        0.9,
    ]
    plan = printed(run, "solve", *data, "--weight-unit", "tonnes", *prices, "-p", 1, "-D", 0)
    (site,) = plan["facilities"]
    travel = 0.9 * (50 * np.hypot(4, 2) + 10 * 4)
    parts = {"travel": 2 * travel, "onward": 0.5 * 54 * 5, "facilities": 7, "sites": -20}
    assert (site["candidate"], site["site_cost"], site["onward_trip"], site["load"]) == ("Farm", -20, 5, 54)
    assert plan["cost_parts"] == pytest.approx(parts)
    assert plan["cost"] == pytest.approx(sum(parts.values()))


def test_doing_nothing_needs_no_setback_but_a_facility(run, folder):
    plan = printed(run, "solve", "towns.csv", "--existing", "old.csv", "-p", 0)
    assert (plan["facilities"], plan["cost"]) == ([], pytest.approx(50 * np.hypot(4, 9) + 30))
    assert "existing" in run("solve", "towns.csv", "-p", 0)[2]
    assert "required: -D" in run("solve", "towns.csv", "-p", 1)[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--site-cost", "yards.csv", "5", "--objective", "longest"], "no such sum"),
        (["--site-cost", "yards.csv", "name"], "row 2"),
        (["--onward", "plant.csv"], "--onward-cost"),
        (["--onward-cost", "2"], "--onward"),
        (["--max-slope", "10%"], "needs heights"),
        (["--barrier", "yards.csv"], "only to travel by road"),
        (["--lorry-weight", "26t"], "only to travel by road"),
        (["--weight-scale", "0"], "above zero"),
    ],
)
def test_no_option_is_ignored_in_silence(run, folder, words, cause):
    status, out, err = run("solve", "towns.csv", "-p", 1, "-D", 0, *words)
    assert (status, out) == (2, "")
    assert cause in err


def test_candidates_are_ranked_by_what_choosing_them_costs(run, folder):
    found = printed(
        run, "alternatives", "towns.csv", "--candidates", "yards.csv", "-p", 1, "-D", 0, "--apart", 1
    )
    towns, yards = np.array([[0, 0], [8, 0], [4, 6]]), {"Mill": (0, 1), "Pit": (8, 1), "Farm": (4, 2)}
    costs = {name: np.hypot(*(towns - at).T) @ [30, 20, 10] for name, at in yards.items()}
    assert {each["candidate"]: each["cost"] for each in found["candidates"]} == pytest.approx(costs)
    assert [plan["cost"] for plan in found["plans"]] == pytest.approx(sorted(costs.values()))
    assert [plan["cost"] for plan in found["backups"]] == pytest.approx(sorted(costs.values())[1:2])
    dearer = 100 * (sorted(costs.values())[1] / min(costs.values()) - 1)
    words = ["alternatives", "towns.csv", "--candidates", "yards.csv", "-p", 1, "-D", 0, "--within"]
    assert "any of 1 of the 3 allowed candidates" in run(*words, dearer - 0.01)[2]
    assert "any of 2 of the 3 allowed candidates" in run(*words, dearer + 0.01)[2]


def test_search_areas_are_written_with_the_plans(run, folder):
    words = ["alternatives", "towns.csv", "-p", 1, "-D", 1, "--count", 2, "--apart", 2, "--within", 5]
    area = printed(run, *words, "-o", "choice.gpkg")["search_area"]
    assert area["within"] == 5
    assert 0 < area["good"] < area["good"] + area["undecided"] < area["allowed"]
    assert {name for name, _ in pyogrio.list_layers("choice.gpkg")} >= {"good", "undecided", "sites"}
    assert "plan" in pyogrio.read_info("choice.gpkg", "sites")["fields"]
    assert "Site 1" in run(*words, *QUICK)[1]


def test_a_sweep_counts_who_lives_near(run, folder):
    words = ["sweep", "towns.csv", "-p", 1, "--d-max", 2, "--steps", 2, "--homes-within", 1.5, *QUICK]
    rows = list(csv.DictReader(io.StringIO(run(*words)[1])))
    assert [(float(row["nearby"]), float(row["nearby_within"])) for row in rows] == [(30, 1.5), (0, 1.5)]
