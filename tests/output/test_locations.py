"""Sites in words, and the settlements that their lorries pass."""

import numpy as np
import pytest
import shapely

from frontier import Points, make_problem
from frontier.model.layers import Shapes
from frontier.model.rasters import Grid, Raster, Tile
from frontier.output.locations import onward_traffic, site_locations, through_traffic
from frontier.output.site_facts import site_facts
from tests.output.studies import BOX, placed

GRID, ORIGIN = "EPSG:27700", np.array([400_000, 300_000])


@pytest.fixture(scope="module")
def valley():
    return three_villages()


def three_villages(**options):
    """Along one road, which has a name in the west and only a number in the east."""
    lines = shapely.linestrings(np.add(ORIGIN, [[(0, 0), (3000, 0)], [(3000, 0), (9000, 0)]]))
    roads = Shapes(lines, GRID, names=("Mill Lane", ""), columns={"ref": [None, "B668"]})
    xy = np.add(ORIGIN, [(0, 0), (3000, 0), (9000, 0)])
    villages = Points(xy, [60, 30, 10], names=["Wend", "Midby", "Eastby"], crs=GRID)
    return make_problem(villages, box=(399_000, 299_000, 410_000, 301_000), roads=roads, **options)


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


def test_the_onward_haul_passes_settlements_in_order(valley):
    problem = three_villages(onward=Points([np.add(ORIGIN, (-500, 0))], names=["Plant"], crs=GRID))
    assert onward_traffic(problem, plan_at(problem, (6, 0.2))) == [["Midby", "Wend"]]
    assert onward_traffic(valley, plan_at(valley, (6, 0.2))) is None


def test_a_steep_track_is_told_as_drawn_and_as_counted():
    grid = Grid((100.0, 0.0, 398_000.0, 0.0, -100.0, 302_000.0), 40, 130, GRID)
    northward = np.tile(20.0 * np.arange(40, 0, -1, dtype=np.float32)[:, None], 130)  # 20%
    heights = Raster((), GRID, "heights", tiles=(Tile(grid, northward),))
    problem = three_villages(elevation=[heights], max_slope="25%")
    assert site_facts(problem, plan_at(problem, (0.1, 0.2)))[0]["Access"] == (
        "Its access track is 200 m on the map, and counts as 400 m for its rise or fall."
    )
