import io
import json

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.raw
import pytest
import shapely
from pyproj import Geod

from frontier import largest_setback, load_problem
from tests.samples import BOUNDARY, ESTATE, LAKE, RIVER
from tests.support import ROOT, distances

QUICK = ["--effort", "quick"]
GEOD = Geod(ellps="WGS84")


@pytest.fixture
def towns(files):
    return f"{files['years']}::year=2019"


def solved(run, *words):
    status, out, err = run("solve", *words, *QUICK, "--json")
    assert status == 0, err
    return json.loads(out), err


def sites_of(result):
    return np.array([[site["lon"], site["lat"]] for site in result["facilities"]])


def kilometres(site, shape):
    edge = shapely.get_coordinates(shape.segmentize(1e-4))
    return GEOD.inv(*np.broadcast_to(site, edge.shape).T, *edge.T)[2].min() / 1000


def test_every_repeated_layer_counts(run, towns, tmp_path):
    problem = load_problem(towns)
    for k in (0, 1):
        half = problem.demand.lonlat[k::2]
        (tmp_path / f"{k}.csv").write_text("lon,lat\n" + "\n".join(f"{x},{y}" for x, y in half))
        box = shapely.box(*(half[0] - 0.3), *(half[0] + 0.3))
        (tmp_path / f"{k}.geojson").write_text(shapely.to_geojson(box))

    def twice(option, suffix):
        return [word for k in (0, 1) for word in (option, tmp_path / f"{k}.{suffix}")]

    result, _ = solved(run, towns, "-p", 12, "-D", 2, *twice("--protect", "csv"))
    assert distances(problem, sites_of(result), problem.demand.lonlat).min() == pytest.approx(2, rel=1e-6)
    assert result["warnings"] == []
    assert len(solved(run, towns, "-p", 1, "-D", 0, *twice("--existing", "csv"))[0]["existing"]) == 12
    sites = sites_of(solved(run, towns, "-p", 12, "-D", 0, *twice("--boundary", "geojson"))[0])
    assert distances(problem, problem.demand.lonlat[:2], sites).min(axis=1) == pytest.approx([0, 0], abs=1e-3)


def test_an_option_given_two_values_is_a_warning_that_comes_last(run, towns, tmp_path):
    result, err = solved(run, towns, "-p", 2, "-p", 2, "-D", 1, "-D", 3, "-o", tmp_path / "plan.csv")
    (warning,) = result["warnings"]
    assert (result["D"], warning[:2]) == (3, "-D")
    assert err.splitlines()[-1] == f"warning: {warning}"


def test_rules_hold_from_the_fence_and_each_site_names_what_holds_it(run, towns, files):
    rules = ["--away", files["estate"], "D", "--away", files["river"], "3mi", "--site-area", "50ha"]
    result, _ = solved(run, towns, "-p", 12, "-D", 4, "--protect", "none", *rules)
    radius = np.sqrt(0.5 / np.pi)
    from_estate = [kilometres(site, ESTATE.exterior) for site in sites_of(result)]
    assert min(from_estate) == pytest.approx(4 + radius, rel=1e-4)
    assert result["clearance"] == pytest.approx(4, rel=1e-4)
    assert min(kilometres(site, RIVER) for site in sites_of(result)) >= 3 * 1.609344 + radius
    assert not shapely.intersects_xy(ESTATE, sites_of(result)).any()
    assert "The estate" in result["facilities"][np.argmin(from_estate)]["held_by"]


def test_land_solves_nothing_and_tells_what_each_rule_frees(run, towns, files, tmp_path):
    words = ["land", towns, "--boundary", files["county"], "--exclude", files["lake"], "--protect", "none"]
    status, out, _ = run(*words, "-D", 0, "--json", "-o", tmp_path / "land.gpkg")
    result = json.loads(out)
    county, lake = (
        abs(GEOD.geometry_area_perimeter(shape.segmentize(0.01))[0]) / 1e6 for shape in (BOUNDARY, LAKE)
    )
    assert (status, result["warnings"]) == (0, [])
    assert [result["area"], *result["pockets"]] == pytest.approx([county - lake] * 2, rel=1e-4)
    assert [(rule["rule"], rule["frees"]) for rule in result["rules"]] == [
        ("Outside lake.geojson", pytest.approx(lake, rel=1e-4))
    ]
    _, _, (pocket,), _ = pyogrio.raw.read(tmp_path / "land.gpkg", layer="allowed_land")
    assert shapely.from_wkb(pocket).symmetric_difference(BOUNDARY.difference(LAKE)).area < 1e-4
    assert "km²" in run(*words, "-D", 0)[1]

    status, _, err = run(*words, "--away", files["river"], "D", "-D", 500)
    assert status == 3
    assert "D from river.geojson" in err


@pytest.mark.slow
def test_a_plan_by_road_carries_gates_and_routes(run, towns, files, tmp_path):
    words = [towns, "-p", 2, "-D", 3, "--roads", files["roads"], "--site-area", "1ha"]
    result, _ = solved(run, *words, "-o", tmp_path / "plan.gpkg")
    for site in result["facilities"]:
        track = GEOD.inv(site["lon"], site["lat"], site["gate"]["lon"], site["gate"]["lat"])[2]
        assert site["access"] == pytest.approx(max(track - np.sqrt(1e4 / np.pi), 0) / 1000, abs=1e-6)
    names = [name for name, _ in pyogrio.list_layers(tmp_path / "plan.gpkg")]
    assert {"sites", "communities", "service_areas", "allowed_land", "routes"} <= set(names)
    assert {pyogrio.read_info(tmp_path / "plan.gpkg", name)["crs"] for name in names} == {"EPSG:4326"}
    meta, _, lines, fields = pyogrio.raw.read(tmp_path / "plan.gpkg", layer="routes")
    lengths = [GEOD.geometry_length(line) / 1000 for line in shapely.from_wkb(lines)]
    assert lengths @ fields[list(meta["fields"]).index("load")] == pytest.approx(result["cost"], rel=1e-3)

    solved(run, *words, "-o", tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    assert {feature["properties"]["kind"] for feature in features} == {
        "site",
        "community",
        "gate",
        "route",
        "track",
    }


def test_a_budget_of_minutes_speaks_of_trips(run, towns, files):
    words = [
        towns,
        "-p",
        3,
        "--roads",
        files["roads"],
        "--travel",
        "road-time",
        "--objective",
        "longest",
        *QUICK,
    ]
    least = solved(run, *words, "-D", 0)[0]
    assert least["cost"] == least["longest_trip"]
    out = run("budget", *words, "--max-cost", 1.2 * least["cost"])[1]
    assert out.startswith("Keeping every trip under ")
    assert " minutes, 3 sites can stay " in out
    assert "is from Town " in out


def test_candidates_with_capacities_show_loads_splits_and_the_price_of_the_shortlist(
    run, towns, files, tmp_path
):
    words = [towns, "-p", 3, "-D", 0, "--candidates", files["plots"], "--capacity-column", "tonnes"]
    result, _ = solved(run, *words, "--capacity", 2650, "-o", tmp_path / "plan.csv")
    assert {site["candidate"] for site in result["facilities"]} == {"North", "West", "East"}
    assert max(site["load"] for site in result["facilities"]) == pytest.approx(2650)
    assert [sum(town["shares"].values()) for town in result["split"]] == pytest.approx(
        [1] * len(result["split"])
    )
    assert result["split"]
    assert result["free_cost"] < result["cost"]
    table = pd.read_csv(tmp_path / "plan.csv")
    assert sorted(table.owner[:3]) == ["A", "B", "C"]
    assert table.shares.notna().sum() == len(result["split"])
    own = {site["candidate"]: site["capacity"] for site in solved(run, *words)[0]["facilities"]}
    assert own == {"North": 4000, "West": None, "East": 3000}


def test_a_sweep_tells_which_candidates_drop_out_and_where_plans_end(run, towns, files):
    end = largest_setback(load_problem(towns, candidates=files["plots"]))
    _, out, err = run("sweep", towns, "-p", "1,3", "--candidates", files["plots"], "--d-max", end, *QUICK)
    table = pd.read_csv(io.StringIO(out))
    assert table.candidates_left.iloc[0] == 3 > table.candidates_left.min()
    assert (table.candidates_left >= table.p).all()
    assert "Candidates drop out as the setback grows: " in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--travel", "road-time"], "needs a network"),
        (["--travel", "lp:4"], "K from 1 to 3"),
        (["--travel", "straight", "--roads", "roads"], "--roads applies only"),
        (["--max-access", "2km"], "--max-access applies only"),
        (["--roads", "roads", "--speed", "primary=70"], "only to --travel road-time"),
        (["--roads", "roads", "--method", "blp"], "does not cover road-distance"),
        (["--trips", "years"], "--candidates"),
        (["--capacity-column", "tonnes"], "--capacity-column"),
        (["--capacity", "9000", "--objective", "longest"], "Capacities cannot be combined"),
        (["--near", "river", "D"], "`near` must be a number"),
        (["--away", "river", "3 parsecs"], "km, mi, m and ft"),
        (["--site-area", "3km"], "ha, ac, km2 and m2"),
        (["--osm", "roads"], "not an OpenStreetMap extract"),
        (["--wgs84"], "needs -o"),
        (["--period", "year"], "needs a price"),
    ],
)
def test_no_option_is_ignored_in_silence(run, towns, files, words, cause):
    status, out, err = run("solve", towns, "-p", 2, "-D", 1, *(files.get(word, word) for word in words))
    assert (status, out) == (2, "")
    assert cause in err


def test_a_saved_study_takes_no_other_data(run, files):
    status, _, err = run(
        "land", ROOT / "tests/study/version-2.frontier", "-D", 1, "--away", files["river"], "D", "--on-land"
    )
    assert status == 2
    assert "leave out --away and --on-land" in err
