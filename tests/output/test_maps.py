import base64
import json

import numpy as np
import pytest
import shapely

from frontier import Points, make_problem
from frontier.judge.measure import measured_plan
from frontier.model.layers import Areas, Shapes
from frontier.output.figures import base
from frontier.output.figures.base import base_of
from frontier.output.figures.editing import editable_map
from frontier.output.figures.embedding import figure_html, scripts
from frontier.output.figures.layers import layer
from frontier.output.figures.maps import plan_map
from frontier.output.measurements import rule_figures
from frontier.study.choosing import STRUCK_OUT
from tests.output.studies import BOX, towns


def parts(shapes):
    xy = np.frombuffer(base64.b64decode(shapes["xy"]), "<f4").reshape(-1, 2) + shapes["origin"]
    return np.split(xy, np.frombuffer(base64.b64decode(shapes["starts"]), "<i4")[1:-1])


def named(layers, name):
    return [each for each in layers if each["name"] == name]


def test_shapes_far_from_the_origin_keep_their_place_and_holes_wind_the_other_way():
    east = 5_000_000.125
    lake = shapely.box(east, 0, east + 9, 9).difference(shapely.box(east + 1, 1, east + 2, 2))
    mix = shapely.GeometryCollection(
        [shapely.MultiPolygon([lake]), shapely.Point(1, 2), shapely.LineString()]
    )
    areas, points = layer("mix", mix, {})["shapes"]
    rings = list(map(shapely.LinearRing, parts(areas)))
    assert shapely.Polygon(rings[0], rings[1:]).equals(lake)
    assert [ring.is_ccw for ring in rings] == [True, False]
    assert parts(points)[0].tolist() == [[1, 2]]


def test_a_close_up_shows_the_footprint_the_setback_and_what_holds_the_site():
    river = Shapes((shapely.LineString([(0, 3), (10, 3)]),), names=("Avon",), theme="water")
    farm = Shapes((shapely.box(7, 4, 8, 6),), names=("Manor Farm",), theme="homes")
    problem = make_problem(
        towns(), box=BOX, protect=(), away=[(river, 1.5), (farm, "D")], site_area=np.pi / 4
    )
    scene = json.loads(plan_map(problem, measured_plan(problem, np.array([(5.0, 5.0)]), 1.5)).to_json())
    radii = [
        np.hypot(*(parts(named(scene["layers"], name)[0]["shapes"][0])[0] - 5).T)
        for name in ("Footprint", "Setback")
    ]
    assert radii[0] == pytest.approx(0.5, rel=1e-5) and radii[1] == pytest.approx(2, rel=1e-5)
    binding_constraints = named(scene["layers"], "Held by")[0]
    ends = dict(
        zip(
            binding_constraints["labels"],
            np.vstack(parts(binding_constraints["shapes"][0])).round(4).tolist(),
            strict=True,
        )
    )
    assert ends == {"Manor Farm": [7, 5], "Avon": [5, 3]}
    assert scene["setback"] == 2 < scene["sites"][0]["reach"]
    looks = {each["name"]: each["look"] for each in json.loads(base_of(problem).text)["layers"]}
    assert list(looks) == ["Water", "Homes"] and looks["Water"] != looks["Homes"]


def test_a_plan_by_road_shows_its_routes_by_load_and_its_gate():
    road = Shapes((shapely.LineString([(0, 5), (3, 5), (10, 5)]),))
    problem = make_problem(Points([(0, 5), (10, 5)], [1, 100]), box=BOX, roads=road)
    scene = json.loads(plan_map(problem, measured_plan(problem, np.array([(5.0, 5.5)]), 0.0)).to_json())
    widths = {
        float(x): each["look"]["width"]
        for each in named(scene["layers"], "Routes, by load")
        for x in np.vstack(parts(each["shapes"][0]))[:, 0].round(3)
    }
    assert widths[0] < widths[10]
    assert parts(named(scene["layers"], "Gate")[-1]["shapes"][0])[0].tolist() == [[5, 5]]
    assert "track is 0.5 map units long" in scene["sites"][0]["story"]


def test_only_the_site_that_breaks_a_rule_is_marked():
    problem = make_problem(Points([(1, 1), (9, 9)]), box=BOX)
    sites = np.array([(5.0, 5.0), (1.0, 1.5), (11.0, 5.0)])
    figure = editable_map(problem, 1.0, sites, None, names=["Pit", "", ""], actions=["Remove"] * 3)
    assert [(site.title, site.marks) for site in figure.sites] == [
        ("Site 1: Pit", ()),
        ("Site 2", ("broken",)),
        ("Site 3", ("broken",)),
    ]


def test_studies_that_differ_only_in_names_never_share_a_base_map():
    first, second = (
        make_problem(Points([(1, 1), (9, 9)], names=[name, "B"]), box=BOX) for name in ("Al", "Bo")
    )
    assert first.digest == second.digest
    assert "Al" in json.loads(base_of(first).text)["places"]["labels"]
    assert "Al" not in json.loads(base_of(second).text)["places"]["labels"]


@pytest.mark.slow
def test_a_layer_too_large_for_a_browser_is_thinned_but_stays_everywhere(monkeypatch):
    monkeypatch.setattr(base, "MOST_VERTICES", 500)
    corners = 10 * np.random.default_rng(0).random((2000, 2))
    homes = Shapes(tuple(shapely.box(*corners.T, *(corners + 0.01).T)), theme="homes")
    text = base_of(make_problem(towns(), box=BOX, away=[(homes, 0.01)])).text
    drawn = np.vstack(
        [xy for each in named(json.loads(text)["layers"], "Homes")[0]["shapes"] for xy in parts(each)]
    )
    assert 100 < len(drawn) <= 500
    assert shapely.distance(shapely.multipoints(drawn), shapely.points(corners)).max() < 1.2


def test_no_name_can_end_a_script_in_a_report():
    problem = make_problem(towns(), box=BOX)
    figure = plan_map(problem, measured_plan(problem, np.array([(5.0, 5.0)]), 0.0))
    for html in (scripts(problem), figure_html(figure, '"><b>x')):
        assert "\\u003c/script>\\u003cb>x" in html and "<b>x" not in html


def test_land_that_was_struck_out_is_drawn_as_such_and_measured_in_no_table():
    struck = Areas((shapely.box(0, 0, 2, 2),), label=f"{STRUCK_OUT} on the map")
    problem = make_problem(towns(), box=BOX, exclude=[struck])
    assert named(json.loads(base_of(problem).text)["layers"], "Struck out")
    assert rule_figures(problem, measured_plan(problem, np.array([(5.0, 5.0)]), 0.0)) == {}
