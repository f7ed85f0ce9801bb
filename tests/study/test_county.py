"""The invented county holds together as a place."""

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from frontier import load_problem
from frontier.land.terrain import site_terrain
from frontier.study.examples.county import county, in_metres
from frontier.study.examples.valley import valley


@pytest.mark.slow
def test_the_county_is_the_same_every_time_and_says_that_it_is_invented():
    first = county()
    second = county.__wrapped__()
    assert second.homes.shapes == first.homes.shapes
    assert second.communities.names == first.communities.names
    assert "invented" in first.communities.notices[0]


def test_people_live_in_named_villages_on_dry_land_inside_the_outline():
    place = county()
    villages, homes = place.communities, np.array(place.homes.shapes)
    kinds = np.array(place.homes.columns["kind"])
    assert len(set(villages.names)) == len(villages) > 20
    assert villages.weights.argmax() == 0
    assert villages.weights.min() > 0
    assert shapely.is_valid(homes).all()
    assert shapely.contains(place.outline.shapes[0], homes).all()
    assert shapely.contains_xy(homes[kinds == "village"], villages.xy).all()
    assert (kinds == "farm").sum() > 20
    buildings = shapely.STRtree(homes[kinds != "village"])
    for layer in (place.water, place.reserves, place.airfields, place.roads):
        assert buildings.query(layer.shapes, "intersects").size == 0


def test_roads_are_one_network_through_every_village_and_cross_water_on_bridges():
    place = county()
    xy, road = shapely.get_coordinates(place.roads.shapes, return_index=True)
    nodes, node = np.unique(xy, axis=0, return_inverse=True)
    joined = road[1:] == road[:-1]
    graph = coo_array((np.ones(joined.sum()), (node[:-1][joined], node[1:][joined])), (len(nodes),) * 2)
    assert connected_components(graph, directed=False)[0] == 1
    assert set(map(tuple, place.communities.xy)) <= set(map(tuple, nodes))
    wet = shapely.intersects(shapely.union_all(place.water.shapes), place.roads.shapes)
    assert wet.any()
    assert wet.tolist() == [cell == "yes" for cell in place.roads.columns["bridge"]]
    assert {"primary", "secondary", "tertiary", "residential"} <= set(place.roads.columns["highway"])


@pytest.mark.slow
def test_the_valley_has_room_for_its_railway_and_marsh_and_keeps_its_villages_off_the_hills():
    place, problem = county(), load_problem("example:valley")
    added = valley(place)
    homes = shapely.STRtree(in_metres(place.homes.shapes))
    assert homes.query(in_metres(added.railways.shapes + added.wetlands.shapes), "dwithin", 50).size == 0
    assert (site_terrain(problem, place.communities.xy)[1] < 15).all()
    (steep,) = (rule for rule in problem.rules if rule.layer.theme == "slope")
    study_area = problem.outline.projected[0]
    assert (
        0.05 < shapely.area(shapely.intersection(steep.projected, study_area)).sum() / study_area.area < 0.25
    )
    assert problem.warnings == ()
