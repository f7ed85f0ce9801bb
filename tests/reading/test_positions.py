"""Positions in one column, the order of axes, and systems that do not suit the numbers."""

import pytest
from shapely import LineString, Point

from frontier.reading import Choices, open_source, preview, read_points, read_shapes
from tests.reading.samples import TOWNS, read, refusal, rows_of, said, source, warned, write_layer

BAVARIA, WARSAW = (4_448_833.3, 5_323_284.3), (675_463.4, 567_651.6)


@pytest.mark.parametrize(
    ("header", "form", "separator"),
    [
        ("Location", '"{lat}, {lon}"', ","),
        ("Geo Point", "{lat},{lon}", ";"),
        ("where", "({lat} {lon})", "\t"),
        ("address", '"1 High St\n({lat}, {lon})"', ","),
        ("lon/lat", "{lon} {lat}", ","),
        ("coordinates", '"[{lon}, {lat}]"', ","),
        ("place", "{lon}°E {lat}°N", ","),
        ("WKT", "POINT ({lon} {lat})", ","),
        ("the_geom", "SRID=4326;POINT Z({lon} {lat} 3)", ","),
        ("st_asgeojson", '{{"type":"Point","coordinates":[{lon},{lat}]}}', "\t"),
    ],
)
def test_one_column_holds_the_position(header, form, separator):
    rows = [
        [str(i), name, form.format(lon=lon, lat=lat), str(people)]
        for i, (name, lon, lat, people) in enumerate(TOWNS)
    ]
    file = source("\n".join(map(separator.join, [["", "name", header, "population"], *rows])))
    points = read(file)
    assert (rows_of(points), points.crs, points.warnings) == (TOWNS, "EPSG:4326", ())
    assert header not in points.columns
    assert rows_of(read_points(file, preview(file).guess)) == TOWNS


def test_the_order_in_one_column_goes_by_size_and_can_be_chosen():
    assert (
        read('at\n"-93.5, 41.5"\n').xy.tolist() == read('at\n"41.5, -93.5"\n').xy.tolist() == [[-93.5, 41.5]]
    )
    assert said(read('at\n"8.5, 47.5"\n'), "latitude, then longitude", '"at 1"')
    assert read('at\n"8.5, 47.5"\n', lon="at 1", lat="at 2").xy.tolist() == [[8.5, 47.5]]
    assert read("at;pop\n47,25 8,5;3\n").xy.tolist() == [[8.5, 47.25]]
    assert "row 4" in refusal('at\n"1.5, 2.5"\n"1.5, 2.5"\n"1.5; x"\n')


def test_coordinate_columns_give_points_and_wkt_gives_shapes():
    file = source('lon,lat,wkt\n1.5,2.5,"LINESTRING (0 0, 1 1, 2 5)"\n')
    assert read(file).xy.tolist() == [[1.5, 2.5]]
    assert read_shapes(file).shapes == (LineString([(0, 0), (1, 1), (2, 5)]),)


@pytest.mark.parametrize(
    ("content", "centre"),
    [
        ("GRD_ID,TOT_P\nCRS3035RES1000mN2993000E4250000,7", [4250500, 2993500]),
        ("id,TOT_P\n1kmN2993E4250,7", [4250500, 2993500]),
        ("id,TOT_P\n10kmE425N299,7", [4255000, 2995000]),
        ("id,TOT_P\n250mN299325E425050,7", [4250625, 2993375]),
        ("id,X_LLC,Y_LLC,TOT_P\n1kmN2993E4250,4250000,2993000,7", [4250500, 2993500]),
        ("id,x,y,TOT_P\n1kmN2993E4250,4250100,2993900,7", [4250100, 2993900]),
    ],
)
def test_a_grid_code_gives_the_system_and_the_centre(content, centre):
    points = read(content)
    assert (points.xy.tolist(), points.crs, points.weights.tolist()) == ([centre], "EPSG:3035", [7])


def test_a_short_code_of_a_national_grid_is_not_taken_for_the_european():
    content = "id,pop\n1kmN6670E0385,7\n"
    assert read(content).crs is None
    assert (read(content, crs="3067").crs, read(content).xy.tolist()) == ("EPSG:3067", [[385500, 6670500]])


@pytest.mark.parametrize(
    "second",
    [
        "#loc+name,#geo+lon,#geo+lat,#population",
        "Ort,Länge,Breite,",
        "Place,Across,Up,Total people",
        ",float,float,int",
    ],
)
def test_a_second_header_row_is_no_data(second):
    body = "".join(",".join(map(str, town)) + "\n" for town in TOWNS)
    assert rows_of(read(f"name,lon,lat,population\n{second}\n{body}")) == TOWNS


def test_a_first_row_of_text_in_the_coordinates_is_still_a_fault():
    assert "row 2" in refusal("name,lon,lat,population\na,north,unknown,5\nb,1,2,3\n")


def test_axes_are_swapped_where_only_that_fits(tmp_path):
    east, north = BAVARIA
    layer = open_source(write_layer(tmp_path / "a.gpkg", [Point(north, east)], "EPSG:31468"))
    for points in (read(f"X,Y\n{north},{east}\n", crs="31468"), read(layer)):
        assert (points.xy.tolist(), points.warnings) == ([[east, north]], ())
        assert said(points, "swapped")
    assert read(f"X,Y\n{east},{north}\n", crs="31468").xy.tolist() == [[east, north]]
    assert read(f"X,Y\n{north},{east}\n", crs="31468", x="X", y="Y").xy.tolist() == [[north, east]]


def test_axes_that_fit_either_way_are_a_warning_only_if_north_comes_first():
    row = "{1},{0}\n".format(*WARSAW)
    assert warned(read(f"X,Y\n{row}", crs="2180"), "::--x=Y::--y=X")
    assert read(f"X,Y\n{row}", crs="2180", x="Y", y="X").xy.tolist() == [list(WARSAW)]
    assert not read(f"X,Y\n{row}", crs="2180", x="X", y="Y").warnings
    assert not read(f"northing,easting\n{row}", crs="2180").warnings
    assert not read("X,Y\n407747,271953\n", crs="27700").warnings
    assert not read("X,Y\n4250500,2993500\n", crs="3035").warnings


def test_a_layer_s_own_system_overrules_a_wrong_label(tmp_path):
    file = open_source(write_layer(tmp_path / "a.shp", crs="EPSG:26915"))
    assert "look like degrees" in refusal(file) == refusal(file, crs="4326")
    assert rows_of(read(file, crs="4326", crs_overrules=True)) == TOWNS
    metres = open_source(write_layer(tmp_path / "b.shp", [Point(BAVARIA)]))
    assert "::--crs=" in refusal(metres)
    assert read_shapes(metres, Choices(crs="31468", crs_overrules=True)).crs == "EPSG:31468"


def test_metres_under_the_headers_of_degrees_take_the_chosen_system():
    points = read("lon,lat\n407747,271953\n", crs="27700")
    assert (points.xy.tolist(), points.crs) == ([[407747, 271953]], "EPSG:27700")


@pytest.mark.parametrize(
    ("content", "is_doubted"),
    [
        ("Easting,Northing\n407747,271953\n428839,276480\n", True),
        ("x,y\n-93.8,41.5\n-93.5,41.6\n", True),
        ("x,y\n0.3,9.1\n7.5,8.2\n", False),
        ("x,y\n2,62\n80,25\n", False),
        ("NODE_COORD_SECTION\n1 245552.7 817827.7\n2 247133.3 810905.5\n", False),
    ],
)
def test_bare_coordinates_are_doubted_unless_they_are_an_exercise(content, is_doubted):
    assert warned(read(content), "no known unit", "--crs") == is_doubted


@pytest.mark.parametrize("position", ["POINT (1 2)", "1kmN2993E4250", "47.5 8.5"])
def test_totals_and_footnotes_under_a_packed_column(position):
    points = read("at,pop\n" + f"{position},5\n" * 3 + "Total,15\nCounted in May 2020,\n")
    assert (points.weights.tolist(), points.warnings) == ([5, 5, 5], ())


def test_group_names_above_a_header_with_no_coordinates():
    assert read("Details,Values\nGRD_ID,TOT_P\n1kmN2993E4250,7\n").weight_name == "TOT_P"
