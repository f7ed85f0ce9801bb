"""The options, outputs and addresses of release 06d42ae. Later releases may add to them only."""

import csv
import io
import json
import shutil

import pytest

from frontier.cli import main
from frontier.cli.arguments import parse
from frontier.ui.shell import PAGES
from tests.samples import write_samples
from tests.support import ROOT

SQUARE = ["example:square-100", "--effort", "quick"]
COMMANDS = {
    "app": ["towns.csv"],
    "solve": ["towns.csv", "-p", "2", "-D", "1"],
    "budget": ["towns.csv", "-p", "2", "--max-cost", "9"],
    "sweep": ["towns.csv", "-p", "2,3"],
    "report": ["towns.csv", "-o", "report.html"],
}
# For each option: a value to give it (None for a switch), and its default.
COMMON = {
    **{f"--{name}": ("A", None) for name in ("x", "y", "lon", "lat", "weight", "name", "protect-column")},
    **{f"--{name}": ("a.gpkg::b", None) for name in ("boundary", "exclude", "protect", "existing")},
    "--sheet": ("A", None),
    "--decimal": (",", None),
    "--crs": ("EPSG:26916", None),
    "--units": ("mi", "km"),
    "--box": ("-1,0,1,1", None),
    "--close-within": ("2", 0),
    "--unit-cost": ("2", 1),
    "--facility-cost": ("2", 0),
    "--prove": (None, False),
    "--method": ("blp", "search"),
    "--effort": ("thorough", "normal"),
    "--seed": ("2", 0),
    "--no-cache": (None, False),
}
ONE_PLAN = {"--json": (None, False), "--output": ("plan.csv", None)}
OWN = {
    "app": {"--port": ("8000", None), "--host": ("localhost", "127.0.0.1"), "--no-browser": (None, False)},
    "solve": ONE_PLAN,
    "budget": ONE_PLAN,
    "sweep": {
        "--d-min": ("1", 0),
        "--d-max": ("2", None),
        "--steps": ("3", None),
        "--scheduler": ("tcp://127.0.0.1:1", None),
        "--output": ("frontier.csv", None),
    },
    "report": {
        "-p": ("5,3", None),
        "-D": ("1", None),
        "--max-cost": ("9", None),
        "--percent": ("3", None),
        "--save": ("study.frontier", None),
    },
}
FIGURES = {"p", "D", "cost", "clearance", "points", "total_weight", "units", "mean_distance", "useful_sites"}
FIGURES |= {"voronoi_cost", "lower_bound"}
SITE = [
    "site",
    "name",
    "lon",
    "lat",
    "load",
    "communities",
    "mean_distance",
    "nearest_protected",
    "clearance",
]
CURVE = ["p", "D", "cost", "clearance", "lower_bound", "voronoi_cost", "mean_distance", "useful_sites"]
CURVE += ["units", "sites_wkt"]


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_options_keep_their_names_and_defaults(command):
    plain = vars(parse([command, *COMMANDS[command]]))
    for option, (value, default) in (COMMON | OWN[command]).items():
        key = option.lstrip("-").replace("-", "_")
        given = vars(parse([command, *COMMANDS[command], option, *([value] if value else [])]))
        assert plain[key] == default or (default is None and not plain[key]), option
        assert given[key] != plain[key], option


@pytest.mark.parametrize("question", [["solve", "-D", "1"], ["budget", "--max-cost", "1e12"]])
def test_plans_keep_their_keys_and_columns(question, tmp_path, capsys):
    files = write_samples(tmp_path)
    words = [question[0], files["towns"], *question[1:], "-p", "2", "--existing", files["depots"], "--json"]
    assert main([*words, "-o", str(tmp_path / "plan.csv")]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert FIGURES | {"facilities", "existing", "D_limit"} <= set(answer)
    assert set(SITE) <= set(answer["facilities"][0])
    assert {*SITE, "breaks_setback"} <= set(answer["existing"][0])

    header, *rows = csv.reader(io.StringIO((tmp_path / "plan.csv").read_text("utf-8-sig")))
    assert header[:12] == ["kind", *SITE, "weight", "distance"]
    assert [row[:2] for row in rows[:3]] == [["site", "1"], ["site", "2"], ["existing", "E1"]]
    assert [row[0] for row in rows[3:]] == ["community"] * 60

    assert main([*words, "-o", str(tmp_path / "plan.geojson")]) == 0
    collection = json.loads((tmp_path / "plan.geojson").read_bytes())
    site, *_, community = (feature["properties"] for feature in collection["features"])
    assert set(collection["plan"]) >= FIGURES
    assert {"kind", *SITE} - {"lon", "lat"} <= set(site)
    assert {"kind", "site", "name", "weight", "distance"} <= set(community)


def test_the_frontier_keeps_its_columns(capsys):
    assert main(["sweep", *SQUARE, "-p", "2", "--steps", "2", "--d-max", "0.5"]) == 0
    assert capsys.readouterr().out.splitlines()[0].split(",")[: len(CURVE)] == CURVE


def test_exit_statuses(capsys):
    assert main(["solve", *SQUARE, "-p", "2", "-D", "0.5"]) == 0
    assert main(["solve", "missing.csv", "-p", "2", "-D", "0.5"]) == 2
    assert main(["solve", *SQUARE, "-p", "2", "-D", "50"]) == 3
    assert main(["budget", *SQUARE, "-p", "2", "--max-cost", "1"]) == 3
    with pytest.raises(SystemExit) as usage:
        main(["solve", *SQUARE])
    assert usage.value.code == 2


def test_an_interruption_has_status_130(monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    statuses = []
    monkeypatch.setattr("frontier.cli.commands.run_solve", interrupt)
    monkeypatch.setattr("os._exit", statuses.append)
    main(["solve", *SQUARE, "-p", "2", "-D", "0.5"])
    assert statuses == [130]


def test_pages_keep_their_addresses():
    for name in ("Data", "Frontier", "Budget", "Map", "What_if", "Share"):
        assert name in PAGES
        assert (ROOT / "pages" / f"{name}.py").exists()


@pytest.mark.slow
def test_a_second_study_of_version_1_opens(tmp_path):
    sample = ROOT.parent / "shared" / "reference" / "utah-version-1.frontier"
    if not sample.exists():
        pytest.skip("utah-version-1.frontier is not in ../shared/reference")
    copy = shutil.copy(sample, tmp_path)
    assert main(["report", str(copy), "-o", str(tmp_path / "report.html")]) == 0
    report = (tmp_path / "report.html").read_text("utf-8")
    assert " mi from " in report
    assert "Proved: this plan costs at most" in report
