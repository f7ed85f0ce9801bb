"""Layers with filters and options of their own, as shapes, and with their other columns."""

import datetime
import json

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiLineString, Point, box

from frontier.model.errors import InputError
from frontier.reading import (
    Choices,
    column_values,
    filter_text,
    layer_names,
    open_source,
    parse_layer,
    preview,
    read_areas,
    read_points,
    read_shapes,
)
from tests.reading.samples import (
    TOWNS_CSV,
    geojson,
    read,
    refusal,
    said,
    source,
    warned,
    workbook,
    write_layer,
)

TIPS = 'name,x,y,kind,size,Age>65\nA,1,1,Tip,5,1\nB,2,1,"Yard, green",-1,2\nC,3,1,tip,,3\nD,4,1,,12.0,4\n'


@pytest.mark.parametrize(
    ("text", "path", "choices"),
    [
        ("example:iowa", "example:iowa", {}),
        (r"C:\maps\land.gpkg::lakes", r"C:\maps\land.gpkg", {"sheet": "lakes"}),
        ("a.zip::b=1,2::roads::c>=3", "a.zip", {"sheet": "roads", "filters": ("b=1,2", "c>=3")}),
        (
            "a.csv::--crs=27700::--name=School",
            "a.csv",
            {"crs": "27700", "crs_overrules": True, "name": "School"},
        ),
        ("a::--crs=urn:ogc:def:crs:EPSG::2056", "a", {"crs": "EPSG:2056", "crs_overrules": True}),
        (
            "a::--sheet=x=1::--weight=::--capacity-column=t",
            "a",
            {"sheet": "x=1", "weight": "", "capacity_column": "t"},
        ),
    ],
)
def test_the_parts_of_a_layer(text, path, choices):
    assert parse_layer(text) == (path, Choices(**choices))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a::--colour=red", "no reading option"),
        ("a::--crs", "no reading option"),
        ("a::lakes::parks", "more than one layer"),
        ("a::--crs=1::--crs=2", "more than one --crs"),
        ("a::--encoding=zlib", "not a known one"),
    ],
)
def test_a_faulty_part_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_layer(text)


@pytest.mark.parametrize("choices", [{"weight": 3}, {"filters": [1]}, {"crs_overrules": "yes"}])
def test_a_choice_of_the_wrong_type_is_named(choices):
    with pytest.raises(InputError, match=next(iter(choices))):
        Choices(**choices)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("filters", "names"),
    [
        (["kind=TIP"], "AC"),
        (["kind!=tip"], "BD"),
        (["kind=Yard, green"], "B"),
        ([filter_text("kind", ["Yard, green", ""])], "BD"),
        ([filter_text("kind", [""], keep=False)], "ABC"),
        (["kind="], "D"),
        (["size=12, 5"], "AD"),
        (["size>=0"], "AD"),
        (["size<=5", "Kind = tip"], "A"),
        (["Age>65>2"], "CD"),
    ],
)
def test_filters(filters, names):
    assert "".join(read(TIPS, filters=filters).names) == names


def test_a_filter_tells_what_it_did_or_found():
    points = read(TIPS, filters=["kind=tip,tipp"])
    assert said(points, "keeps 2 of 4 rows", 'none has "tipp"')
    assert points.label == "towns.csv::kind=tip,tipp"
    assert '"Tip", "Yard, green", "tip" and ""' in refusal(TIPS, filters=["kind=dump"])
    assert "numbers from -1 to 12" in refusal(TIPS, filters=["size>=20"])
    assert "needs a plain number" in refusal(TIPS, filters=["size>=big"])
    assert 'no column "sort"' in refusal(TIPS, filters=["sort=tip"])


def test_a_negative_weight_shows_the_filter_that_mends_it():
    content = "x,y,Einwohner\n1,1,5\n2,2,-1\n3,3,many\n"
    assert "towns.csv::Einwohner>=0" in refusal(content.removesuffix("3,3,many\n"))
    assert read(content, filters=["Einwohner>=0"]).weights.tolist() == [5]


def test_a_layer_name_for_a_file_with_none_is_a_warning():
    assert warned(read(TOWNS_CSV, sheet="primary"), "no sheets or layers", '"primary"')
    assert not read(TOWNS_CSV, sheet="towns").warnings


def test_the_data_page_sees_values_and_survives_a_bad_filter():
    file = geojson([Point(i, 1) for i in range(3)], [{"kind": kind} for kind in ("a", "b", "b")])
    assert column_values(file, Choices(filters=["kind=a"]), "kind") == [("b", 2), ("a", 1)]
    assert len(preview(file, Choices(filters=["kind=a"]), role="away").head) == 1
    assert len(preview(file, Choices(filters=["kind=z"]), role="away").head) == 3
    assert layer_names(file) == ()


def test_each_role_finds_its_layer(tmp_path):
    path = write_layer(tmp_path / "all.gpkg", [LineString([(0, 0), (1, 1)])], layer="rivers")
    write_layer(path, [LineString([(0, 1), (1, 0)])], layer="main_roads")
    file = open_source(write_layer(path, [box(0, 0, 1, 1)], layer="lakes"))
    assert layer_names(file) == ("rivers", "main_roads", "lakes")
    assert read_shapes(file, role="roads").label == "all.gpkg::main_roads"
    assert read_areas(file).label == "all.gpkg::lakes"
    assert warned(read_shapes(file, role="away"), 'read "rivers"', "all.gpkg::LAYER")
    assert not read_shapes(file, Choices(sheet="rivers"), role="away").warnings


def test_shapes_of_every_kind_keep_their_rows():
    shapes = [Point(1, 1), None, LineString([(0, 0), (1, 2)]), box(0, 0, 1, 1)]
    records = [
        {"name": name, "room": room, "ref": "07"} for name, room in zip("abcd", (5, 1, None, 7), strict=True)
    ]
    found = read_shapes(geojson(shapes, records), Choices(capacity_column="room"), role="candidates")
    assert found.shapes == (shapes[0], shapes[2], shapes[3])
    assert (found.names, found.capacities.tolist()) == (("a", "c", "d"), [5, np.inf, 7])
    assert found.columns == {"ref": ("07",) * 3}
    assert said(found, "left out 1 feature with no shape (feature 2)")


def test_a_table_gives_points_as_shapes_and_spells_its_own_options():
    assert read_shapes(source("x,y,name\n1,2,a\n")).shapes == (Point(1, 2),)
    with pytest.raises(InputError, match=r"\(::--lon and ::--lat, or ::--x and ::--y\)"):
        read_shapes(source("a,b\n1,2\n"))


def test_capacities_are_checked():
    choices = Choices(capacity_column="t")
    tips = read_points(source("x,y,t\n1,1,\n2,2,1200\n"), choices, role="existing")
    assert tips.capacities.tolist() == [np.inf, 1200]
    for cell, message in (("-3", "negative"), ("lots", "not a number")):
        with pytest.raises(InputError, match=message):
            read_points(source(f"x,y,t\n1,1,{cell}\n"), choices, role="existing")


def test_closed_lines_enclose_land():
    holed = box(0, 0, 9, 9).difference(box(1, 1, 8, 8))
    assert read_areas(geojson([holed.boundary])).shapes[0].equals(holed)
    pieces = [LineString([(0, 0), (2, 0), (2, 2)]), MultiLineString([[(0, 0), (0, 2)], [(0, 2), (2, 2)]])]
    areas = read_areas(geojson([*pieces, box(5, 5, 6, 6).exterior]), role="boundary")
    assert shapely.union_all(areas.shapes).equals(box(0, 0, 2, 2).union(box(5, 5, 6, 6)))


def test_the_loops_of_a_network_are_no_land():
    with pytest.raises(InputError, match="--away"):
        read_areas(geojson([box(0, 0, 1, 1).exterior, LineString([(1, 1), (5, 5)])]))


def test_other_columns_are_kept_and_codes_stay_text():
    content = (
        "STATEFP,tract,post,x,y,pop,homes,share,note,serial\n"
        "49,100,84001,1,1,5,12,0.25,a,007\n,,,,,,,,,\n49,200,84002,2,2,6,,1.5,,12\n"
    )
    assert read(content).columns == {
        "STATEFP": ("49", "49"),
        "tract": ("100", "200"),
        "post": ("84001", "84002"),
        "homes": (12, None),
        "share": (0.25, 1.5),
        "note": ("a", None),
        "serial": ("007", "12"),
    }


def test_typed_cells_are_safe_for_json():
    book = workbook(Towns=[["x", "y", "n", "day", "flag"], [1, 2, 3, datetime.date(2020, 1, 2), True]])
    assert read(book).columns == {"n": (3,), "day": ("2020-01-02",), "flag": (True,)}
    points = read(geojson([shapely.MultiPoint([(1, 1), (2, 2)])], [{"a": [1], "b": float("inf"), "c": "12"}]))
    assert (
        json.dumps(points.columns, allow_nan=False)
        == '{"a": ["[1]", "[1]"], "b": [null, null], "c": ["12", "12"]}'
    )


def test_a_choice_that_has_no_effect_is_told():
    assert said(read(workbook(Towns=[["x", "y"], [1, 2]]), encoding="cp1250"), "--encoding", "no effect")
    assert said(read_shapes(source(TOWNS_CSV), Choices(weight="population")), "--weight has no effect")
    assert not said(read(TOWNS_CSV, encoding="utf-8", weight="population"), "no effect")
