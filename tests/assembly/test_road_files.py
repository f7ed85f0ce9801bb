"""Road files as agencies and routers write them. A town has a yard 4 km east, and one 6 km south."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Proj

from frontier import InputError, Points, load_problem
from frontier.judge.measure import measured_plan
from frontier.reading import Choices, Source
from frontier.study.layers import Layer, read_layer
from frontier.study.saving.archive import Packed, Packer
from frontier.study.saving.scenarios import scenario_of, scenario_record
from frontier.study.scenario import Scenario

MAP = Proj(proj="aeqd", lon_0=-93.6, lat_0=42, ellps="WGS84")
EAST, SOUTH = (4000, 0), (0, -6000)
SHORT, LONG, DOWN = [(0, 0), EAST], [(0, 0), (0, 3000), (4000, 3000), EAST], [(0, 0), SOUTH]
CROSSING = (3000, -1000)
OVERPASS = [
    [(0, 0), CROSSING],
    [CROSSING, (3600, -1200)],
    [(2000, -2000), CROSSING],
    [CROSSING, (3800, -200)],
    [(3800, -200), EAST],
    LONG,
    DOWN,
]
UNDERSHOOT = [[(0, 0), (2997, 0)], [(0, 0), (0, 3000), (3000, 3000), (3000, -200), (4000, -200), EAST], DOWN]


def lonlat(xy):
    return np.column_stack(MAP(*np.array(xy, float).T, inverse=True))


@pytest.fixture
def load(tmp_path):
    def loaded(columns=(), parts="", lines=(SHORT, LONG, DOWN), **options):
        features = [
            {
                "type": "Feature",
                "properties": {title: cells[row] for title, cells in dict(columns).items()},
                "geometry": {"type": "LineString", "coordinates": lonlat(line).tolist()},
            }
            for row, line in enumerate(lines)
        ]
        (tmp_path / "roads.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": features})
        )
        (tmp_path / "town.csv").write_text("lon,lat\n-93.6,42\n")
        roads = f"{tmp_path / 'roads.geojson'}{parts}"
        return load_problem(tmp_path / "town.csv", roads=roads, box=(-93.7, 41.9, -93.5, 42.1), **options)

    return loaded


def trip(problem, yard=EAST):
    gates = lonlat([yard])
    return pytest.approx(measured_plan(problem, gates, 0.0, gates=gates).travel, rel=1e-3)


@pytest.mark.parametrize(
    "columns",
    [
        {"ONE_WAY": ["TF", "B", "B"]},
        {"DIR_TRAVEL": ["T", "B", "B"]},
        {"ONEWAY": ["N", "FT", ""], "x": [1, 2, 3]},
        {"highway": ["['footway', 'steps']", "residential", "residential"]},
        {"highway": [["residential", "steps"], "residential", "residential"]},
        {"highway": [None, "residential", "residential"], "route": ["ferry", None, None]},
    ],
)
def test_plain_columns_close_the_short_way(load, columns):
    back = {title: [*cells, "FT" if title == "ONEWAY" else cells[-1]] for title, cells in columns.items()}
    problem = load(back, lines=[SHORT, LONG, DOWN, [EAST, (4000, -6000), SOUTH]])
    assert (trip(problem), problem.warnings) == (10, ())


@pytest.mark.parametrize(
    "columns",
    [
        {"bridge": ["nan"] * 3},
        {"F_ELEV": [251.5, 251.4, 251.5], "T_ELEV": [260, 260, 244]},
        {"F_ZLEV": [1, 1, 1], "T_ZLEV": [1, 1, 1]},
        {"ONEWAY": ["N", "N", "N"]},
        {"ONEWAY": ["N", "TF", "N"]},
        {"PRE_DIR": ["N", "SE", ""], "Direction": ["Eastbound", "W", "S"]},
        {"ST_TYPE": ["Trail", "St", "Ave"]},
        {"SPEED_LIMIT": [15, 15, 55], "LEVEL": [0, 0, 0]},
    ],
)
def test_other_columns_change_nothing_and_give_no_warning(load, columns):
    problem = load(columns)
    assert (trip(problem), problem.warnings) == (4, ())


@pytest.mark.parametrize(
    ("title", "cells", "flag"),
    [
        ("Direction", [-1, 0, 0], "--oneway"),
        ("TRAFFICDIR", ["Opposite direction", "Both directions", "Both directions"], "--oneway"),
        ("Flow", ["One-way (against digitizing)", "Two Way", "Two Way"], "--oneway"),
        ("CODE", ["TF", "", ""], "--oneway"),
        ("ROADCLASS", ["Trail", "Local", "Local"], "--class"),
    ],
)
def test_a_column_that_seems_to_matter_is_a_warning_until_it_is_chosen_or_denied(load, title, cells, flag):
    (warning,) = load({title: cells}).warnings
    assert f'"{title}"' in warning and f"(::{flag})" in warning
    chosen, denied = (load({title: cells}, f"::{flag}={choice}") for choice in (title.lower(), ""))
    assert (trip(chosen), chosen.warnings, trip(denied), denied.warnings) == (10, (), 4, ())


def test_a_chosen_column_must_exist_and_be_understood(load):
    with pytest.raises(InputError, match=r'no column "dir" \(::--oneway\)'):
        load({"way": [1, 2, 3]}, "::--oneway=dir")
    assert "is a known class" in load({"FC": [1, 2, 3]}, "::--class=FC").warnings[0]
    assert "cannot be read" in load({"V": list("abc")}, "::--speed=V", travel="road-time").warnings[0]


@pytest.mark.parametrize(
    ("columns", "parts"),
    [
        ({"F_ZLEV": [0, 1, 0, 0, 0, 0, 0], "T_ZLEV": [1, 0, 0, 0, 0, 0, 0]}, ""),
        ({"FromGrade": [0, 1, 0, 0, 0, 0, 0], "ToGrade": [1, 0, 0, 0, 0, 0, 0]}, "::--level=FromGrade"),
        ({"LVL": [0, 0, 1, 1, 0, 0, 0]}, "::--level=LVL"),
        ({"MTFCC": ["S1400", "S1400", "S1100", "S1100", "S1400", "S1400", "S1400"]}, ""),
    ],
)
def test_no_lorry_turns_at_an_overpass(load, columns, parts):
    problem = load(columns, parts, OVERPASS)
    assert (trip(problem), problem.warnings) == (10, ())
    assert trip(load(columns, "::--level=", OVERPASS)) == 4.5765


def test_levels_that_are_not_used_are_a_warning(load):
    assert "(::--level)" in load({"LVL": [0, 0, 1, 1, 0, 0, 0]}, lines=OVERPASS).warnings[0]


def test_with_no_ramps_in_a_tiger_file_its_main_roads_join_its_motorways(load):
    codes = ["S1200", "S1200", "S1100", "S1100", "S1200", "S1200", "S1200"]
    assert trip(load({"MTFCC": codes}, lines=OVERPASS)) == 4.5765
    assert trip(load({"MTFCC": [*codes[:-1], "S1630"]}, lines=OVERPASS)) == 10


def test_a_dead_end_does_not_join_a_tunnel_below_it(load):
    lines = [[(0, 0), (2000, 0.5)], [(2000, -1000), (2000, 1000)], [(2000, 1000), EAST], LONG]
    assert trip(load({"tunnel": ["", "yes", "", ""]}, lines=lines)) == 10
    assert trip(load(lines=lines)) == 5.236


def test_a_loose_end_that_nearly_joins_is_a_warning_with_its_place(load):
    problem = load(lines=UNDERSHOOT)
    lon, lat = lonlat([(2997, 0)])[0]
    assert f"3 m at ({lon:.5f}, {lat:.5f})" in problem.warnings[0]
    snapped = load(parts="::--snap=5m", lines=UNDERSHOOT)
    assert (trip(problem), trip(snapped), snapped.warnings) == (10.4, 4.4, ())
    with pytest.raises(InputError, match="is 5 km, and the limit is 100 m"):
        load(parts="::--snap=5", lines=UNDERSHOOT)


@pytest.mark.parametrize(("title", "flag"), [("SPEED_LIMIT", "--speed"), ("MAXSPEED", "--speed-unit")])
def test_speeds_in_doubt_are_a_warning_until_their_column_and_unit_are_named(load, title, flag):
    columns, options = {title: [15, 15, 55]}, {"travel": "road-time", "units": "mi"}
    (warning,) = load(columns, **options).warnings
    assert f'"{title}"' in warning and f"(::{flag})" in warning
    problem = load(columns, f"::--speed={title}::--speed-unit=mph", **options)
    assert (trip(problem, SOUTH), problem.warnings) == (4.0672, ())


def test_the_lower_of_a_list_of_speeds_counts(load):
    columns = {"highway": ["residential"] * 3, "maxspeed": ["20 mph", "20 mph", "['50 mph', '55 mph']"]}
    assert trip(load(columns, travel="road-time"), SOUTH) == 4.4739


def test_a_lorry_has_a_top_speed(load):
    columns, timed = {"maxspeed": [120] * 3}, {"travel": "road-time"}
    assert trip(load(columns, **timed), SOUTH) == 4
    assert trip(load(columns, speeds={"max": 60}, **timed), SOUTH) == 6
    assert "at most 90 km/h" in load(columns, speeds={"motorway": 110}, **timed).warnings[0]


@pytest.mark.parametrize("snap", ["", "::--snap=5m"])
def test_no_lorry_passes_a_bollard(load, snap):
    lines = [[(0, 0), (2000, 0)], [(2000, 0), (2002, 0), EAST], LONG]
    for blocked in (["1", "", ""], ["", "1", ""]):
        problem = load({"blocked_at": blocked}, snap if blocked[0] else "", lines)
        assert (trip(problem), trip(problem, (1500, 0)), problem.warnings) == (10, 1.5, ())


def test_a_study_keeps_the_columns_that_were_chosen():
    lines = f'Direction,wkt\n-1,"{shapely.LineString(lonlat(SHORT))}"\n'.encode()
    roads = read_layer("roads", Source("roads.csv", lines), Choices(oneway_column="direction", snap="2m"))
    packer, scenario = Packer(), Scenario("", (Layer("communities", Points([(0, 0)])), roads))
    packed = Packed(packer.packed(scenario_record(scenario, packer), hurried=True))
    (stored,) = scenario_of(packed.document(), packed).layers_in("roads")
    assert (stored.data.oneway_column, stored.data.snap) == ("Direction", "2m")
