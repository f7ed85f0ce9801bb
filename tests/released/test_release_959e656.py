"""What release 959e656 added to the interface, and studies that it saved. None of it may change."""

import csv
import inspect
import io
import json
from pathlib import Path

import pyogrio
import pytest

import frontier
from frontier import Choices, Prices
from frontier.cli import main
from frontier.cli.arguments import parse
from frontier.reading import parse_layer
from frontier.study.decision import chosen
from frontier.study.saving import read_study, study_bytes
from tests.released.signatures import NEEDED, check_signature
from tests.samples import write_county

RULES = {"away": (), "near": (), "site_area": None, "on_land": False, "candidates": None}
TRAVEL = {"travel": None, "roads": None, "max_access": None, "speeds": None, "trips": None}
LIMITS = {"objective": "total", "max_trip": None, "capacity": None}
TOLD = {"warnings": (), "capacities": None, "credit": None}
CHOICES = ("x", "y", "lon", "lat", "weight", "name", "sheet", "crs", "protect_column", "decimal", "encoding")
AT_A_SETBACK, OF_A_PLAN = {"problem": NEEDED, "D": NEEDED}, {"problem": NEEDED, "plan": NEEDED}

SIGNATURES = {
    "load_problem": (
        {"points": NEEDED, "choices": Choices()},
        RULES | TRAVEL | LIMITS | {"osm": None, "capacity_column": None},
    ),
    "make_problem": ({"communities": NEEDED}, RULES | TRAVEL | LIMITS),
    "land_report": (AT_A_SETBACK, {}),
    "plan_warnings": (OF_A_PLAN, {}),
    **dict.fromkeys(("land_geojson", "land_geopackage"), (AT_A_SETBACK, {"wgs84": False})),
    **dict.fromkeys(("plan_csv", "plan_geojson", "plan_geopackage"), (OF_A_PLAN, {"wgs84": False})),
    "Choices": (dict.fromkeys((*CHOICES, "capacity_column")) | {"filters": (), "crs_overrules": False}, {}),
    "Points": ({"xy": NEEDED, "weights": None}, TOLD | {"columns": {}, "label": None}),
    "Shapes": (
        {"shapes": NEEDED, "crs": None, "label": "the shapes", "notices": ()},
        TOLD | {"names": None, "theme": None},
    ),
    "Prices": ({"unit_cost": 1.0, "facility_cost": 0.0, "currency": "", "period": ""}, {}),
    "Frontier": ({"plans": NEEDED, "endings": ()}, {}),
    "Ending": (dict.fromkeys(("p", "D", "reason", "proved"), NEEDED), {}),
    "LimitsError": ({"message": NEEDED, "proved": False}, {}),
}
DATA_FLAGS = [
    *(
        "--encoding cp1253",
        "--osm none",
        "--away a.shp D",
        "--near a.shp 1km",
        "--site-area 4ha",
        "--on-land",
    ),
    *("--candidates a.shp", "--travel lp:1.5", "--roads a.shp", "--max-access 2km", "--speed primary=70"),
    *("--trips a.csv", "--objective weighted-longest", "--max-trip 9", "--capacity 9", "--capacity-column A"),
    *("--units ft", "--existing a.csv --existing b.csv", "--boundary a.shp --boundary b.shp"),
]
MONEY_FLAGS = ["--currency EUR", "--period year"]
FLAGS = {
    "app": [*DATA_FLAGS, *MONEY_FLAGS],
    "solve towns.csv -p 2 -D 1": [*DATA_FLAGS, *MONEY_FLAGS, "--wgs84"],
    "budget towns.csv -p 2 --max-cost 9": [*DATA_FLAGS, *MONEY_FLAGS, "--wgs84"],
    "sweep towns.csv -p 2,3": [*DATA_FLAGS, *MONEY_FLAGS],
    "report towns.csv -o a.html": [*DATA_FLAGS, *MONEY_FLAGS, "--title A", "--author A", "--date A"],
    "land towns.csv -D 1": [*DATA_FLAGS, "--json", "-o land.gpkg", "--wgs84"],
}
PLAN_KEYS = {
    "longest_trip",
    "trip_unit",
    "travel",
    "objective",
    "worst_served",
    "split",
    "warnings",
    "free_cost",
}
SITE_KEYS = {"longest_trip", "held_by", "access", "capacity", "candidate"}
PLAN_LAYERS = {"sites", "communities", "service_areas", "allowed_land", "routes", "gates"}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_order_and_defaults(name):
    assert name in frontier.__all__
    check_signature(getattr(frontier, name), *SIGNATURES[name])


def test_an_unknown_keyword_is_still_a_type_error():
    with pytest.raises(TypeError, match="max_acess"):
        frontier.make_problem([[0, 0], [1, 1]], max_acess=2)


def test_results_keep_their_fields():
    assert issubclass(frontier.LimitsError, frontier.NoPlanError)
    assert {"area", "pockets", "polygons", "rules", "advice"} <= set(
        inspect.signature(frontier.LandReport).parameters
    )
    assert {"rule", "takes", "frees"} <= set(inspect.signature(frontier.RuleCost).parameters)
    problem = frontier.make_problem([[0, 0], [4, 0], [0, 3]], objective="longest")
    plan = frontier.solve(problem, 1, 0)
    assert (plan.travel, plan.longest_trip, plan.total_travel) == pytest.approx((2.5, 2.5, 7.5), rel=1e-3)
    assert (plan.gates, problem.warnings) == (None, ())
    assert frontier.sweep(problem, 1, steps=1).ending(1) is None


@pytest.mark.slow
@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_still_heard(command):
    def values(words):
        return {key: value for key, value in vars(parse(words.split())).items() if key != "given"}

    for flag in FLAGS[command]:
        assert values(f"{command} {flag}") != values(command), flag


def test_the_parts_of_a_layer_keep_their_meaning():
    path, choices = parse_layer(
        "a.gpkg::lakes::kind=a,b::depth>=2::--crs=27700::--name=N::--capacity-column=C"
    )
    assert (path, choices.sheet, choices.filters) == ("a.gpkg", "lakes", ("kind=a,b", "depth>=2"))
    assert (choices.crs, choices.name, choices.capacity_column) == ("27700", "N", "C")


@pytest.mark.slow
def test_outputs_keep_their_keys_columns_and_layers(tmp_path, capsys):
    files = write_county(tmp_path)
    data = [files["towns"], "--roads", files["roads"], "--candidates", files["plots"], "--capacity", "9e5"]

    def printed(command, *words):
        assert main([command, *map(str, data), *map(str, words)]) == 0
        return capsys.readouterr().out

    quick = ["-p", 2, "--effort", "quick"]
    plan = json.loads(printed("solve", *quick, "-D", 0, "--json", "-o", tmp_path / "plan.gpkg"))
    assert set(plan) >= PLAN_KEYS
    assert set(plan["facilities"][0]) >= SITE_KEYS | {"gate"}
    assert {name for name, _ in pyogrio.list_layers(tmp_path / "plan.gpkg")} >= PLAN_LAYERS
    assert set(pyogrio.read_info(tmp_path / "plan.gpkg", "sites")["fields"]) >= SITE_KEYS

    header = next(csv.reader(io.StringIO(printed("sweep", *quick, "--steps", 1))))
    assert header[10:13] == ["longest_trip", "gates_wkt", "candidates_left"]

    land = json.loads(printed("land", "-D", 0, "--json"))
    assert set(land) >= {"D", "units", "warnings", "area", "pockets", "rules"}
    assert set(land["rules"][0]) >= {"rule", "takes", "frees"}


@pytest.mark.parametrize(
    ("name", "roles", "plans", "cost"),
    [
        ("extract", ["communities", "boundary", "away", "roads"], 23, 16.39060979173837),
        ("trips", ["communities", "candidates", "trips"], 16, 37),
    ],
)
def test_a_study_opens_whole_with_its_own_rules_and_speeds(name, roles, plans, cost):
    """The extract has a railway, a marsh, a weight limit and a road at 130 km/h. None counted then."""
    opened = read_study((Path(__file__).parent / f"version-2-{name}.frontier").read_bytes())
    for study in (opened, read_study(study_bytes(opened))):
        plan = chosen(study).plan
        assert [layer.role for layer in study.scenario.layers] == roles
        assert (len(study.frontier.plans), study.prices, study.problem.warnings) == (plans, Prices(), ())
        assert plan.cost == pytest.approx(cost, rel=1e-9)
        assert 0 <= plan.gap < 1e-3
