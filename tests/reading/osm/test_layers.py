"""An extract's layers, from files of every form and with the gaps that cutting leaves."""

import bz2
import gzip
import io
import zipfile

import pytest
import shapely

from frontier.model.errors import InputError
from frontier.reading.osm import cut_extract, files, is_extract
from frontier.reading.osm.extract import layers_of
from frontier.reading.source import Source, open_source
from tests.reading.osm.extracts import MAP, Extract, edited, metres, shire, square
from tests.support import real_file


def cells(sheet, title):
    return sheet.text(next(column for column in sheet.columns if column.name == title)).tolist()


def empty_layers(source):
    return tuple(layer for layer, sheet in layers_of(source).items() if not len(sheet.cells))


def areas(sheet):
    return pytest.approx(
        shapely.area(metres(sheet.shapes)).tolist(), rel=3e-3
    )  # positions are rounded to 1 cm


def zipped(source):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr(source.name, source.data)
        package.writestr("README", "An extract")
    return Source("shire.zip", buffer.getvalue())


FORMS = {
    "xml": lambda extract, _: extract.xml(),
    "nodes last": lambda extract, _: extract.xml(nodes_last=True),
    "pbf": lambda extract, folder: extract.pbf(folder),
    "gzip": lambda extract, _: Source("shire.osm.gz", gzip.compress(extract.xml().data)),
    "zip": lambda extract, _: zipped(extract.xml()),
    "zipped pbf": lambda extract, folder: zipped(extract.pbf(folder)),
    "negative IDs": lambda extract, _: edited(extract, r'\b(id|ref)="', r'\1="-'),
    "listed twice": lambda extract, _: edited(extract, "(<way .*</way>)", r"\1\1"),
    "bzip2": lambda extract, _: Source("shire.osm.bz2", bz2.compress(extract.xml().data)),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_layer_holds_its_own_features(form, tmp_path):
    source = FORMS[form](shire(), tmp_path)
    layers = layers_of(source)
    assert is_extract(source)
    assert empty_layers(source) == ("railways", "power_lines", "wetlands", "sea", "in_use")
    assert cells(layers["outline"], "name") == ["Testshire"]
    assert areas(layers["outline"]) == [1e8]
    assert areas(layers["homes"]) == [100] * 52
    assert sorted(cells(layers["places"], "name")) == ["Ash", "Birch"]
    assert cells(layers["schools"], "name") == ["Ash School"]
    assert cells(layers["water"], "kind") == ["river", "lake"]
    assert areas(layers["water"]) == [0, 1_000**2 - 200**2]
    assert areas(layers["reserves"]) == [500**2]
    assert areas(layers["airfields"]) == [900**2]
    assert sorted(cells(layers["roads"], "highway")) == ["primary", "secondary", "service", "tertiary"]
    assert sorted(cells(layers["roads"], "maxspeed")) == ["", "", "", "50 mph"]
    assert areas(layers["roads"]) == [0] * 4
    assert all(
        "openstreetmap.org/copyright" in sheet.credit and not sheet.warnings for sheet in layers.values()
    )


@pytest.mark.parametrize(
    "data", [b"", b"x,y\n1,2\n", b"<kml/>", b"<osmChange/>", b"\x1f\x8bjunk", b"BZh,x\n1,2"]
)
def test_other_files_are_no_extracts(data):
    assert not is_extract(Source("towns.osm", data))


def test_without_an_administrative_area_the_outline_spans_the_content_within_the_stated_box():
    extract = Extract()
    extract.way([(0, 0), (2_000, 0), (2_000, 9_000)], highway="primary")
    extract.state_bounds((-500, -500), (2_500, 4_500))
    outline = layers_of(extract.xml())["outline"]
    assert shapely.area(metres(outline.shapes[0])) == pytest.approx(0.75 * 2_000 * 9_000 / 2, rel=0.01)
    assert "no administrative area" in outline.notices[0]
    assert set(layers_of(extract.xml())) - set(empty_layers(extract.xml())) == {"outline", "roads"}


def test_a_road_with_a_missing_node_is_not_joined_across_the_gap():
    extract = Extract()
    extract.way([(x, 0) for x in range(0, 500, 100)], highway="primary")
    roads = layers_of(extract.xml(without=[(200, 0)]))["roads"]
    assert shapely.length(metres(roads.shapes)) == pytest.approx([100, 100], rel=1e-3)
    assert "lacks some nodes of 1 way" in roads.notices[0]


def test_an_area_with_part_of_its_edge_missing_gives_a_warning_and_a_lake_keeps_its_shore():
    extract = shire()
    extract.relation(
        [extract.way(square(3_000, 3_000, 900)[:3]), 9_999], leisure="nature_reserve", name="Heath"
    )
    extract.relation([extract.way([(0, 0), (0, 10_000)]), 9_998], leisure="nature_reserve", name="Next door")
    extract.way(square(8_000, 4_000, 300), natural="water", name="Torn Mere")
    layers = layers_of(extract.xml(without=[(8_300, 4_300)]))
    assert '1 area in the layer reserves ("Heath")' in layers["reserves"].warnings[0]
    assert "Torn Mere" in layers["water"].warnings[0]
    assert cells(layers["water"], "name")[-1] == "Torn Mere"
    assert metres(layers["water"].shapes[-1]).length == pytest.approx(600, rel=1e-3)


def test_the_land_between_runways_with_no_fence_is_an_airfield():
    extract = Extract()
    extract.way([(0, 0), (1_000, 0)], aeroway="runway")
    extract.way([(0, 0), (0, 1_000)], aeroway="taxiway")
    extract.node((5_000, 0), aeroway="aerodrome")
    closed = shapely.union_all(metres(layers_of(extract.xml())["airfields"].shapes))
    assert shapely.contains_xy(closed, [(400, 400), (700, 700), (5_100, 0)]).tolist() == [True, False, True]


@pytest.mark.parametrize("form", ["xml", "pbf", "bzip2"])
def test_a_file_that_ends_early_is_called_damaged(form, tmp_path):
    source = FORMS[form](shire(), tmp_path)
    with pytest.raises(InputError, match="damaged or incomplete"):
        layers_of(Source(source.name, source.data[:-60]))


def test_a_file_with_nothing_of_use_says_so():
    with pytest.raises(InputError, match="no homes, roads or other features"):
        layers_of(Extract().xml())


@pytest.mark.parametrize(("limit", "value"), [("MAX_UNCUT_BYTES", 100), ("MAX_FEATURES", 50)])
def test_a_large_extract_is_refused_until_it_is_cut(limit, value, tmp_path, monkeypatch):
    monkeypatch.setattr(files, limit, value)
    source = Source(f"{limit}.pbf", shire().pbf(tmp_path).data)
    with pytest.raises(InputError, match=r"limit of .* Give a boundary"):
        layers_of(source)
    cut = cut_extract(source, (*MAP(7_500, 7_500, inverse=True), *MAP(9_000, 9_000, inverse=True)))
    layers = layers_of(cut)
    assert len(layers["homes"].cells) == 16
    assert cells(layers["water"], "name") == ["Long River", "Round Lake"]
    assert shapely.box(7_490, 7_490, 9_010, 9_010).contains(metres(layers["outline"].shapes[0]))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Rutland", "Liechtenstein", "Andorra"])
def test_real_extracts_know_what_they_are_of(name):
    source = open_source(real_file(f"osm/{name.lower()}.osm.pbf"))
    layers = layers_of(source)
    assert cells(layers["outline"], "name") == [name]
    assert set(empty_layers(source)) <= {"railways", "wetlands", "sea"}
    warnings = [text for sheet in layers.values() for text in sheet.warnings]
    assert ['no mapped homes in the village "Thorpe by Water"' in text for text in warnings] == [True] * (
        name == "Rutland"
    )
