"""What columns say about roads."""

import pytest

from frontier.travel.roads import SPEEDS
from frontier.travel.roads.tags import ways_of
from tests.travel.roads.oracle import roads


def way(**tags):
    return ways_of(roads([(0, 0), (1, 0)], **{title: [cell] for title, cell in tags.items()}), SPEEDS)


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ({}, True, True),
        ({"oneway": "yes"}, True, False),
        ({"ONEWAY": 1.0}, True, False),
        ({"oneway": True}, True, False),
        ({"oneway": -1}, False, True),
        ({"oneway": float("nan")}, True, True),
        ({"fclass": "primary", "oneway": "F"}, True, False),
        ({"fclass": "primary", "oneway": "T"}, False, True),
        ({"fclass": "motorway", "oneway": "B"}, True, True),
        ({"junction": "roundabout"}, True, False),
        ({"junction": "roundabout", "oneway": "no"}, True, True),
        ({"highway": "motorway", "oneway": ""}, True, False),
        ({"highway": "motorway"}, True, True),
        ({"highway": "primary", "other_tags": '"lanes"=>"2","oneway"=>"-1"'}, False, True),
        ({"highway": "footway"}, False, False),
        ({"fclass": "track_grade2"}, False, False),
        ({"MTFCC": "S1710"}, False, False),
        ({"access": "private"}, False, False),
        ({"access": "destination"}, True, True),
        ({"motor_vehi": "agricultural;forestry"}, False, False),
        ({"access": "yes", "hgv": "no"}, False, False),
        ({"access": "no", "motor_vehicle": "yes"}, True, True),
        ({"vehicle": "no", "hgv": "designated"}, True, True),
    ],
)
def test_directions(tags, forward, backward):
    found = way(**tags)
    assert (found.forward[0], found.backward[0], found.warnings) == (forward, backward, ())


@pytest.mark.parametrize(
    ("tags", "takes_gates"),
    [
        ({"highway": "trunk", "bridge": "no", "tunnel": None}, True),
        ({"fclass": "primary", "bridge": "F", "tunnel": "F"}, True),
        ({"highway": "motorway_link"}, False),
        ({"MTFCC": "S1100"}, False),
        ({"bridge": "viaduct"}, False),
        ({"tunnel": "T"}, False),
    ],
)
def test_gates(tags, takes_gates):
    assert way(**tags).takes_gates[0] == takes_gates


@pytest.mark.parametrize(
    ("tags", "speed"),
    [
        ({}, SPEEDS["unknown"]),
        ({"highway": "road"}, SPEEDS["unknown"]),
        ({"fclass": "tertiary", "maxspeed": 0}, SPEEDS["tertiary"]),
        ({"highway": "trunk", "maxspeed": "GB:nsl_single"}, SPEEDS["trunk"]),
        ({"highway": "trunk", "maxspeed": "30 mph"}, 48.28032),
        ({"maxspeed": "70;40"}, 40),
        ({"maxspeed": 86.0}, 86),
    ],
)
def test_speeds(tags, speed):
    assert way(**tags).speeds[0] == pytest.approx(speed)


def test_one_way_values_that_may_be_misread_are_a_warning():
    assert '"sometimes" for 1 road' in way(oneway="sometimes").warnings[0]
    assert "northbound" in way(oneway="One way northbound").warnings[0]
    assert "If they mean false and true" in way(oneway="F").warnings[0]


@pytest.mark.parametrize(
    ("tags", "is_road"),
    [
        ({"highway": None, "waterway": "river"}, False),
        ({"highway": None, "other_tags": '"railway"=>"rail"'}, False),
        ({"MTFCC": "H3010"}, False),
        ({"fclass": "rail"}, False),
        ({"highway": "primary", "waterway": None}, True),
        ({"highway": None}, True),
    ],
)
def test_rivers_and_railways_among_the_lines_are_not_driven_on(tags, is_road):
    assert way(**tags).forward.tolist() == [is_road]


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ({"highway": "service", "service": "emergency_access"}, False, False),
        ({"smoothness": "impassable"}, False, False),
        ({"access": "restricted"}, False, False),
        ({"motor_vehicle": "psv;taxi"}, False, False),
        ({"motor_vehicle": "psv;delivery"}, True, True),
        ({"access": "['yes', 'private']"}, False, False),
        ({"access": "no", "hgv": "discouraged"}, False, False),
        ({"hgv": "discouraged"}, True, True),
        ({"oneway:hgv": "yes"}, True, False),
        ({"oneway": "yes", "oneway:hgv": "no"}, True, True),
        ({"oneway:motor_vehicle": "-1"}, False, True),
        ({"oneway:bicycle": "yes"}, True, True),
    ],
)
def test_tags_that_close_a_road_or_make_it_one_way_for_a_lorry(tags, forward, backward):
    found = way(**tags)
    assert (found.forward[0], found.backward[0]) == (forward, backward)


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ({"maxspeed": "130"}, [90, 90]),
        ({"maxspeed": "130", "maxspeed:hgv": "60"}, [60, 60]),
        ({"maxspeed": "50", "maxspeed:hgv": "60"}, [50, 50]),
        ({"maxspeed": "50", "maxspeed:forward": "70"}, [70, 50]),
        ({"maxspeed": "80", "maxspeed:hgv:backward": "30"}, [80, 30]),
        ({"highway": "primary", "maxspeed": "DE:urban"}, [50, 50]),
        ({"maxspeed": "FR:rural"}, [80, 80]),
        ({"maxspeed": "DE:zone:30"}, [30, 30]),
        ({"highway": "max"}, [50, 50]),
    ],
)
def test_a_lorrys_speed_in_each_direction(tags, speeds):
    assert way(**tags).speeds[0].tolist() == speeds


@pytest.mark.parametrize(
    ("tags", "is_open"),
    [
        ({"maxweight": "3.5"}, False),
        ({"maxweight": "7,5 t"}, False),
        ({"maxweight": "18"}, True),
        ({"maxweight": "19 st"}, False),
        ({"maxweight": "26000 kg"}, True),
        ({"maxweight": "none"}, True),
        ({"maxweightrating:hgv": "7.5"}, False),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ (destination)"}, True),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ agricultural"}, False),
        ({"maxweight": "7.5", "hgv": "delivery"}, True),
        ({"maxweight": "7.5", "hgv": "delivery", "bridge": "yes"}, False),
    ],
)
def test_a_weight_limit_closes_a_road_unless_it_exempts_deliveries(tags, is_open):
    layer = roads([(0, 0), (1, 0)], **{title: [cell] for title, cell in tags.items()})
    assert ways_of(layer, SPEEDS, 18).forward.tolist() == [is_open]
    assert ways_of(layer, SPEEDS).forward.tolist() == [True]
