"""What an extract knows to be in the way of sites, tracks and lorries."""

import pytest
import shapely

from frontier.reading import Choices, read_areas, read_shapes
from frontier.reading.osm.extract import layers_of
from frontier.study.starting import group_of, starting_layers
from tests.reading.osm.extracts import metres, shire, square


@pytest.mark.parametrize(
    ("layer", "tags", "kind"),
    [
        ("buildings", {"building": "barn"}, "barn"),
        ("wetlands", {"natural": "wetland", "wetland": "marsh"}, "marsh"),
        ("in_use", {"landuse": "cemetery"}, "cemetery"),
        ("in_use", {"leisure": "golf_course"}, "golf_course"),
        ("in_use", {"amenity": "school"}, "school"),
        ("in_use", {"military": "range"}, "military"),
        ("in_use", {"historic": "archaeological_site"}, "historic"),
        ("forest", {"natural": "wood"}, "wood"),
        ("industrial", {"landuse": "quarry"}, "quarry"),
    ],
)
def test_areas_go_into_their_layer(layer, tags, kind):
    extract = shire()
    extract.way(square(3_000, 3_000, 100), **tags)
    extract.node((3_500, 3_500), **tags)
    found = read_areas(extract.xml(), Choices(sheet=layer))
    assert (found.columns["kind"][-1], found.theme) == (kind, layer)
    assert metres(found.shapes[-1]).area == pytest.approx(100**2, rel=1e-3)


def test_sites_keep_off_bridges_and_tracks_pass_under_them_and_both_pass_over_tunnels():
    extract = shire()
    for y, structure in ((2_000, {}), (2_100, {"bridge": "viaduct"}), (2_200, {"tunnel": "yes"})):
        for tags in ({"railway": "rail"}, {"highway": "motorway"}, {"waterway": "canal"}):
            extract.way([(3_000, y), (4_000, y)], **tags, **structure)
    extract.way([(3_000, 2_500), (4_000, 2_500)], waterway="stream")
    extract.way([(3_000, 2_600), (4_000, 2_600)], power="line")
    extract.way(square(900, 900, 400), landuse="residential")
    layers = [layer for layer in starting_layers(extract.xml()) if group_of(layer)]
    assert [(layer.role, layer.label, len(layer.data.shapes)) for layer in layers] == [
        ("away", "public roads", 5),
        ("away", "railways", 2),
        ("away", "power lines", 1),
        ("exclude", "buildings", 54),
        ("barrier", "motorways", 1),
        ("barrier", "railways", 1),
        ("barrier", "rivers, canals and lakes", 3),
        ("barrier", "residential areas", 1),
        ("barrier", "buildings", 54),
    ]
    assert not any("filter" in text for layer in layers for text in layer.data.notices)


@pytest.mark.parametrize(
    ("tags", "blocks"),
    [
        ({"barrier": "bollard"}, True),
        ({"barrier": "bollard", "motor_vehicle": "destination"}, False),
        ({"barrier": "gate"}, False),
        ({"barrier": "gate", "access": "private"}, True),
        ({"barrier": "lift_gate", "locked": "yes"}, True),
        ({"barrier": "cattle_grid"}, False),
    ],
)
def test_a_barrier_on_a_road_is_marked_if_it_stops_a_lorry(tags, blocks):
    extract = shire()
    extract.node((3_100, 3_000), **tags)
    extract.way([(3_000, 3_000), (3_100, 3_000), (3_200, 3_000)], highway="primary")
    roads = read_shapes(extract.xml(), Choices(sheet="roads"))
    assert roads.columns.get("blocked_at", [None])[-1] == ("1" if blocks else None)


def test_a_bollard_at_a_junction_closes_the_side_road():
    extract = shire()
    extract.node((3_100, 3_000), barrier="bollard")
    extract.way([(3_000, 3_000), (3_100, 3_000), (3_200, 3_000)], highway="primary")
    extract.way([(3_100, 3_000), (3_100, 3_300)], highway="residential")
    assert read_shapes(extract.xml(), Choices(sheet="roads")).columns["blocked_at"][-2:] == (None, "0")


def sea(*coasts):
    extract = shire()
    for coast in coasts:
        extract.way(coast, natural="coastline")
    sheet = layers_of(extract.xml())["sea"]
    return shapely.union_all(metres(sheet.shapes)), sheet.warnings


def test_the_sea_lies_to_the_right_of_the_coast_and_round_its_islands():
    water, warnings = sea([(0, 600), (5_000, 700)], [(5_000, 700), (10_050, 600)], square(2_000, 100, 200))
    assert water.intersection(shapely.box(0, 0, 10_000, 10_000)).area == pytest.approx(6.46e6, rel=1e-3)
    assert warnings == ()


def test_an_island_has_sea_all_round():
    water, warnings = sea(square(200, 200, 9_500))
    assert shapely.contains_xy(water, [(100, 100), (9_900, 5_000), (5_000, 5_000)]).tolist() == [
        True,
        True,
        False,
    ]
    assert warnings == ()


@pytest.mark.parametrize("coast", [[(0, 600), (5_000, 600)], [(10_000, 600), (0, 600)]])
def test_a_coast_with_a_gap_or_the_wrong_way_round_is_a_warning_and_drowns_no_village(coast):
    water, warnings = sea(coast)
    assert "coastline" in warnings[0]
    assert not shapely.contains_xy(water, 1_100, 1_100)
