"""A study depends on its inputs, and not on the order in which they came."""

from itertools import permutations

import numpy as np
import pytest
import shapely

from frontier import Areas, Choices, InputError
from frontier.reading import Source
from frontier.study.examples.catalogue import example
from frontier.study.layers import Layer, read_layer, relabelled
from frontier.study.replacing import (
    cut_for,
    with_communities,
    with_extracts_cut,
    with_new_layer,
    without_layers,
)
from frontier.study.saving import read_study, study_bytes
from frontier.study.study import Study
from tests.reading.osm.extracts import MAP, Extract, square


@pytest.fixture(scope="module")
def extract():
    """Only the east, over 5 km from the west's edge, has a village called Birch and a river."""
    shire = Extract()
    shire.border(square(0, 0, 20_000), "Testshire", "6")
    shire.village(1_000, 1_000, "Ash", 3)
    shire.village(18_000, 1_000, "Birch", 3)
    shire.way([(x, 900) for x in range(-100, 20_101, 2_020)], highway="primary")
    shire.way([(17_000, 3_000), (19_000, 3_000)], waterway="river")
    return shire.xml()


def boundary(east):
    box = shapely.transform(
        shapely.box(0, 0, east, 4_000), lambda xy: np.column_stack(MAP(*xy.T, inverse=True))
    )
    return read_layer("boundary", Source(f"to-{east}.geojson", shapely.to_geojson(box).encode()), Choices())


def uploading(source):
    return lambda now: with_communities(now, read_layer("communities", cut_for(now, source), Choices(), "D"))


def after(*steps):
    scenario = example("example:iowa")
    for step in steps:
        scenario = with_extracts_cut(step(scenario))
    return scenario


def essence(scenario):
    problem = scenario.problem()
    rules = sorted(rule.description for rule in problem.rules)
    return rules, problem.demand.given.names, len(problem.protected), round(problem.region.area, 6)


@pytest.mark.slow
def test_an_extract_is_read_again_when_the_boundary_changes(extract):
    west, whole = boundary(4_000), boundary(20_000)
    add_west, add_whole = (lambda now, layer=layer: with_new_layer(now, layer) for layer in (west, whole))

    def drop_west(now):
        return without_layers(now, west)

    assert after(add_west, uploading(extract)).communities.names == ("Ash",)
    direct = after(add_whole, uploading(extract))
    assert sorted(direct.communities.names) == ["Ash", "Birch"]
    assert any("water" in rule for rule in essence(direct)[0])
    for steps in permutations([add_west, uploading(extract), add_whole]):
        assert essence(after(*steps, drop_west)) == essence(direct)
    assert essence(after(add_west, uploading(extract), drop_west)) == essence(after(uploading(extract)))


def test_an_outline_gives_way_to_another_boundary_and_comes_back():
    county = example("example:county")
    reserves = next(layer for layer in county.layers if layer.data.label and "reserve" in layer.label)
    inside = Layer("boundary", reserves.data, built_in=True)
    changed = with_new_layer(county, inside, reserves)
    assert changed.layers_in("boundary") == [inside]
    assert with_new_layer(changed, reserves, inside).problem().digest == county.problem().digest


def test_an_outline_that_has_given_way_is_saved():
    corner = Layer("boundary", Areas([shapely.box(-94, 41, -93, 42)], "EPSG:4326"))
    scenario = with_new_layer(example("example:iowa"), corner)
    opened = read_study(study_bytes(Study(scenario, scenario.problem()))).scenario
    assert (
        without_layers(opened, *opened.layers_in("boundary")).problem().region_label == "the outline of Iowa"
    )


def test_the_same_file_twice_is_refused():
    scenario = with_new_layer(example("example:iowa"), boundary(4_000))
    with pytest.raises(InputError, match="in the study already"):
        with_new_layer(scenario, boundary(4_000))


def test_any_layer_takes_a_label_and_a_file_gets_its_own_back():
    own, built_in = boundary(4_000), example("example:iowa").layers[0]
    assert [relabelled(layer, " the  west ").label for layer in (own, built_in)] == ["the west"] * 2
    assert relabelled(relabelled(own, "the west"), "").label == "to-4000.geojson"
