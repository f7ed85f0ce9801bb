import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer

from frontier import (
    Choices,
    Points,
    frontier_csv,
    land_geojson,
    load_problem,
    make_problem,
    plan_csv,
    plan_geojson,
    plan_geopackage,
    solve,
    sweep,
)
from frontier.reading import open_source, read_points
from tests.samples import NAMES, write_county, write_samples
from tests.support import QUICK, distances, true_travel


@pytest.fixture
def problem(tmp_path):
    files = write_samples(tmp_path)
    return load_problem(files["towns"], existing=files["depots"])


def test_the_plan_csv_adds_up_and_holds_no_formula(problem):
    plan = solve(problem, 3, 4, settings=QUICK)
    content = plan_csv(problem, plan)
    table = pd.read_csv(io.BytesIO(content), dtype={"name": str, "site": str})
    sites, towns = table[table.kind != "community"], table[table.kind == "community"]
    assert list(sites.site) == ["1", "2", "3", "E1"]
    assert list(towns.name[:6]) == ["'=1+1", *NAMES[1:]]
    assert (towns.weight * towns.distance).sum() == pytest.approx(plan.cost)
    assert towns.groupby("site").weight.sum().tolist() == sites.load.tolist()
    assert sites.clearance[:3].min() == pytest.approx(plan.clearance)
    assert (table.lon < 0).all()
    assert b",=" not in content


def test_the_plan_geojson_keeps_names_as_typed(problem):
    plan = solve(problem, 3, 4, settings=QUICK)
    features = json.loads(plan_geojson(problem, plan))["features"]
    assert [feature["geometry"]["coordinates"] for feature in features[:3]] == plan.sites.tolist()
    assert [feature["properties"]["name"] for feature in features[4:10]] == NAMES


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "origin"),
    [
        ("EPSG:26916", [7e5, 36e5]),
        ("EPSG:27700", [4e5, 3e5]),
        ("EPSG:2263", [1e6, 2e5]),
        ("EPSG:5514", [-5.3e5, -1.17e6]),
    ],
)
def test_projected_input_comes_back_in_its_own_system_and_keeps_the_setback(crs, origin, tmp_path):
    xy = origin + 20_000 * np.random.default_rng(0).random((30, 2))
    problem = make_problem(Points(xy, crs=crs), units="m")
    (tmp_path / "plan.geojson").write_bytes(plan_geojson(problem, solve(problem, 12, 50, settings=QUICK)))
    meta, _, shapes, _ = pyogrio.raw.read(tmp_path / "plan.geojson")
    written = shapely.get_coordinates(shapely.from_wkb(shapes))
    assert meta["crs"] == crs
    assert written[12:].tolist() == xy.tolist()
    lonlat = np.column_stack(Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(*written.T))
    assert 0.05 <= distances(problem, lonlat[:12], lonlat[12:]).min() < 0.0501


def test_the_frontier_csv_can_be_read_back(problem):
    table = pd.read_csv(io.BytesIO(frontier_csv(problem, sweep(problem, [1, 3], steps=4, settings=QUICK))))
    assert len(table) == 8
    assert table.lower_bound.isna().all()
    for row in table.itertuples():
        sites = shapely.get_coordinates(shapely.from_wkt(row.sites_wkt))
        assert len(sites) == row.p
        assert true_travel(problem, sites) == pytest.approx(row.cost, rel=1e-12)
        assert distances(problem, sites, problem.protected.lonlat).min() >= row.D


def test_a_system_without_a_code_is_not_passed_off_as_a_similar_one():
    problem = make_problem(
        Points([[4e5, 44e5], [5e5, 45e5], [4e5, 45e5]], crs="+proj=utm +zone=30 +ellps=intl")
    )
    name = json.loads(plan_geojson(problem, solve(problem, 1, 1, settings=QUICK)))["crs"]["properties"][
        "name"
    ]
    assert name.startswith("PROJCRS")


@pytest.mark.slow
def test_the_sources_other_columns_come_back_as_they_were_and_run_no_formula(tmp_path):
    problem = load_problem(f"{write_county(tmp_path)['years']}::year=2019")
    plan = solve(problem, 2, 1, settings=QUICK)
    towns = pd.read_csv(io.BytesIO(plan_csv(problem, plan)), dtype=str)[2:]
    assert (towns["code"].iloc[0], towns["'=note"].iloc[0], towns["year"].iloc[0]) == ("007", "'@0", "2019")
    properties = json.loads(plan_geojson(problem, plan))["features"][2]["properties"]
    assert (properties["code"], properties["=note"], properties["year"]) == ("007", "@0", 2019)
    (tmp_path / "plan.gpkg").write_bytes(plan_geopackage(problem, plan))
    meta, _, _, fields = pyogrio.raw.read(tmp_path / "plan.gpkg", layer="communities")
    first = {title: cells[0] for title, cells in zip(meta["fields"], fields, strict=True)}
    assert (first["code"], first["=note"], first["year"]) == ("007", "@0", 2019)


def test_a_sources_column_never_replaces_one_of_ours():
    columns = {"site": "abc", "Site": "def", "fid": [5, 5, None]}
    problem = make_problem(Points([[0, 0], [1, 0], [0, 1]], columns=columns))
    plan = solve(problem, 1, 0, settings=QUICK)
    row = pd.read_csv(io.BytesIO(plan_csv(problem, plan)), dtype=str).iloc[1]
    assert (row["site"], row["site_source"], row["Site_source_source"], row["fid_source"]) == (
        "1",
        "a",
        "d",
        "5",
    )
    assert plan_geopackage(problem, plan).startswith(b"SQLite")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("export", "suffix"), [(plan_csv, "csv"), (plan_geojson, "geojson"), (plan_geopackage, "gpkg")]
)
@pytest.mark.parametrize(
    ("crs", "origin", "size"),
    [("EPSG:4326", [266, 41], 1), ("+proj=utm +zone=30 +ellps=intl", [4e5, 44e5], 5e4)],
)
@pytest.mark.parametrize("wgs84", [False, True])
def test_every_export_reads_back_in_one_system(export, suffix, crs, origin, size, wgs84, tmp_path):
    xy = origin + size * np.random.default_rng(1).random((9, 2))
    problem = make_problem(Points(xy, np.arange(1, 10), crs=crs))
    plan, path = solve(problem, 2, 1, settings=QUICK), tmp_path / f"plan.{suffix}"
    path.write_bytes(export(problem, plan, wgs84=wgs84))
    choices = Choices(crs=crs if suffix == "csv" and not wgs84 else None)
    again = load_problem(f"{path}::{'communities' if suffix == 'gpkg' else 'kind=community'}", choices)
    assert distances(problem, again.demand.lonlat, problem.demand.lonlat).diagonal().max() < 1e-5
    assert again.weights.tolist() == problem.weights.tolist()
    sites = read_points(open_source(path), replace(choices, filters="kind=site"), role="existing")
    together = np.vstack([sites.xy, again.demand.given.xy])
    assert len(sites) == 2
    assert np.ptp(together, axis=0).max() <= size
    assert (np.abs(together).max() <= 180) == wgs84


def test_land_across_the_180th_meridian_is_cut_there():
    problem = make_problem(Points([[179.5, -17], [-179.5, -17], [179.9, -16]], crs="EPSG:4326"))
    (feature,) = json.loads(land_geojson(problem, 0))["features"]
    parts = shapely.geometry.shape(feature["geometry"]).geoms
    assert sorted(round(part.centroid.x) for part in parts) == [-180, 180]
    assert sum(part.area for part in parts) == pytest.approx(0.5, rel=0.01)
