"""Weights chosen by their numbers, and rows that a role should not have."""

import pytest
from shapely import LineString, Point, box

from frontier.reading import Choices, read_points, read_shapes
from tests.reading.samples import geojson, read, source, text, warned

PEOPLE = [1200, 850, 4300, 560]


def census(**shares):
    rows = [
        [i, i % 2, *(round(share * people) for share in shares.values())] for i, people in enumerate(PEOPLE)
    ]
    return text([["x", "y", *shares], *rows])


@pytest.mark.parametrize(
    ("shares", "weight"),
    [
        ({"POBFEM": 0.5, "POB0_14": 0.2, "POBTOT": 1, "POB65_MAS": 0.1}, "POBTOT"),
        ({"P21_POP0014": 0.2, "P15_POP": 1.02, "P21_POP": 1, "P21_POP2024": 0.1}, "P21_POP"),
        ({"TOT_P_2018": 0.9, "TOT_P_2021": 1}, "TOT_P_2021"),
        ({"pop65": 0.2, "pop_est": 1}, "pop_est"),
        ({"pop_a": 0.3, "pop_b": 1}, "pop_b"),
        ({"pop1990": 1.6, "pop2020": 1}, "pop2020"),
        ({"pop_2020": 1, "pop_metro": 3}, "pop_2020"),
        ({"population": 1, "pop_served": 3}, "population"),
        ({"pop_male": 0.4, "pop_female": 0.6, "P1": 1}, "P1"),
        ({"h": 0.4, "m": 0.6, "t": 1, "income": 9}, "t"),
        ({"pop_u18": 0.2, "Total": 1}, "Total"),
        ({"age_0_14": 0.2, "women": 0.5, "TOT_2021": 1}, "TOT_2021"),
        ({"pop2020": 1, "Total": 7}, "pop2020"),
        ({"height": 0.5, "income": 9}, None),
    ],
)
def test_a_total_is_at_least_each_of_its_parts(shares, weight):
    points = read(census(**shares))
    assert (points.weight_name, points.warnings) == (weight, ())


def test_a_part_with_no_total_is_a_warning_until_it_is_chosen():
    assert warned(read(census(POB0_14=0.2)), '"POB0_14"', "--weight")
    assert not read(census(POB0_14=0.2), weight="POB0_14").warnings


@pytest.mark.parametrize(
    ("column", "values", "kept"),
    [
        ("year", [2019, 2020], 2020),
        ("TIME_PERIOD", ["2020-01-01", "2021-01-01"], "2021-01-01"),
        ("sex", "MT", "T"),
    ],
)
def test_places_that_come_several_times(column, values, kept):
    content = text([["x", "y", column, "pop"], *([i, 1, v, 10 + i] for v in values for i in range(3))])
    assert warned(read(content), f"towns.csv::{column}={kept}")
    points = read(content, filters=[f"{column}={kept}"])
    assert (points.weights.sum(), points.warnings) == (33, ())


def test_years_are_found_by_name_where_positions_drift():
    rows = [[name, i + year / 1e4, 1, year, 5] for year in (2019, 2020) for i, name in enumerate("abc")]
    assert warned(read(text([["name", "x", "y", "Jahr", "pop"], *rows])), "Jahr=2020")


def test_a_year_column_alone_is_no_warning():
    rows = [[name, i, 1, 2019 + i % 2, 5] for i, name in enumerate("abcd")]
    assert not read(text([["name", "x", "y", "year", "pop"], *rows])).warnings


@pytest.mark.parametrize(
    ("column", "open_", "closed"),
    [
        ("Current Status", "Open", "Closed"),
        ("status", "Active", "Inactive - capped, 1998"),
        ("Betrieb", "aktiv", "stillgelegt"),
        ("active", "yes", "no"),
        ("is_closed", "0", "1"),
    ],
)
def test_a_closed_facility_shows_the_filter_that_leaves_it_out(column, open_, closed):
    file = source(f'name,x,y,{column}\na,1,1,{open_}\nb,2,2,"{closed}"\n')
    (warning,) = read_points(file, role="existing").warnings
    shown = warning.partition("towns.csv::")[2].removesuffix(".")
    points = read_points(file, Choices(filters=[shown]), role="existing")
    assert (points.names, points.warnings) == (("a",), ())
    assert not read_points(file, role="protect").warnings


def test_open_facilities_are_no_warning():
    content = "name,x,y,State,status,liner\nClosed Loop Works,1,1,IA,Open,no\nb,2,2,IA,Active,yes\n"
    assert not read_points(source(content), role="existing").warnings


@pytest.mark.parametrize("shape", [box(0, 0, 1, 1), LineString([(0, 0), (1, 1)])])
def test_protected_shapes_need_away(shape):
    assert warned(read_points(geojson([shape]), role="protect"), "not the edges", "--away land.geojson D")
    assert not read_points(geojson([shape])).warnings
    assert not read_points(geojson([Point(1, 1)]), role="protect").warnings


@pytest.mark.parametrize(
    ("rows", "is_stray"),
    [
        ("-149.9,61.2 -147.7,64.8 -134.4,58.3 134.7,58.4 -161.8,60.8 -165.4,64.5", True),
        ("-0.72,52.67 -0.60,52.64 -0.75,52.58 0.66,52.62", True),
        ("151.2,-33.9 150.9,-34.4 149.1,-35.3 150.3,33.7", True),
        ("-1.26,51.75 -1.90,52.48 -1.13,52.64 1.30,52.63", False),
    ],
)
def test_a_point_that_lost_its_minus_is_a_warning(rows, is_stray):
    points = read_points(source("\n".join(["lon,lat", *rows.split()])))
    assert ["sign" in text and "row 5" in text for text in points.warnings] == [True] * is_stray


def test_parcels_with_no_names_go_by_their_id():
    rows = [f'{k},{pin},"POLYGON((0 0,{k} 0,1 1,0 0))"' for k, pin in enumerate(["12-004", "19-230"], 1)]
    parcels = read_shapes(source("\n".join(["OBJECTID,PARCEL_ID,wkt", *rows])), role="candidates")
    assert parcels.names == parcels.columns["PARCEL_ID"] == ("12-004", "19-230")
