"""Numbers and angles in every usual spelling."""

import pytest

from tests.reading.samples import read, refusal, said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1’234.5", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("1,5E+03", 1500),
        ("+.5", 0.5),
        ("−7", -7),
        ("(7.5)", -7.5),
        ("7.5-", -7.5),
        ("１２", 12),
        ("0.30000000000000004", 0.1 + 0.2),
    ],
)
def test_spellings_of_a_number(cell, value):
    assert read(f"x\ty\n{cell}\t1\n").xy[0, 0] == value


@pytest.mark.parametrize(
    "cell", ["inf", "NaN", "1e999", "1.2.3", "12 5", "1_000", "about 3", "#DIV/0!", "1,23,4"]
)
def test_what_is_no_number_names_its_place(cell):
    assert refusal(f"x\ty\n1\t2\n{cell}\t1\n").startswith(f'towns.csv, row 3, column "x": "{cell}" is')


def test_a_column_settles_its_own_ambiguous_cells():
    points = read("x;y;weight\n1;2;1,234\n3;4;1,234,567\n")
    assert points.weights.tolist() == [1234, 1234567]
    assert not said(points, "was read as")


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        ('x,y,weight\n1,2,"1,234"\n', 1234),
        ("x;y;weight\n1,5;2;1,234\n", 1.234),
        ("x;y;weight\n1,5;2;1.234\n", 1234),
        ("x;y;weight\n1.5;2;1.234\n", 1.234),
        ("x;y;population\n1.5;2;1.234\n3;4;760\n", 1234),
    ],
)
def test_an_ambiguous_weight_follows_the_file_with_a_notice(content, weight):
    points = read(content)
    assert points.weights[0] == weight
    assert said(points, f"was read as {weight}, not", "row 2")


def test_one_coordinate_settles_the_other():
    assert read("x;y;version\n512.345;4.123.456;1.2\n").xy.tolist() == [[512345, 4123456]]


def test_a_list_in_another_column_does_not_turn_decimal_points_into_thousands():
    assert read('x,y,zones\n1.234,5.678,"1,2"\n').xy.tolist() == [[1.234, 5.678]]


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("-8,510", "-47.375"),
        ("8.51 W", "47.375°S"),
        ("W8.51", "s 47,375"),
        ("8°30'36\"W", "47°22'30\"S"),
        ("8° 30′ 36″ W", "47º 22' 30'' S"),
        ("−8 30 36", "-47:22:30"),
        ("8°30.6'W", "47 22.5 S"),
        ("8d30m36sW", "47d22m30sS"),
        ("8 30 36 W", "47 22 30 s"),
        ("-8.51e0", "-4.7375E+01"),
    ],
)
def test_spellings_of_degrees(lon, lat):
    assert read(f"lon;lat\n{lon};{lat}\n").xy[0].tolist() == pytest.approx([-8.51, -47.375])


def test_a_minus_sign_before_zero_degrees_counts():
    assert read("lon,lat\n-0 30 0,51 30 0\n").xy.tolist() == [[-0.5, 51.5]]


@pytest.mark.parametrize("cell", ["8.5 N", "-8.5 W", "8°75'", "8.5 O", "8.5°30'"])
def test_a_doubtful_angle_is_refused(cell):
    assert "is not a longitude" in refusal(f"lon;lat\n{cell};47\n")


@pytest.mark.parametrize(
    "content", ["Longitude (°W),Latitude (d m s)\n8.5,47\n", "lon,EW,lat,NS\n8.5,W,47,N\n"]
)
def test_a_hemisphere_outside_the_cell_counts(content):
    points = read(content)
    assert points.xy.tolist() == [[-8.5, 47]]
    assert said(points, "made negative")


def test_minutes_in_their_own_column_are_not_ignored():
    assert "join them" in refusal("lat_deg,lat_min,lon_deg,lon_min\n47,22,8,30\n")
    assert read("lon,lat,height_m\n8,47,400\n").xy.tolist() == [[8, 47]]
