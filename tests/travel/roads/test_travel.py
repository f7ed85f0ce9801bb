"""Trips by road as the judge measures them."""

import pickle

import numpy as np
import osmium
import pytest
import shapely

from frontier import Points, make_problem
from frontier.judge.measure import all_facilities, measured_plan, service_of
from frontier.model.service import Service, Sites
from frontier.travel.roads import SPEEDS
from tests.support import real_file
from tests.travel.roads.oracle import Oracle, road_case, roads

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)]
BOX = (-5, -5, 15, 15)


def sites_at(problem, sites, gates=None):
    sites = np.array(sites, float)
    return Sites(sites, problem.project(sites), None if gates is None else np.array(gates, float))


def random_sites(problem, frontage, seed, count=4):
    """Gates at junctions and along roads, with sites beside them."""
    rng = np.random.default_rng(seed)
    shares = np.where(rng.random(count) < 0.3, 1.0, rng.random(count))
    gates = shapely.get_coordinates(
        shapely.line_interpolate_point(rng.choice(frontage, count), shares, normalized=True)
    )
    return sites_at(problem, gates + rng.normal(0, 0.002 if problem.projection else 0.2, gates.shape), gates)


def test_a_trip_is_a_leg_a_drive_and_a_track():
    problem = make_problem(Points([(1, -0.25), (4.5, 3)]), box=BOX, roads=roads(SQUARE))
    trips = problem.travel.trips(problem, sites_at(problem, [(3.3, 0.4)], [(3, 0)]))
    assert trips[0] == pytest.approx([0.25 + 2 + 0.5, 0.5 + 4 + 0.5])


def test_trips_run_from_the_community_round_a_one_way_ring():
    problem = make_problem(Points([(1, 0), (3.5, 0), (3, 0)]), box=BOX, roads=roads(SQUARE, oneway=["yes"]))
    assert problem.travel.trips(problem, sites_at(problem, [(3, 0)]))[0] == pytest.approx([2, 15.5, 0])


def test_a_gate_at_the_end_of_a_one_way_road_is_at_the_junction():
    layer = roads(
        [(0, 0), (2, 3), (4, 0)], [(0, 0), (4, 0), (6, 0)], oneway=["yes", "no"], bridge=["no", "yes"]
    )
    problem = make_problem(Points([(6, 0)]), box=BOX, roads=layer)
    assert problem.travel.trips(problem, sites_at(problem, [(4, 0)]))[0] == pytest.approx([2])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("earth", "timed"), [(False, False), (True, False), (True, True)])
def test_trips_agree_with_the_oracle(seed, earth, timed):
    problem, oracle, _, frontage = road_case(seed, earth, timed)
    sites = random_sites(problem, frontage, seed)
    true = np.array(
        [oracle.trips(problem.demand.lonlat, *pair) for pair in zip(sites.lonlat, sites.gates, strict=True)]
    )
    assert problem.travel.trips(problem, sites) == pytest.approx(true, rel=2e-4 if earth else 1e-9)
    facility, trip = problem.travel.nearest(problem, sites)
    assert trip == pytest.approx(problem.travel.trips(problem, sites).min(axis=0), rel=1e-12)
    assert true[facility, np.arange(len(trip))] == pytest.approx(trip, rel=2e-4)


def test_of_two_facilities_in_one_place_the_first_serves():
    problem = make_problem(Points([(1, 0), (0, 3)]), box=BOX, roads=roads(SQUARE))
    assert problem.travel.nearest(problem, sites_at(problem, [(3, 0.5)] * 3))[0].tolist() == [0, 0]


def test_an_existing_facility_uses_the_nearest_gate_that_is_not_on_a_bridge():
    layer = roads([(0, 0), (4, 0)], [(4, 0), (8, 0)], bridge=["no", "yes"])
    problem = make_problem(Points([(0, 0)]), box=BOX, roads=layer, existing=Points([(7, 4)]))
    facilities = all_facilities(problem, measured_plan(problem, np.array([[1.0, 0.5]]), 0.0).placed)
    assert facilities.gates == pytest.approx(np.array([(4, 0), (1, 0)]))
    assert problem.travel.trips(problem, facilities)[:, 0] == pytest.approx([4 + 5, 1.5])


def test_the_track_ends_at_the_fence_and_the_trip_at_the_centre():
    problem = make_problem(Points([(0, 0)]), box=BOX, roads=roads(SQUARE), site_area=np.pi * 0.5**2)
    sites = sites_at(problem, [(2, -1.4), (2, -0.3), (2, -1.6)])
    assert problem.travel.access(problem, sites) == pytest.approx([0.9, 0, 1.1])
    assert problem.travel.access(problem, sites, existing=1) == pytest.approx([1.4, 0, 1.1])
    assert problem.travel.trips(problem, sites)[:, 0] == pytest.approx([3.4, 2.3, 3.6])
    (fault,) = problem.travel.faults(problem, sites)
    assert fault.startswith("Site 3 needs an access track of 1.1")


def test_a_gate_off_the_roads_or_on_a_motorway_is_a_fault():
    layer = roads([(0, 0), (4, 0)], [(4, 0), (8, 0)], highway=["primary", "motorway"])
    problem = make_problem(Points([(0, 0)]), box=BOX, roads=layer)
    gates = [(1, 0), (2, 0.1), (6, 0)]
    assert problem.travel.faults(problem, sites_at(problem, gates, gates)) == [
        "The gate of site 2 is on no road of the main network.",
        "The gate of site 3 is on a motorway, a bridge or a tunnel.",
    ]


@pytest.mark.parametrize("seed", range(8))
def test_routes_lie_on_the_roads_and_carry_all_the_travel(seed):
    problem, _, _, frontage = road_case(seed, homes=25)
    sites = random_sites(problem, frontage, seed, 3)
    service = service_of(problem, sites)
    routes = problem.travel.routes(problem, sites, service)
    carried = np.bincount(routes.facilities, shapely.length(routes.lines) * routes.loads, 3)
    assert carried == pytest.approx(np.bincount(service.facility, problem.weights * service.trip, 3))
    off_road = shapely.difference(
        routes.lines, shapely.union_all(problem.travel.network(problem)).buffer(1e-9)
    )
    straight = problem.travel.main.legs + problem.travel.access(problem, sites)[service.facility]
    assert shapely.length(off_road) @ routes.loads == pytest.approx(problem.weights @ straight, rel=1e-6)


def test_routes_follow_a_community_that_is_split():
    problem = make_problem(Points([(0, 0)], [10]), box=BOX, roads=roads(SQUARE))
    service = Service(np.array([0, 0]), np.array([0, 1]), np.array([0.7, 0.3]), np.array([1.0, 6.0]))
    routes = problem.travel.routes(problem, sites_at(problem, [(1, 0), (2, 4)]), service)
    assert routes.loads == pytest.approx([7, 3])
    assert shapely.length(routes.lines) == pytest.approx([1, 6])


def test_service_areas_follow_the_roads_and_not_the_crow():
    hairpin = [(0, 0), (10, 0), (10, 2), (0, 2)]
    problem = make_problem(Points([(0, 0), (0, 2), (5, 2)]), box=BOX, roads=roads(hairpin))
    within = shapely.box(0, -1, 11, 3)
    south, north = problem.travel.service_areas(problem, sites_at(problem, [(0, 0), (8, 2)]), within)
    assert north.contains(shapely.Point(0.1, 1.9)) and north.contains(shapely.Point(7.3, 0))
    assert south.contains(shapely.Point(6.7, 0))
    assert (south.area, north.area) == pytest.approx((14, 30), rel=0.02)
    assert south.area + north.area == pytest.approx(within.area)


def test_the_digest_covers_directions_speeds_and_reach_and_survives_pickling():
    def digest(oneway="no", **options):
        layer = roads(np.array(SQUARE) / 100, crs="EPSG:4326", oneway=[oneway])
        homes = Points([(0, 0), (0.04, 0), (0, 0.04)], crs="EPSG:4326")
        return pickle.loads(pickle.dumps(make_problem(homes, roads=layer, **options).travel)).digest

    timed = [digest(travel="road-time", speeds=speeds) for speeds in ({}, {"unknown": 9}, {"off-road": 9})]
    assert len({digest(), digest("yes"), digest("-1"), digest(max_access="2km"), *timed}) == 7
    assert digest() == digest()


@pytest.mark.slow
def test_andorras_trips_agree_with_a_directed_search_of_the_raw_extract():
    drivable = {*SPEEDS, "road"}
    lines, tags, places = [], [], []
    for item in (
        osmium.FileProcessor(real_file("osm/andorra.osm.pbf"))
        .with_locations()
        .with_filter(osmium.filter.KeyFilter("highway", "place"))
    ):
        if item.is_node() and item.tags.get("place") in ("town", "village", "hamlet"):
            places.append((item.lon, item.lat))
        if item.is_way() and item.tags.get("highway", "") in drivable:
            lines.append([(node.lon, node.lat) for node in item.nodes])
            tags.append(dict(item.tags))
    columns = {
        title: [each.get(title) for each in tags] for title in ("highway", "oneway", "junction", "tunnel")
    }
    problem = make_problem(Points(places, crs="EPSG:4326"), roads=roads(*lines, crs="EPSG:4326", **columns))
    ways = []
    for line, each in zip(lines, tags, strict=True):
        oneway = each.get("oneway", "yes" if each.get("junction") in ("roundabout", "circular") else "no")
        ways.append((line, oneway != "-1", oneway != "yes", 1.0))
    hub = max((line for line, each in zip(lines, tags, strict=True) if each.get("ref") == "CG-2"), key=len)[1]
    directed = Oracle(ways, hub, earth=True)
    undirected = Oracle([(line, 1, 1, 1.0) for line in lines], hub, earth=True)
    sites = measured_plan(problem, np.array(places[::12]) + 0.001, 0.0).placed
    trips = problem.travel.trips(problem, sites)
    for row, site, gate in zip(trips, sites.lonlat, sites.gates, strict=True):
        assert row == pytest.approx(directed.trips(places, site, gate), abs=1e-4)
    assert np.abs(trips[0] - undirected.trips(places, sites.lonlat[0], sites.gates[0])).max() > 0.2
