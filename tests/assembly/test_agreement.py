"""Warnings that take several layers to see."""

import numpy as np
import pytest
from shapely import LineString, box

from frontier import Areas, Points, make_problem
from frontier.earth.systems import convert
from frontier.model.layers import DEGREES, Shapes

CORNERS = np.array([[13.1, 52.3], [13.7, 52.3], [13.7, 52.7], [13.1, 52.7], [13.4, 52.5]])
TOWNS = Points(CORNERS, crs=DEGREES)


def layer_at(role, lon, lat):
    """The arguments for a small layer in a role."""
    if role in ("protect", "existing"):
        return {role: Points([[lon, lat]], crs=DEGREES, label="layer")}
    areas = Areas((box(lon, lat, lon + 0.01, lat + 0.01),), DEGREES, "layer")
    return {
        "exclude": {"exclude": areas},
        "away": {"away": [(areas, "300m")]},
        "setback": {"away": [(areas, "D")]},
        "boundary": {"boundary": [areas, Areas((box(13, 52, 14, 53),), DEGREES)]},
    }[role]


@pytest.mark.parametrize("role", ["protect", "existing", "exclude", "away", "setback", "boundary"])
def test_a_layer_that_misses_the_study_area(role):
    assert make_problem(TOWNS, **layer_at(role, 13.3, 52.4)).warnings == ()
    (elsewhere,) = make_problem(TOWNS, **layer_at(role, 9.0, 48.0)).warnings
    (swapped,) = make_problem(TOWNS, **layer_at(role, 52.4, 13.3)).warnings
    assert "Nothing in layer" in elsewhere and "swapped" not in elsewhere
    assert "Nothing in layer" in swapped and "fits when" in swapped


@pytest.mark.parametrize(
    ("role", "lon"), [("protect", 13.8), ("setback", 13.8), ("existing", 14.5), ("away", 13.702)]
)
def test_a_layer_just_outside_still_matters(role, lon):
    assert make_problem(TOWNS, **layer_at(role, lon, 52.5)).warnings == ()


def test_a_line_that_crosses_with_no_vertex_near_is_no_miss():
    river = Shapes((LineString([(5, 52.5), (25, 52.5)]),), DEGREES)
    assert make_problem(TOWNS, away=[(river, "100m")]).warnings == ()


def test_an_extract_may_lack_a_theme_but_not_homes():
    airfields, homes = (Shapes((), DEGREES, theme, theme=theme) for theme in ("airfields", "homes"))
    (warning,) = make_problem(TOWNS, away=[(airfields, "3km"), (homes, "300m")]).warnings
    assert "homes" in warning


def test_a_miss_on_a_bare_plane():
    towns = Points([[0, 0], [10, 0], [5, 4]])
    assert make_problem(towns, exclude=box(4, 1, 5, 2)).warnings == ()
    assert "excludes no land" in make_problem(towns, exclude=box(11, 0, 12, 1)).warnings[0]


@pytest.mark.parametrize(
    "region", [{"box": (14, 52, 15, 53)}, {"boundary": Areas((box(14, 52, 15, 53),), DEGREES)}]
)
def test_no_community_inside_the_region(region):
    (warning,) = make_problem(TOWNS, **region).warnings
    assert warning.startswith("No community lies inside")


def test_a_ballpark_shift_is_a_warning_only_between_datums():
    lonlat = CORNERS + np.array([107.3, -28.5])
    towns, homes = Points(lonlat, crs=DEGREES), Points(convert(lonlat, DEGREES, "EPSG:3828"), crs="EPSG:3828")
    (warning,) = make_problem(towns, protect=homes).warnings
    assert "No shift is known from Taiwan Datum 1967" in warning
    alone = make_problem(homes)
    assert alone.warnings == () and any("No shift is known" in notice for notice in alone.notices)


@pytest.mark.parametrize(
    ("crs", "is_told"), [("EPSG:31468", True), ("EPSG:25833", False), ("EPSG:3857", False)]
)
def test_the_accuracy_of_a_shift_is_told_above_a_metre(crs, is_told):
    problem = make_problem(TOWNS, protect=Points(convert(CORNERS, DEGREES, crs), crs=crs))
    assert problem.warnings == ()
    assert any("accurate to about" in notice for notice in problem.notices) == is_told


def test_numbers_that_do_not_suit_their_system():
    grid = convert(CORNERS, DEGREES, "EPSG:31468")
    assert "fit it with x and y swapped" in make_problem(Points(grid[:, ::-1], crs="EPSG:31468")).warnings[0]
    assert "far outside" in make_problem(Points(grid, crs="EPSG:2056")).warnings[0]
    assert "look like degrees" in make_problem(Points(CORNERS, crs="EPSG:3857")).warnings[0]
    assert "no known unit" in make_problem(Points(grid)).warnings[0]
    assert make_problem(Points(grid - grid.min(axis=0))).warnings == ()
