import numpy as np
import pytest
import shapely

from frontier import Areas, InputError, Points, load_problem, make_problem
from frontier.land.report import land_report
from frontier.model.layers import Shapes
from tests.land.cases import EARTH, GEOD
from tests.support import real_file

TOWN, BOX = Points([[2, 2]]), (0, 0, 10, 10)
RIVER = Shapes((shapely.LineString([(-5, 6), (15, 6)]),), label="river")
ROAD = Shapes((shapely.LineString([(0, -5), (0, 15)]),), label="road")


def test_areas_and_what_each_rule_frees_match_hand_figures():
    report = land_report(make_problem(TOWN, box=BOX, away=(RIVER, 1), near=(ROAD, 8)), 1)
    assert report.pockets == pytest.approx((40 - np.pi, 24), rel=1e-4)
    assert report.area == pytest.approx(sum(polygon.area for polygon in report.polygons))
    assert [cost.rule for cost in report.rules] == [
        "D from the centre of every community",
        "1 from river",
        "Within 8 of road",
    ]
    assert [cost.frees for cost in report.rules] == pytest.approx([np.pi, 16, 16], rel=1e-4)
    assert [cost.takes for cost in report.rules] == pytest.approx([np.pi, 20, 20], rel=1e-4)
    assert report.advice is None


def test_with_a_site_area_the_land_is_where_its_centre_may_be():
    problem = make_problem(TOWN, box=BOX, protect=[], away=(RIVER, "D"), site_area=np.pi)
    assert land_report(problem, 1).pockets == pytest.approx((24, 8), rel=1e-4)


def test_areas_are_true_on_the_ground_where_the_map_distorts():
    box = (-110, 30, -85, 45)
    problem = make_problem(Points([[-100, 40], [-86, 31]], crs=EARTH), box=box, units="mi")
    true = abs(GEOD.geometry_area_perimeter(shapely.box(*box).segmentize(0.01))[0]) / 1609.344**2
    report = land_report(problem, 50)
    assert report.area == pytest.approx(true - 2 * np.pi * 50**2, rel=1e-5)
    assert report.polygons[0].bounds == pytest.approx(box)


def test_too_large_a_setback_is_explained():
    report = land_report(make_problem(TOWN, box=BOX, near=(ROAD, 2)), 9)
    assert (report.area, report.pockets) == (0, ())
    assert 'Dropping "Within 2 of road" would free' in report.advice
    assert "largest possible D is 8.246" in report.advice


def test_rules_that_leave_no_land_are_named_and_the_others_are_not():
    pond = Areas((shapely.box(1, 1, 2, 2),), label="pond")
    with pytest.raises(InputError) as error:
        make_problem(TOWN, box=BOX, exclude=pond, away=(ROAD, 3), near=(ROAD, 2))
    assert str(error.value) == (
        'Together, the rules "3 from road" and "Within 2 of road" take all of the box, so no land is left '
        'for a site. Dropping "Within 2 of road" would free 70. Dropping "3 from road" would free 19.'
    )


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"site_area": 100}, "A site of this area does not fit inside the box"),
        ({"site_area": 30, "away": (RIVER, 1)}, "A smaller site area may help"),
        ({"site_area": 50, "protect": [[5, 5]]}, "D from 1 protected point"),
        ({"away": [(RIVER, 7), (ROAD, 11)]}, "Dropping one rule is not enough"),
    ],
)
def test_no_land_comes_with_advice(options, advice):
    with pytest.raises(InputError, match=advice):
        make_problem(TOWN, box=BOX, **options)


@pytest.mark.slow
def test_the_milos_studys_two_parcels_are_reproduced():
    folder = real_file("milos")
    problem = load_problem(
        folder / "Towns_Milos.shp",
        protect="none",
        boundary=f"{folder}/CLC_Milos.shp::CODE_18!=321,323,333",
        away=[
            (folder / f"{name}_Milos.shp", distance)
            for name, distance in (("Towns", "300m"), ("coastline", "300m"), ("Natura", "800m"))
        ],
        near=(f"{folder}/merge_roads_Milos.shp::highway=secondary,tertiary", "400m"),
    )
    large = [area for area in land_report(problem, 0).pockets if area > 1]
    assert large == pytest.approx([22.067, 1.106], rel=3e-3)
