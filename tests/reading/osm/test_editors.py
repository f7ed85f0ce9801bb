"""Extracts as editors, Overpass and mappers write them."""

import pytest
import shapely

from frontier.model.errors import InputError
from frontier.reading import Choices, read_points
from frontier.reading.osm.extract import layers_of
from tests.reading.osm.extracts import edited, metres, shire, square


@pytest.mark.parametrize("state", ['action="delete"', "action='delete' visible='true'", 'visible="false"'])
def test_what_an_editor_deleted_does_not_count(state):
    source = edited(shire(), r'(<way id="\d\d")(>.*"building" v="yes")', rf"\1 {state}\2")
    assert len(layers_of(source)["homes"].cells) == 3


@pytest.mark.parametrize("later", [r'version="2" visible="false"/>', r'version="2">\2'])
def test_a_history_is_refused(later):
    with pytest.raises(InputError, match="history"):
        layers_of(edited(shire(), r'(<way id="9")>(.*</way>)', rf'\1 version="1">\2\1 {later}'))


def test_a_server_that_gave_up_is_a_warning():
    source = edited(shire(), "</osm>", "<remark> runtime error: Query timed out. </remark></osm>")
    assert "Query timed out" in read_points(source).warnings[0]
    assert "Query timed out" in layers_of(source)["water"].warnings[0]


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [("<nd ", '<nd lat="42" lon="-101" ', "out geom"), ("<node .*</node>", "", "ways without their nodes")],
)
def test_an_answer_with_no_nodes_says_how_to_ask(pattern, replacement, cause):
    with pytest.raises(InputError, match=f"{cause}.*Overpass"):
        layers_of(edited(shire(), pattern, replacement))


def test_huts_are_homes():
    assert read_points(edited(shire(), '"building" v="yes"', '"building" v="hut"')).weights.sum() == 52


def test_a_town_with_no_mapped_homes_is_a_warning():
    extract = shire()
    extract.node((1_600, 1_000), place="town", name="Carr")
    extract.node((-900, 0), place="town", name="Next door")
    (warning,) = read_points(extract.xml()).warnings
    assert 'no mapped homes in the town "Carr", so' in warning


@pytest.mark.parametrize(
    ("typed", "read"), [("ca. 500", 500), ("1.200 (2011)", 1200), ("(2011) 12 300", 12300)]
)
def test_a_population_in_words_is_read_with_a_notice(typed, read):
    extract = shire()
    extract.node((1_100, 1_101), place="hamlet", name="Dell", population=typed)
    places = read_points(extract.xml(), Choices(sheet="places"))
    assert places.weights.sum() == read
    assert any(f'"{typed}" as {read}' in text for text in places.notices)


def test_inner_rings_that_touch_are_both_holes():
    extract = shire()
    holes = [extract.way(square(x, 3_200, 100)) for x in (3_200, 3_300)]
    extract.relation([extract.way(square(3_000, 3_000, 900))], holes, leisure="nature_reserve")
    reserve = layers_of(extract.xml())["reserves"].shapes[-1]
    assert metres(reserve).area == pytest.approx(900**2 - 2 * 100**2, rel=1e-3)


def test_a_closed_river_is_an_area_and_a_closed_canal_is_not():
    extract = shire()
    for y, kind in ((3_000, "river"), (4_000, "canal")):
        extract.way(square(3_000, y, 100), waterway=kind)
    assert shapely.get_dimensions(layers_of(extract.xml())["water"].shapes).tolist() == [1, 2, 1, 2]


def test_a_park_of_which_only_a_hole_is_held_is_a_warning():
    extract = shire()
    extract.relation([9_999], [extract.way(square(3_000, 3_000, 50))], boundary="national_park", name="Moor")
    assert '"Moor"' in layers_of(extract.xml())["reserves"].warnings[0]
