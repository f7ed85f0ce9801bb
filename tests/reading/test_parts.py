"""The parts that follow a file's name."""

import pytest

from frontier.model.errors import InputError
from frontier.reading import (
    Choices,
    group_uploads,
    open_source,
    parse_layer,
    preview,
    read_areas,
    read_points,
    read_shapes,
    read_trips,
)
from tests.reading.samples import source
from tests.samples import write_extract

TOWNS = source("name,lon,lat\nAsh,10,50\nElm,10.1,50\n")


def test_each_part_sets_its_choice():
    text = "r.shp::--oneway=DIR::--class=C::--level=Z::--speed=V::--speed-unit=mph::--snap=5m::--label=A1"
    columns = {"oneway_column": "DIR", "class_column": "C", "level_column": "Z", "speed_column": "V"}
    assert parse_layer(text)[1] == Choices(**columns, speed_unit="mph", snap="5m", label="A1")
    trips = Choices(from_column="a", to_column="b", no_route=0)
    assert parse_layer("t.csv::--from=a::--to=b::--no-route=0")[1] == trips
    assert parse_layer("h.tif::--units=ft")[1] == Choices(height_unit="ft")


@pytest.mark.parametrize("part", ["--speed-unit=knots", "--units=yd"])
def test_an_unknown_unit_is_refused(part):
    with pytest.raises(InputError, match=part.partition("=")[2]):
        parse_layer(f"file::{part}")


@pytest.mark.parametrize("read", [read_points, read_shapes, read_areas, read_trips])
def test_a_part_that_a_layer_has_no_use_for_is_refused(read):
    with pytest.raises(InputError, match=r"\(::--snap\) that only a layer of roads"):
        read(TOWNS, Choices(snap="5m"))


def test_a_label_replaces_the_files_name():
    choices = Choices(label=" our\nvillages ")
    assert read_points(TOWNS, choices).label == read_shapes(TOWNS, choices).label == "our villages"
    assert read_trips(source("from,to,cost\nA,S,3\n"), choices).label == "our villages"


def test_an_extracts_layers_have_plain_labels(tmp_path):
    extract = open_source(write_extract(tmp_path))
    assert read_shapes(extract, Choices(sheet="homes")).label == "homes"
    assert read_shapes(extract, Choices(sheet="water", filters=["kind=river"])).label == "water (kind=river)"
    assert read_points(extract, Choices(label="the villages")).label == "the villages"


def test_a_raster_brings_its_projection_file():
    (grid,) = group_uploads([("heights.asc", b"ncols 1"), ("heights.prj", b"PROJCS")])
    assert grid.companions == (("heights.prj", b"PROJCS"),)


def test_a_preview_has_the_columns_and_guesses_of_roads_and_trips():
    roads = source('ONE_WAY,Kind,wkt\nTF,Local,"LINESTRING(0 0,1 1)"\n')
    guess = preview(roads, Choices(class_column="Kind"), role="roads").guess
    assert (guess.oneway_column, guess.class_column, guess.speed_column) == ("ONE_WAY", "Kind", None)
    seen = preview(source("Times\nminutes,site,town\n3,S,A\n"), role="trips")
    assert seen.columns == (seen.guess.weight, seen.guess.to_column, seen.guess.from_column)
