"""From a layer of lines to a network, and what is said on the way."""

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from frontier import InputError, Points, make_problem
from frontier.judge.measure import measured_plan
from frontier.model.layers import Shapes
from frontier.travel.roads import laying
from tests.travel.roads.oracle import GEOD, roads

UTM, ORIGIN = "EPSG:32632", np.array([500_000.0, 5_000_000.0])
SCALE = 0.9996  # of the grid at ORIGIN


def problem_of(lines, homes=((0, 0),), columns=None, **options):
    """Coordinates are metres from ORIGIN."""
    layer = roads(*(ORIGIN + line for line in lines), crs=UTM, **(columns or {}))
    box = (*(ORIGIN - 9000), *(ORIGIN + 9000))
    return make_problem(Points(ORIGIN + homes, crs=UTM), box=box, roads=layer, **{"units": "m", **options})


def trip(problem, site):
    lonlat = Transformer.from_crs(UTM, 4326, always_xy=True).transform(*(ORIGIN + site))
    return measured_plan(problem, np.array([lonlat]), 0.0).travel * SCALE


def test_lines_join_at_a_shared_vertex_in_their_middles():
    problem = problem_of([[(0, 0), (1000, 0), (2000, 0)], [(1000, -500), (1000, 0), (1000, 800)]])
    assert trip(problem, (1000, 800)) == pytest.approx(1800)
    assert "nothing is cut off" in problem.notices[-1]
    assert problem.warnings == ()


def test_lines_that_cross_without_a_vertex_do_not_join():
    problem = problem_of([[(0, 0), (2000, 0), (2000, 1000), (1000, 1000)], [(1000, 1000), (1000, -1000)]])
    assert trip(problem, (1000, -1000)) == pytest.approx(6000)


@pytest.mark.parametrize(("gap", "joined"), [(0.0, True), (0.9, True), (-0.9, True), (1.2, False)])
def test_a_loose_end_joins_a_line_within_a_metre(gap, joined):
    problem = problem_of([[(0, 0), (3000, 0)], [(1100, gap), (1100, 100)]])
    assert trip(problem, (1100, 100)) == pytest.approx(1200, abs=2)
    assert ("nothing is cut off" in problem.notices[-1]) == joined


def test_four_loose_ends_make_a_crossroads():
    arms = [
        [(0, 0), (999.6, 0)],
        [(999.65, 0.05), (1000, 900)],
        [(1000.3, 0), (1800, 0)],
        [(1000.3, -0.05), (1000, -700)],
    ]
    assert "nothing is cut off" in problem_of(arms).notices[-1]


def test_a_road_that_is_listed_twice_counts_once_and_takes_the_quicker_speed():
    lines, columns = [[(0, 0), (3000, 0)], [(3000, 0), (0, 0)]], {"maxspeed": [30, 60]}
    problem = problem_of(lines, columns=columns, travel="road-time")
    assert trip(problem, (3000, 0)) == pytest.approx(3)
    assert "has 3,001 m of road" in problem.notices[-1]


@pytest.mark.parametrize("units", ["km", "mi", "ft"])
def test_time_is_in_minutes_at_posted_class_and_off_road_speeds(units):
    lines = [[(0, 0), (2000, 0)], [(2000, 0), (5000, 0)]]
    columns = {"highway": ["primary", "service"], "maxspeed": ["40", ""]}
    speeds = {"service": 20, "off-road": 6, "primary": 100}
    problem = problem_of(lines, [(0, 100)], columns, travel="road-time", speeds=speeds, units=units)
    assert problem.trip_unit == "minutes"
    assert trip(problem, (5000, 200)) == pytest.approx(1 + 3 + 9 + 2)
    assert "6 km/h off the road" in problem.travel.description


def test_a_closed_road_forces_a_detour():
    lines = [[(0, 0), (1000, 0)], [(0, 0), (0, 500), (1000, 500), (1000, 0)], [(0, 0), (900, -1), (1000, 0)]]
    problem = problem_of(lines, columns={"hgv": ["no", "", ""], "highway": ["primary", "primary", "path"]})
    assert trip(problem, (1000, 0)) == pytest.approx(2000)
    assert any("1 as footpaths" in text and "1 as closed" in text for text in problem.notices)


def test_a_one_way_road_with_no_way_back_is_cut_off():
    problem = problem_of([[(0, 0), (4000, 0)], [(4000, 0), (4000, 100)]], columns={"oneway": ["no", "yes"]})
    assert "Another 100 m (2.5%) is cut off" in problem.notices[-1]
    assert problem.warnings == ()


def test_large_pieces_and_far_places_are_warnings():
    lines = [[(0, 0), (4000, 0)], [(0, 5000), (2000, 5000)]]
    existing = Points(ORIGIN + np.array([(0, -3000)]), names=["Old tip"], crs=UTM)
    pieces, community, facility = problem_of(lines, [(0, 0), (100, 5000)], existing=existing).warnings
    assert "fall into 2 large pieces, and 34%" in pieces
    assert community.startswith("1 community is over 2,000 m") and "Point 2 (5,002 m)" in community
    assert "Old tip (3,001 m)" in facility


def test_a_leg_that_is_short_for_a_large_study_is_only_a_notice():
    problem = problem_of([[(0, 0), (200_000, 0)]], [(0, 3000), (200_000, 0)])
    assert problem.warnings == ()
    assert "Point 1 (3,001 m)" in problem.notices[-2]


def test_a_road_runs_across_the_180th_meridian():
    layer = roads(
        [(179.98, -16), (180, -16)],
        [(-180, -16), (-179.99, -16)],
        [(-179.99, -16), (179.99, -16.02)],
        crs="EPSG:4326",
    )
    problem = make_problem(
        Points([(179.98, -16), (-179.99, -16), (179.99, -16.02)], crs="EPSG:4326"), roads=layer
    )
    longest = measured_plan(problem, np.array([(179.99, -16.02)]), 0.0).longest_trip
    assert longest == pytest.approx(GEOD.line_length([179.98, -179.99, 179.99], [-16, -16, -16.02]) / 1000)


def test_far_roads_and_other_shapes_are_left_out_with_a_notice():
    near, far = shapely.LineString([(9, 45), (9.02, 45)]), shapely.LineString([(-171, -45), (-160, -40)])
    layer = Shapes(
        (shapely.GeometryCollection([shapely.MultiLineString([near, far]), shapely.Point(9, 45)]),),
        "EPSG:4326",
    )
    problem = make_problem(Points([(9, 45), (9.02, 45), (9, 45.01)], crs="EPSG:4326"), roads=layer)
    assert any("leaves out 1 point or polygon" in text for text in problem.notices)
    assert any("km away are not used" in text for text in problem.notices)
    assert problem.travel.main.lengths.sum() == pytest.approx(1.577, abs=1e-3)


@pytest.mark.parametrize(
    ("lines", "columns", "options", "message"),
    [
        ([[(0, 0), (900, 0)]], {"highway": ["footway"]}, {}, "no road that a lorry may use"),
        ([[(0, 0), (0, 0)]], {}, {}, "no road that a lorry may use"),
        ([[(0, 0), (900, 0)]], {"oneway": ["yes"]}, {}, "all one-way"),
        ([[(0, 0), (900, 0)]], {"tunnel": ["yes"]}, {}, "no gate can open"),
        ([[(0, 900_000), (900, 900_000)]], {}, {}, "No road in roads is near the communities"),
        ([[(0, 0), (1e12, 0)]], {}, {}, "do not fit its system"),
        ([[(0, 0), (900, 0)]], {}, {"travel": "road-time", "speeds": {"lane": 9}}, 'no road class "lane"'),
    ],
)
def test_roads_that_cannot_be_used_are_refused(lines, columns, options, message):
    with pytest.raises(InputError, match=message):
        problem_of(lines, columns=columns, **options)


def test_time_is_refused_on_a_bare_plane():
    with pytest.raises(InputError, match="needs real lengths"):
        make_problem(Points([(0, 0)]), roads=roads([(0, 0), (1, 0)]), travel="road-time")


@pytest.mark.parametrize("line", [[(k, 0) for k in range(11)], [(0, 0), (8000, 0)]])
def test_too_many_vertices_are_refused(monkeypatch, line):
    monkeypatch.setattr(laying, "MAX_ROAD_VERTICES", 10)
    with pytest.raises(InputError, match="the limit is 10"):
        problem_of([line])
