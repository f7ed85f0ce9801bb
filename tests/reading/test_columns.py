"""Guessing, choosing and previewing columns."""

import pytest

from frontier.reading import Choices, preview, read_points
from tests.reading.samples import TOWNS_CSV, read, refusal, said, source

TWO_PAIRS = "X,Y,Latitude,Longitud\n941396.6,3521764,31.75,-82.28\n"


@pytest.mark.parametrize(
    ("headers", "weight"),
    [
        ("id,TotPop90", "TotPop90"),
        ("pop_min,pop_max", "pop_max"),
        ("POBLACION_CAPITAL,POBLACION_MUNI", "POBLACION_MUNI"),
        ("pop2010,pop2020", "pop2020"),
        ("w,Einwohner", "Einwohner"),
        ("population,weight", "weight"),
        ("pop_id,population_code", None),
        ("pop_density,Einwohner je km2", None),
        ("FIPS,elevation", None),
    ],
)
def test_the_weight_is_a_count_and_never_a_code(headers, weight):
    assert read(f"x,y,{headers}\n1,2,30,40\n").weight_name == weight


def test_the_notices_name_the_columns_and_the_alternatives():
    points = read("x,y,pop2010,pop2020\n1,2,30,40\n")
    assert said(points, "towns.csv: read x and y", 'weights from "pop2020"')
    assert said(points, '"pop2010"', "(--weight)")
    assert said(read("x,y,size\n1,2,30\n"), "every point counts 1", '"size"')


def test_a_spanish_town_column_is_a_name_and_no_weight():
    points = read("Población,x,y\nLugo,1,2\n")
    assert (points.names, points.weight_name) == (("Lugo",), None)


def test_the_name_that_tells_rows_apart_wins():
    assert read("state_name,town,x,y\nUtah,a,1,2\nUtah,b,3,4\nUtah,c,5,6\n").names == ("a", "b", "c")


def test_degrees_win_over_x_and_y_until_a_system_is_chosen():
    points = read(TWO_PAIRS)
    assert points.xy.tolist() == [[-82.28, 31.75]]
    assert said(points, '"X" and "Y" (--x, --y)')
    points = read(TWO_PAIRS, crs="26916")
    assert (points.xy.tolist(), points.crs) == ([[941396.6, 3521764]], "EPSG:26916")


def test_a_projected_system_does_not_apply_to_degrees():
    points = read(TOWNS_CSV, crs="EPSG:26916")
    assert points.crs == "EPSG:4326"
    assert said(points, "was not applied")


def test_x_and_y_stay_planar_until_the_user_says_otherwise():
    content = "x,y\n1.5,9.25\n"
    assert read(content).crs is None
    assert said(read(content), "(--lon, --lat)")
    assert read(content, lon="x", lat="y").crs == read(content, crs="epsg:4326").crs == "EPSG:4326"


def test_an_index_called_x_is_not_a_coordinate():
    assert read("X,x,y\n1,5,6\n").xy.tolist() == [[5, 6]]


def test_choices_ignore_case_and_padding():
    points = read("Title\nA ,B,C,D\n1,2,3,4\n", x=" a", y="b", weight="c ", name="d")
    assert (points.xy.tolist(), points.weights.tolist(), points.names) == ([[1, 2]], [3], ("4",))


def test_empty_choices_turn_weights_and_names_off():
    points = read(TOWNS_CSV, weight="", name="")
    assert (points.weights.tolist(), points.names, len(points.notices)) == ([1, 1, 1], None, 1)


def test_unweighted_points_ignore_a_faulty_weight():
    points = read_points(source("x,y,weight\n1,2,-3\n"), weighted=False)
    assert points.weights.tolist() == [1]
    assert not said(points, "weight")


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"weight": "people"}, 'no column "people" (--weight); its columns are "name"'),
        ({"x": "longitude", "lat": "latitude"}, "not both"),
        ({"x": "longitude", "y": "Longitude"}, "both coordinates"),
        ({"crs": "EPSG:0"}, '"EPSG:0" is not a known one'),
    ],
)
def test_a_wrong_choice_is_named(choices, message):
    assert message in refusal(TOWNS_CSV, **choices)


def test_a_yes_no_column():
    content = "x,y,home\n1,2,Yes\n3,4,\n5,6,nein\n7,8,TRUE\n"
    assert read(content).protected is None
    assert read(content, protect_column="home").protected.tolist() == [True, False, False, True]
    assert 'row 6, column "home": "maybe"' in refusal(content + "9,9,maybe\n", protect_column="home")


def test_the_preview_offers_columns_that_could_not_be_guessed():
    content = "a,b,b\n" + "007,2.5,3\n" * 60
    assert "(--lon and --lat, or --x and --y)" in refusal(content)
    look = preview(source(content))
    assert look.columns == tuple(look.head.columns) == ("a", "b", "b (column 3)")
    assert (len(look.head), look.head.iloc[0].tolist()) == (50, ["007", "2.5", "3"])
    assert (look.guess, look.sheets, look.has_geometry) == (Choices(), (), False)
    assert read(content, x=look.columns[1], y=look.columns[2]).xy[0].tolist() == [2.5, 3]


def test_the_preview_guesses_what_is_read_and_survives_a_wrong_choice():
    guess = preview(source(TOWNS_CSV), Choices(name="")).guess
    assert guess == Choices(lon="longitude", lat="latitude", weight="population", name="")
    assert preview(source(TOWNS_CSV), Choices(weight="gone")).columns[0] == "name"
