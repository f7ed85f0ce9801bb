import numpy as np
import pytest
import shapely
from pyproj import Transformer

from frontier import Areas, NoPlanError, Points, Settings, largest_setback, make_problem, solve
from frontier.land.free_boundary import published_voronoi_points
from frontier.land.land import land_of
from frontier.model.layers import Shapes
from tests.support import FRESH, distances

EARTH, POLAR = "EPSG:4326", "EPSG:3031"
TOWNS = Points([[-93.9, 41.5], [-93.3, 41.6], [-93.6, 41.9]], crs=EARTH)
NEW_YORK = Points([[-74.0, 40.7], [-73.9, 40.8], [-73.8, 40.6]], crs=EARTH)
RING = 1000 * np.array(
    [(100, 100), (-100, 100), (-100, -100), (100, -100), (100, 30), (-50, 30), (-50, 70), (100, 70)]
)


def converted(xy, source, target):
    return np.column_stack(Transformer.from_crs(source, target, always_xy=True).transform(*np.transpose(xy)))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(len(RING)))
@pytest.mark.parametrize("crs", [POLAR, EARTH])
def test_a_ring_round_a_pole_is_the_same_from_every_first_vertex(first, crs):
    ring = shapely.Polygon(np.roll(RING, first, axis=0))
    given = (
        ring
        if crs == POLAR
        else shapely.transform(ring.segmentize(2000), lambda xy: converted(xy, POLAR, EARTH))
    )
    town, box = Points([[10_000, 50_000]], crs=POLAR), (-200_000, -200_000, 200_000, 200_000)
    plan = solve(make_problem(town, box=box, exclude=Areas((given,), crs)), 1, 1, settings=FRESH, prove=True)
    assert plan.lower_bound <= 1 == pytest.approx(plan.cost, abs=1e-4)
    inside = solve(make_problem(town, boundary=Areas((given,), crs)), 1, 1, settings=FRESH)
    assert ring.distance(shapely.Point(converted(inside.sites, EARTH, POLAR)[0])) < 20
    assert inside.cost == pytest.approx(20 / 0.973, rel=0.01)


def test_a_worldwide_projected_mask_is_cut_at_its_own_edge():
    towns = Points([[179.8, -17], [-179.8, -17], [179.9, -16.7]], crs=EARTH)
    x, y = converted([[179.85, -16.95]], EARTH, "EPSG:3857")[0]
    hole, edge = shapely.box(x - 2000, y - 2000, x + 2000, y + 2000), 20_037_508.342789244
    mask = Areas((shapely.box(-edge, -1e7, edge, 1e7).difference(hole),), "EPSG:3857")
    problem = make_problem(towns, exclude=mask)
    assert land_of(problem).region.area == pytest.approx((4 * np.cos(np.radians(16.95))) ** 2, rel=0.01)


def test_a_line_across_the_180th_meridian_is_the_short_one():
    towns = Points([[179.9, -17], [-179.9, -17.01], [179.95, -16.5]], [9, 1, 1], crs=EARTH)
    reef = shapely.LineString([(179.5, -17), (-179.5, -17)])
    plan = solve(make_problem(towns, protect=[], away=(reef, "D")), 1, 5, settings=FRESH)
    assert plan.sites[0, 1] == pytest.approx(-17 + 5 / 110.67, abs=1e-4)


def test_the_largest_setback_covers_all_of_a_wide_box():
    problem = make_problem(NEW_YORK, box=(-100, 30, -70, 45))
    corner = distances(problem, np.array([[-100.0, 30.0]]), NEW_YORK.xy).min()
    assert largest_setback(problem) == pytest.approx(corner, rel=1e-5)
    assert not problem.is_trimmed


@pytest.mark.slow
def test_claims_about_trimmed_land_say_which_part_they_cover():
    problem = make_problem(NEW_YORK, box=(-130, 20, -60, 55))
    assert any("speak only of the rest" in notice for notice in problem.notices)
    with pytest.raises(NoPlanError, match=r"in the part of the box within 1,0\d\d km"):
        solve(problem, 1, 2000, settings=FRESH)


def test_subdivided_edges_give_no_voronoi_points():
    problem = make_problem(NEW_YORK, box=(-80, 36, -70, 45))
    assert 8 <= len(published_voronoi_points(land_of(problem), 1)) <= 10
    assert solve(problem, 1, 1, settings=Settings(method="blp", cache=False)).clearance >= 1


def test_facilities_too_far_away_to_serve_anyone_are_left_out():
    tips = Points(
        [[-149.6, 61.3], [-93.85, 41.75], [144.7, 13.3]], names=["North", "Near", "Island"], crs=EARTH
    )
    problem = make_problem(TOWNS, existing=tips)
    assert problem.existing.given.names == ("Near",)
    assert any('"North" and "Island" are too far away to serve anyone' in text for text in problem.notices)


def test_every_layer_of_points_counts_in_its_own_system():
    utm = converted([[-93.5, 41.7]], EARTH, "EPSG:26915")
    layers = [
        Points([[-93.7, 41.6]], names=["Elm"], crs=EARTH, capacities=[5], columns={"id": ["a"]}),
        Points(utm, crs="EPSG:26915", label="wells.csv"),
    ]
    problem = make_problem(TOWNS, protect=layers, existing=layers)
    for places in (problem.protected, problem.existing):
        assert places.lonlat == pytest.approx(np.array([[-93.7, 41.6], [-93.5, 41.7]]))
        assert places.given.names == ("Elm", "Point 1 of wells.csv")
    assert problem.existing.capacities.tolist() == [5, np.inf]
    assert problem.existing.given.columns == {"id": ("a", None)}


def test_sites_lie_inside_any_boundary_and_inside_the_box():
    boundaries = [Areas((shapely.box(0, 0, 4, 4),), label="a"), Areas((shapely.box(6, 0, 10, 4),), label="b")]
    problem = make_problem(Points([[1, 1]]), boundary=boundaries, box=(0, 0, 8, 8))
    assert problem.region.area == 24
    assert "Sites may lie inside any of the 2 boundaries, and inside the box." in problem.notices


def test_a_site_may_span_the_seam_between_boundaries_in_two_systems():
    west, east = shapely.box(-93.7, 41.6, -93.6, 41.7), shapely.box(-93.6, 41.6, -93.5, 41.7)
    east = shapely.transform(east.segmentize(0.001), lambda xy: converted(xy, EARTH, "EPSG:26915"))
    boundaries = [Areas((west,), EARTH), Areas((east,), "EPSG:26915")]
    problem = make_problem(
        Points([[-93.6, 41.65]], crs=EARTH), boundary=boundaries, protect=[], site_area="20ha"
    )
    assert solve(problem, 1, 0, settings=FRESH).cost < 1e-6


def test_a_theme_of_which_an_extract_has_nothing_takes_no_land():
    nothing = Shapes((), EARTH, "water", theme="water")
    problem = make_problem(TOWNS, away=[(nothing, "D"), (nothing, 1)], exclude=nothing)
    assert problem.protected is problem.demand
    assert solve(problem, 1, 2, settings=FRESH).cost == pytest.approx(solve(make_problem(TOWNS), 1, 2).cost)


def test_a_part_of_a_boundary_on_another_continent_is_said_to_be_left_out():
    boundary = Areas((shapely.box(-94, 41, -93, 42), shapely.box(55, -21, 56, -20)), EARTH, "realm.shp")
    problem = make_problem(TOWNS, boundary=boundary)
    assert problem.region_label == "the part of realm.shp within 3,600 km of the communities' centre"
    assert problem.projection.radius < 100_000
