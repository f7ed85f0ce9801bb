import math

import numpy as np
import pytest
import shapely

from frontier import Points, Shapes, make_problem
from frontier.land.site_warnings import site_warnings

ROAD = Shapes((shapely.LineString([(0, 5), (10, 5)]),), label="lanes")
SITES = np.array([[2.0, 5.5], [4.0, 5.3], [6.0, 5.0]])


def problem_with(**options):
    return make_problem(Points([[1, 5], [9, 5]]), box=(0, 0, 10, 10), **options)


@pytest.mark.parametrize(
    ("options", "what"), [({"roads": ROAD}, "the roads"), ({"near": (ROAD, 1)}, "the lines of lanes")]
)
def test_a_site_across_a_road_gets_a_warning_with_the_remedy(options, what):
    problem = problem_with(site_area=math.pi / 4, **options)
    (warning,) = site_warnings(problem, SITES)
    assert warning.startswith(f"Sites 2 and 3 lie across {what}: ") and "(--away)" in warning
    assert site_warnings(problem, SITES[:1]) == []


def test_a_site_with_no_area_lies_across_nothing():
    assert site_warnings(problem_with(roads=ROAD), SITES) == []
