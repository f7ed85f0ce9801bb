"""Communities gathered from an extract's homes."""

import numpy as np
import pytest

from frontier.model.errors import InputError
from frontier.reading.osm import extract_communities
from frontier.reading.source import open_source
from tests.reading.osm.extracts import MAP, Extract, shire, square
from tests.support import real_file


def weights(extract):
    points = extract_communities(extract.xml())
    return dict(zip(points.names, points.weights.tolist(), strict=True))


def test_each_village_is_a_community_at_the_middle_of_its_houses():
    points = extract_communities(shire().xml())
    assert points.names == ("Ash", "Birch")
    assert points.weights.tolist() == [36, 16]
    assert np.column_stack(MAP(*points.xy.T)) == pytest.approx(np.array([[1_105] * 2, [8_065] * 2]), abs=0.5)
    assert "estimated homes, not people: one for each of 52 mapped dwellings" in points.notices[0]
    assert "OpenStreetMap" in points.credit


def test_flats_and_lone_farms_count_and_sheds_and_homes_over_the_border_do_not():
    extract = shire()
    extract.way(square(8_200, 8_200, 20), building="apartments", **{"building:levels": "5"})
    extract.node((3_000, 2_500), place="farm")
    extract.way(square(1_300, 1_300, 4), building="yes")
    extract.way(square(-200, 1_000, 10), building="house")
    assert weights(extract) == {"Ash": 37, "Birch": 36}


def test_a_residential_area_stands_in_only_where_its_houses_are_unmapped():
    extract = shire()
    extract.way(square(995, 995, 220), landuse="residential")
    extract.way(square(3_000, 8_000, 200), landuse="residential")
    extract.way(square(3_050, 8_050, 10), building="house")
    extract.node((3_100, 8_100), place="hamlet", name="Cedar")
    assert weights(extract) == {"Cedar": 4 * 15, "Ash": 36, "Birch": 16}
    assert "15 a hectare in 1 residential area" in extract_communities(extract.xml()).notices[0]


def test_the_parts_of_a_town_and_places_of_one_name_are_told_apart():
    extract = shire()
    extract.way(square(4_000, 2_000, 2_400), landuse="residential")
    extract.node((5_200, 3_200), place="town", name="Birch")
    assert {"Birch", "Birch 2", "Birch north", "Birch south-west"} <= set(weights(extract))


def test_an_extract_with_no_homes_asks_for_communities():
    extract = Extract()
    extract.way([(0, 0), (900, 0), (900, 900)], highway="primary")
    with pytest.raises(InputError, match="no homes to gather"):
        extract_communities(extract.xml())


@pytest.mark.slow
def test_rutland_is_weighted_by_its_residential_areas():
    points = extract_communities(open_source(real_file("osm/rutland.osm.pbf")))
    assert "mostly unmapped" in points.notices[0]
    assert points.weights.sum() > 3 * 4_557  # its mapped buildings
    assert {"Uppingham", "Oakham", "Ketton"} <= set(points.names)
