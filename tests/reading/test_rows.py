"""Rows that are refused, left out or pointed out."""

import pytest

from tests.reading.samples import TOWNS, TOWNS_CSV, read, refusal, rows_of, said, warned


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,8,,5", 'row 5, column "latitude": the empty cell is not a latitude'),
        ("a,here,there,5", 'row 5, column "longitude": "here" is not a longitude'),
        ("a,8,147,5", 'row 5, column "latitude": "147" is not a latitude from -90 to 90'),
        ("a,400,47,5", 'row 5, column "longitude": "400" is not a longitude'),
        ("a,8,47,-5", 'row 5, column "population": "-5" is negative'),
        ("a,8,47,many", 'row 5, column "population": "many" is not a number'),
        ("a,8,47,1e999", 'row 5, column "population": "1e999" is too large'),
    ],
)
def test_a_bad_value_names_its_place(row, message):
    assert refusal(TOWNS_CSV + row).startswith(f"towns.csv, {message}")


def test_text_in_the_first_row_is_not_taken_for_a_header():
    assert "row 2" in refusal("name,x,y\na,here,there\nb,1,2\n")


def test_weights_cannot_all_be_zero():
    assert 'every weight in column "weight" is 0' in refusal("x,y,weight\n1,2,0\n3,4,0\n")


def test_a_missing_weight_is_zero_with_a_notice():
    points = read(TOWNS_CSV + "a,8,47,n/a\n")
    assert points.weights[-1] == 0
    assert said(points, "row 5", "weight 0")


def test_rows_with_no_coordinates_are_accounted_for():
    points = read(TOWNS_CSV + "District,,,1200\nUnknown,NA,NA,34\n")
    assert rows_of(points) == TOWNS
    assert said(points, "left out 2 rows with no coordinates (rows 5 and 6)", "weight of 1,234")


def test_totals_and_footnotes_may_start_in_a_coordinate_column():
    points = read("x,y,weight\n1,2,3\n4,5,6\nTotal,,9\nSource: census, 2020\nAll figures rounded\n")
    assert points.weights.tolist() == [3, 6]
    assert said(points, "1 row of totals (row 4)")


def test_a_lone_origin_is_left_out_only_without_weight():
    assert rows_of(read(TOWNS_CSV + "a,0,0,0\n")) == TOWNS
    assert said(read(TOWNS_CSV + "a,0,0,0\n"), "left out 1 row at (0, 0)", "row 5")
    assert warned(read(TOWNS_CSV + "a,0,0,9\n"), "kept 1 point at (0, 0)", "row 5")
    assert len(read("x,y,weight\n0,0,0\n500,500,1\n")) == 2


def test_repeated_rows_are_kept():
    points = read("x,y\n1,2\n3,4\n1,2\n")
    assert len(points) == 3
    assert said(points, "repeating", "row 4")


def test_a_row_that_weighs_like_a_total_is_pointed_out():
    towns = "".join(f"{i},1,10\n" for i in range(6))
    assert warned(read(f"x,y,weight\n3,3,60\n{towns}"), "like a total", "row 2")


def test_swapped_degrees():
    assert "probably swapped" in refusal("lon,lat\n40.7,-111.9\n")
    assert warned(read("lon,lat\n31.7,-82.2\n33.1,-84.4\n"), "look swapped")
    assert warned(read(TOWNS_CSV + "a,7.5,47.5,1\nb,46.9,7.4,1\n"), "look swapped", "row 6")
    assert not warned(read(TOWNS_CSV), "swapped")


def test_longitudes_may_run_to_360():
    assert read("lon,lat\n179,-17\n181.5,-16\n").xy[:, 0].tolist() == [179, 181.5]
