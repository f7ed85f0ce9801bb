"""Onward trips by each kind of travel."""

import numpy as np
import pytest
import shapely

from frontier import InputError, Points, make_problem
from frontier.model.layers import TripTable
from frontier.model.service import Sites
from tests.travel.roads.oracle import road_case, roads
from tests.travel.roads.test_travel import BOX, SQUARE, random_sites, sites_at


@pytest.mark.parametrize(("travel", "trips"), [("straight", [5, 1]), ("rectilinear", [7, 1])])
def test_each_facility_sends_to_its_nearest_plant(travel, trips):
    problem = make_problem(Points([(0, 0)]), box=BOX, travel=travel, onward=Points([(3, 4), (-9, 0)]))
    sites = sites_at(problem, [(0, 0), (-8, 0)])
    assert np.array(problem.travel.onward(problem, sites)) == pytest.approx(np.array([[0, 1], trips]))
    assert shapely.length(problem.travel.onward_lines(problem, sites)) == pytest.approx([5, 1])


def test_onward_haul_keeps_to_one_way_streets():
    layer = roads(SQUARE, oneway=["yes"])
    problem = make_problem(Points([(0, 4)]), box=BOX, roads=layer, onward=Points([(2, -0.25)]))
    sites = sites_at(problem, [(1, 0.5), (3, 0.5), (2, 0.5)])
    assert problem.travel.onward(problem, sites)[1] == pytest.approx([1.75, 15.75, 0.75])
    assert not any("beyond the loaded roads" in notice for notice in problem.notices)


@pytest.mark.parametrize("seed", range(6))
def test_onward_trips_agree_with_the_oracle_and_with_their_lines(seed):
    plants = np.random.default_rng(seed).uniform(0, 10, (3, 2))
    problem, oracle, _, frontage = road_case(seed, onward=Points(plants))
    sites = random_sites(problem, frontage, seed, 8)
    drives = np.array(
        [
            oracle.trips(sites.gates, plant, foot)
            for plant, foot in zip(plants, feet(oracle, plants), strict=True)
        ]
    )
    nearest, trips = problem.travel.onward(problem, sites)
    assert trips == pytest.approx(drives.min(axis=0) + np.hypot(*(sites.lonlat - sites.gates).T))
    assert nearest.tolist() == drives.argmin(axis=0).tolist()
    assert shapely.length(problem.travel.onward_lines(problem, sites)) == pytest.approx(trips)


def feet(oracle, plants):
    return [np.add(a, share * np.subtract(b, a)) for a, b, share in map(oracle.locate, plants)]


def test_beyond_the_roads_the_way_is_straight_at_a_roads_speed_and_a_notice_says_so():
    crs, corner = "EPSG:32632", np.array([500_000.0, 5_000_000.0])
    layer = roads(corner + [(0, 0), (5000, 0)] * np.ones(2), crs=crs)
    plant = Points([corner + np.array([31_000, 0])], names=["Far works"], crs=crs)
    homes = Points([corner, corner + np.array([5000, 500])], crs=crs)
    problem = make_problem(homes, roads=layer, travel="road-time", onward=plant)
    here = problem.demand.lonlat[:1]
    minutes = 60 * (5 / 50 + 25 / 50 + 1 / 15)
    assert problem.travel.onward(problem, Sites(here, problem.project(here)))[1] == pytest.approx(
        [minutes], rel=1e-3
    )
    assert any("Far works (26 km)" in notice and "straight line" in notice for notice in problem.notices)


def test_a_trip_table_cannot_measure_onward_haul():
    table, point = TripTable(np.ones((1, 1))), Points([(0, 0)])
    with pytest.raises(InputError, match="no costs from the candidates to a plant"):
        make_problem(point, box=BOX, candidates=Points([(1, 1)]), trips=table, onward=point)
