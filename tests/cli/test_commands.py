import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import shapely

import frontier
from frontier.tradeoff.budget import PRECISION
from tests.samples import BOUNDARY, LAKE, write_samples
from tests.support import ROOT, distances, real_file, true_travel

SQUARE = "example:square-100"


def test_solve_prints_one_json_object_with_the_promised_keys(run):
    status, out, _ = run("solve", SQUARE, "-p", 5, "-D", 0.95, "--method", "blp", "--prove", "--json")
    result = json.loads(out)
    assert status == 0
    assert (result["p"], result["D"], result["points"], result["total_weight"]) == (5, 0.95, 100, 100)
    assert result["lower_bound"] < result["cost"] < result["voronoi_cost"] == pytest.approx(188.00, abs=0.005)
    assert result["clearance"] >= 0.95
    assert result["D_limit"] is None
    assert [{"x", "y"} <= set(site) for site in result["facilities"]] == [True] * 5


@pytest.mark.slow
def test_budget_answers_in_words_and_rounds_the_setback_down(run):
    _, out, _ = run("budget", SQUARE, "-p", 15, "--max-cost", 80, "--prove")
    result = json.loads(run("budget", SQUARE, "-p", 15, "--max-cost", 80, "--prove", "--json")[1])
    shown = float(out.split("can stay ")[1].split()[0])
    assert result["D"] - 1e-4 < shown <= result["D"] <= result["D_limit"]
    assert "above the best possible" in out


def test_land_facilities_units_and_money_work_together(run, tmp_path):
    files = write_samples(tmp_path)
    land = [
        "--boundary",
        files["county"],
        "--exclude",
        files["lake"],
        "--existing",
        files["depots"],
        "--units",
        "mi",
    ]
    command = [
        "solve",
        files["towns"],
        "-p",
        3,
        "-D",
        3,
        "--unit-cost",
        2,
        "--facility-cost",
        1000,
        "--json",
        *land,
    ]
    _, out, err = run(*command, "-o", tmp_path / "plan.geojson")
    result, problem = json.loads(out), frontier.load_problem(files["towns"], existing=files["depots"])
    sites = np.array([[site["lon"], site["lat"]] for site in result["facilities"]])
    assert shapely.intersects_xy(BOUNDARY.difference(LAKE), sites).all()
    assert distances(problem, sites, problem.demand.lonlat).min() >= 3 * 1.609344
    assert result["cost"] == pytest.approx(2 * true_travel(problem, sites) / 1.609344 + 3000)
    assert result["existing"][0]["breaks_setback"]
    assert "*Old* depot" in err
    assert len(json.loads((tmp_path / "plan.geojson").read_bytes())["features"]) == 64
    closed = json.loads(run(*command, "--close-within", 3)[1])
    assert closed["existing"] == []
    assert closed["cost"] > result["cost"]


def test_a_box_may_start_with_a_minus_sign_and_nothing_need_be_protected(run, tmp_path):
    options = ["--box", "-99.2,40,-99,40.2", "--protect", "none", "--json"]
    result = json.loads(run("solve", write_samples(tmp_path)["towns"], "-p", 1, "-D", 900, *options)[1])
    assert result["clearance"] is None
    assert -99.2 <= result["facilities"][0]["lon"] <= -99


def test_sweep_writes_csv_to_standard_output(run):
    status, out, err = run("sweep", SQUARE, "-p", "3,2", "--d-max", 1, "--steps", 3, "--prove", "--no-cache")
    table = pd.read_csv(io.StringIO(out))
    assert (status, err) == (0, "")
    assert table[["p", "D"]].to_numpy().tolist() == [[p, D] for p in (2, 3) for D in (0, 0.5, 1)]
    assert (table.lower_bound <= table.cost).all()


@pytest.mark.slow
def test_a_report_comes_from_data_or_from_a_saved_study(run, tmp_path):
    first, second, study = (tmp_path / name for name in ("first.html", "second.html", "saved.frontier"))
    files = write_samples(tmp_path)
    (tmp_path / "old.csv").write_text("name,lon,lat\n<b>Bold</b>,-99.5,40.5\n")
    options = ["--existing", tmp_path / "old.csv", "-p", "4,2", "-D", 3, "--prove"]
    assert run("report", files["towns"], *options, "-o", first, "--save", study)[0] == 0
    assert run("report", study, "-o", second)[0] == 0
    for report in (first, second):
        body = report.read_text(encoding="utf-8").rpartition("<body>")[2]
        assert "Keeping 4 new sites 3 km from the centre of every community costs" in body
        assert "above the best possible" in body
        assert "&lt;b&gt;Bold" in body
        assert "<b>Bold" not in body


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["solve", SQUARE, "-p", 0, "-D", 1], 2, "number of sites p"),
        (["solve", SQUARE, "-p", 2, "-D", -1], 2, "setback D"),
        (["solve", SQUARE, "-p", 2, "-D", "nan"], 2, "setback D"),
        (["solve", SQUARE, "-p", 2], 2, "required: -D"),
        (["solve", SQUARE, "-p", 2, "-D", 9], 3, "largest possible D is 1.6631"),
        (["solve", SQUARE, "-p", 2, "-D", 1, "-o", "plan.txt"], 2, "must end in"),
        (["solve", SQUARE, "-p", 2, "-D", 1, "-o", "absent/plan.csv"], 2, "folder does not exist"),
        (["solve", SQUARE, "-p", 2, "-D", 1, "--box", "1,2,3"], 2, "four numbers"),
        (["solve", SQUARE, "-p", 2, "-D", 1, "-o", "x" * 300 + ".csv"], 2, "too long"),
        (["solve", "example:iowa", "-p", 2, "-D", 1, "--box", "0,0,1,1e13"], 2, "must be in degrees"),
        (["solve", "example:mars", "-p", 2, "-D", 1], 2, "example:iowa"),
        (["solve", "absent.csv", "-p", 2, "-D", 1], 2, "absent.csv"),
        (["budget", SQUARE, "-p", 15, "--max-cost", 1], 3, "74.47"),
        (["sweep", SQUARE, "-p", "2,x"], 2, "list of whole numbers"),
        (["sweep", SQUARE, "-p", 2, "--steps", 0], 2, "number of steps"),
        (["report", SQUARE, "--max-cost", 1, "-o", "report.html"], 3, "too small"),
    ],
)
def test_failures_get_one_line_and_their_status(run, words, status, cause):
    actual, out, err = run(*words)
    assert (actual, out, len(err.splitlines())) == (status, "", 1)
    assert cause in err


def test_an_input_is_never_overwritten(run, tmp_path):
    towns = write_samples(tmp_path)["towns"]
    status, _, err = run("solve", towns, "-p", 2, "-D", 1, "-o", towns)
    assert status == 2
    assert "also an input" in err


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "frontier", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"numba", "streamlit", "numpy", "pandas"}


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in frontier.__all__ if f"`{getattr(frontier, name).__name__}" not in manual] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("CenPop2020_Mean_TR49.txt", 3_271_616),
        ("MUNICIPIOS.csv", 47_475_420),
        ("AuszugGV3QAktuell.xlsx", 83_166_711),
        ("GData_utm.csv", 6_478_216),
        ("georgia_shp/G_utm.shp", 6_478_216),
        ("us_cities.geojson", 153_835_823),
        ("p654.tsp", 654),
        ("u1060.tsp", 1060),
    ],
)
def test_each_real_file_gives_a_plan_with_no_options(run, name, weight):
    result = json.loads(run("solve", real_file(name), "-p", 4, "-D", 5, "--effort", "quick", "--json")[1])
    assert result["total_weight"] == weight
    assert result["clearance"] >= 5 * (1 - 1e-9)


@pytest.mark.slow
def test_the_utah_tracts_go_through_sweep_and_budget(run):
    path = real_file("CenPop2020_Mean_TR49.txt")
    table = pd.read_csv(io.StringIO(run("sweep", path, "-p", "5")[1]))
    middle = table.iloc[len(table) // 3]
    result = json.loads(run("budget", path, "-p", 5, "--max-cost", middle.cost + 1, "--json")[1])
    problem = frontier.load_problem(path)
    sites = np.array([[s["lon"], s["lat"]] for s in result["facilities"]])
    assert distances(problem, sites, problem.demand.lonlat).min() >= result["D"] * (1 - 1e-9)
    assert result["D"] >= middle.D * (1 - PRECISION)
    unaided = run("budget", path, "-p", 5, "--max-cost", middle.cost + 1, "--json", "--no-cache")[1]
    assert json.loads(unaided) == result
    assert true_travel(problem, sites) == pytest.approx(result["cost"])


@pytest.mark.slow
def test_a_saved_study_never_overrules_an_option_in_silence(run, tmp_path):
    towns, study = write_samples(tmp_path)["towns"], tmp_path / "miles.frontier"
    assert run("report", towns, "-p", 1, "--units", "mi", "-o", tmp_path / "r.html", "--save", study)[0] == 0
    assert run("land", study, "-D", 1, "--units", "mi")[::2] == (0, "")
    assert "warning: The saved study has --units mi" in run("land", study, "-D", 1, "--units", "km")[2]
    assert run("land", study, "-D", 1, "--units", "ft")[0] == 2
