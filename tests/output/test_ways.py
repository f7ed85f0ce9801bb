"""Access tracks, onward haul, heights and land prices in files and on maps."""

import base64
import json

import numpy as np
import pyogrio.raw
import pytest
import shapely

from frontier import Points, Prices, make_problem, plan_geojson, plan_geopackage
from frontier.model.layers import Areas, Shapes
from frontier.output import exports, sentences
from frontier.output.figures import relief
from frontier.output.figures.base import base_of
from frontier.output.figures.maps import plan_map
from tests.output.studies import BOX, placed

WALL = shapely.LineString([(4.5, 5.3), (5.5, 5.3)])


@pytest.fixture(scope="module")
def problem():
    return make_problem(
        Points([(0, 5), (10, 5)], [3, 1]),
        box=BOX,
        roads=Shapes((shapely.LineString([(0, 5), (10, 5)]),)),
        barrier=Shapes((WALL,)),
        max_access=2,
        onward=Points([(10, 5)], names=["The plant"]),
        site_cost=[(Areas((shapely.box(4, 4, 6, 7),)), -7)],
    )


@pytest.fixture(scope="module")
def plan(problem):
    prices = Prices(onward_cost=0.5)
    return placed(problem.priced(prices), (5, 5.8)).priced(prices)


def test_a_track_goes_round_its_barrier_in_json_and_in_the_geopackage(problem, plan, tmp_path):
    (site,) = exports.plan_summary(problem, plan)["facilities"]
    track = shapely.LineString(site["track"])
    assert (site["track"][0], site["track"][-1]) == (list(site["gate"].values()), [5, 5.8])
    assert track.length == pytest.approx(site["access"]) and not track.intersects(WALL)
    (tmp_path / "plan.gpkg").write_bytes(plan_geopackage(problem, plan))
    assert shapely.from_wkb(pyogrio.raw.read(tmp_path / "plan.gpkg", layer="tracks")[2][0]).equals(track)


def test_the_parts_of_the_cost_follow_from_each_facility(problem, plan):
    summary = exports.plan_summary(problem, plan)
    (site,), parts = summary["facilities"], summary["cost_parts"]
    assert sum(parts.values()) == pytest.approx(summary["cost"])
    assert parts["sites"] == site["site_cost"] == -7
    assert parts["onward"] == pytest.approx(0.5 * site["load"] * site["onward_trip"])
    onward = json.loads(plan_geojson(problem, plan))["features"][-1]
    assert onward["properties"]["onward_to"] == "The plant"
    assert shapely.geometry.shape(onward["geometry"]).length == pytest.approx(site["onward_trip"])


def test_the_map_shows_tracks_barriers_prices_and_the_onward_haul(problem, plan):
    layers = (
        json.loads(plan_map(problem, plan).to_json())["layers"] + json.loads(base_of(problem).text)["layers"]
    )
    wanted = {"Access track", "Barriers", "Preferred land", "Onward haul", "Onward places"}
    assert wanted < {layer["name"] for layer in layers}


def test_a_hill_is_lit_from_the_north_west(monkeypatch):
    corners = Points([(0, 52), (0.1, 52), (0, 52.06), (0.1, 52.06)], crs="EPSG:4326")
    problem = make_problem(corners)
    vars(problem)["terrain"] = object()
    monkeypatch.setattr(relief, "MOST_PIXELS", 2_500)
    monkeypatch.setattr(relief, "map_heights", lambda _, xy: 900 - 200 * np.hypot(*xy.T))
    picture = relief.relief_of(problem)
    shades = np.frombuffer(base64.b64decode(picture["shades"]), "u1").reshape(picture["height"], -1)
    assert shades[10, 10] < min(shades[10, -10], shades[-10, 10]) < shades[-10, -10]


def test_onward_haul_with_no_price_is_a_warning(problem, plan):
    assert sentences.UNPRICED_ONWARD not in sentences.all_warnings(problem, plan)
    assert sentences.UNPRICED_ONWARD in sentences.all_warnings(problem, placed(problem, (5, 5.8)))
