"""Sites in words, and the settlements that their lorries pass."""

import numpy as np
import pytest
import shapely

from frontier import Points, make_problem
from frontier.model.layers import Shapes
from frontier.output.locations import site_locations, through_traffic
from tests.output.studies import BOX, placed

GRID, ORIGIN = "EPSG:27700", np.array([400_000, 300_000])


@pytest.fixture(scope="module")
def valley():
    """Three villages along one road, which has a name in the west and only a number in the east."""
    lines = shapely.linestrings(np.add(ORIGIN, [[(0, 0), (3000, 0)], [(3000, 0), (9000, 0)]]))
    roads = Shapes(lines, GRID, names=("Mill Lane", ""), columns={"ref": [None, "B668"]})
    xy = np.add(ORIGIN, [(0, 0), (3000, 0), (9000, 0)])
    villages = Points(xy, [60, 30, 10], names=["Wend", "Midby", "Eastby"], crs=GRID)
    return make_problem(villages, box=(399_000, 299_000, 410_000, 301_000), roads=roads)


def plan_at(problem, *offsets):
    return placed(problem, *problem.unproject(problem.demand.projected[0] + np.array(offsets)))


def test_a_site_is_placed_by_its_nearest_settlement_and_its_road(valley):
    assert site_locations(valley, plan_at(valley, (0.6, 0.6), (7.8, -0.1))) == [
        "850 m north-east of Wend, off Mill Lane",
        "1.2 km west of Eastby, off the B668",
    ]


def test_places_with_no_names_give_no_words():
    problem = make_problem(Points([(1, 1), (9, 9)], names=["17", "18"]), box=BOX)
    assert site_locations(problem, placed(problem, (5, 5))) == [""]


def test_the_parts_of_a_town_count_as_one_place():
    names, place = ["Wend west", "Wend east"], {"place": ["Wend", "Wend"]}
    problem = make_problem(Points([(4, 2), (6, 2)], names=names, weight_name="homes", columns=place), box=BOX)
    assert site_locations(problem, placed(problem, (5, 5))) == ["3 map units north of Wend"]


def test_lorries_pass_only_the_settlements_on_their_way(valley):
    assert through_traffic(valley, plan_at(valley, (6, 0.2))) == [{"Midby": pytest.approx(0.6)}]
