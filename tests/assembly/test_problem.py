import numpy as np
import pytest
import shapely
from pyproj import Transformer

from frontier import Areas, InputError, Points, assess, close_existing, largest_setback, make_problem, solve
from tests.support import FRESH, check_plan, distances, random_case

EARTH = "EPSG:4326"
SQUARE = Points([[0, 0], [10, 0], [10, 10], [0, 10]])
TOWNS = Points([[-112.0, 40.0], [-111.0, 40.2], [-111.4, 41.0], [-111.6, 40.4]], crs=EARTH)


@pytest.mark.parametrize("centre", [(0, 0), (-112, 39), (179.5, -17), (20, 78), (0, 89), (-60, -55)])
@pytest.mark.parametrize("spread", [0.001, 3, 15])
def test_map_distances_lie_between_the_stated_shares_of_ground_distances(centre, spread):
    lonlat = centre + np.random.default_rng(0).uniform(-spread, spread, (60, 2))
    lonlat[:, 1] = lonlat[:, 1].clip(-90, 90)
    problem = make_problem(Points(lonlat, crs=EARTH))
    true = distances(problem, lonlat, lonlat)
    projected = np.linalg.norm(problem.demand.projected[:, None] - problem.demand.projected, axis=2)
    assert (projected <= true + 1e-9).all()
    assert (projected >= true * problem.projection.shrink - 1e-9).all()


def test_data_across_the_180th_meridian_is_solved_as_one_place():
    towns = Points([[179.2, -17], [-179.4, -16.5], [179.8, -16], [-179.9, -17.6]], crs=EARTH)
    crossing = shapely.Polygon([(179, -18), (-179, -18), (-179, -15.5), (179, -15.5)])
    halves = shapely.box(179, -18, 180, -15.5), shapely.box(-180, -18, -179, -15.5)
    regions = [
        {"boundary": Areas((crossing,), EARTH)},
        {"boundary": Areas(halves, EARTH)},
        {"box": (179, -18, -179, -15.5)},
    ]
    costs = []
    for region in regions:
        problem = make_problem(towns, **region)
        plan = solve(problem, 1, 60, settings=FRESH)
        check_plan(problem, plan, shapely.union_all(halves))
        costs.append(plan.cost)
    assert costs == pytest.approx([costs[0]] * 3)
    assert costs[0] < 400


def test_wide_data_warns_and_global_data_is_refused():
    wide = make_problem(Points([[-122, 47], [-80, 26], [-71, 42]], crs=EARTH))
    assert any("distorts" in notice for notice in wide.notices)
    with pytest.raises(InputError, match="too much of the globe"):
        make_problem(Points([[-122, 47], [151, -34], [2, 48]], crs=EARTH))


def test_units_scale_the_answer():
    km, miles = (largest_setback(make_problem(TOWNS, units=units)) for units in ("km", "mi"))
    assert km == pytest.approx(miles * 1.609344)


def test_layers_in_different_systems_meet():
    lake = shapely.box(-111.7, 40.2, -111.3, 40.6)
    to_utm = Transformer.from_crs(EARTH, "EPSG:26912", always_xy=True)
    in_utm = shapely.transform(lake.segmentize(0.01), lambda xy: np.column_stack(to_utm.transform(*xy.T)))
    plans = [
        solve(make_problem(TOWNS, exclude=[areas]), 1, 1, settings=FRESH)
        for areas in (Areas((lake,), EARTH), Areas((in_utm,), "EPSG:26912"))
    ]
    assert plans[0].cost == pytest.approx(plans[1].cost, rel=1e-5)
    assert plans[0].cost > solve(make_problem(TOWNS), 1, 1, settings=FRESH).cost
    assert not any(shapely.intersects_xy(lake, plan.sites).any() for plan in plans)


def test_a_self_crossing_boundary_keeps_both_lobes_and_a_hole_stays_out():
    bow_tie = shapely.Polygon([(0, 0), (10, 10), (10, 0), (0, 10)])
    assert make_problem(SQUARE, boundary=Areas((bow_tie,))).region.area == pytest.approx(50)
    ring = shapely.box(0, 0, 10, 10).difference(shapely.box(2, 2, 8, 8))
    problem = make_problem(SQUARE, boundary=Areas((ring,)))
    check_plan(problem, solve(problem, 1, 1, settings=FRESH), ring)
    assert largest_setback(problem) == pytest.approx(np.hypot(5, 2))


def test_an_island_in_an_excluded_lake_is_allowed():
    lake = shapely.box(-1, -1, 11, 11).difference(shapely.box(6, 6, 7, 7))
    plan = solve(make_problem(SQUARE, exclude=[Areas((lake,))]), 1, 0, settings=FRESH)
    assert plan.sites == pytest.approx(np.array([[6, 6]]))


@pytest.mark.parametrize(
    ("communities", "options", "cause"),
    [
        (Points([]), {}, "no communities"),
        (Points([[0, 0]], [0]), {}, "Every weight is zero"),
        (SQUARE, {"box": (5, 0, 1, 1)}, "X0 below X1"),
        (SQUARE, {"box": (0, 0, np.inf, 1)}, "four finite numbers"),
        (SQUARE, {"units": "yd"}, "km, mi, m"),
        (SQUARE, {"exclude": [Areas((shapely.box(-1, -1, 11, 11),))]}, "no land is left"),
        (SQUARE, {"boundary": Areas((shapely.Point(0, 0),))}, "Only polygons"),
        (TOWNS, {"boundary": Areas((shapely.box(10, 50, 11, 51),), EARTH)}, "swapped"),
        (TOWNS, {"protect": Points([[4e5, 4e6]])}, "No coordinate system is named"),
        (
            Points([[4e5, 4e6], [5e5, 4.1e6]]),
            {"boundary": Areas((shapely.box(-85, 30, -80, 35),), EARTH)},
            "--crs",
        ),
        (Points([[0, 95]], crs=EARTH), {}, "Point 1"),
        (Points([[0, 0]], crs="EPSG:0"), {}, "not a known coordinate system"),
    ],
)
def test_bad_input_names_its_cause(communities, options, cause):
    with pytest.raises(InputError, match=cause):
        make_problem(communities, **options)


def test_only_marked_communities_are_protected():
    problem = make_problem(Points(SQUARE.xy, [9, 1, 1, 1], protected=[False, True, True, True]))
    assert solve(problem, 1, 3, settings=FRESH).sites == pytest.approx(np.zeros((1, 2)))


def test_existing_facilities_serve_until_they_are_closed():
    problem = make_problem(Points([[0, 0], [100, 0]], [1, 2]), existing=Points([[1, 0]]))
    assert solve(problem, 1, 2, settings=FRESH).cost == pytest.approx(1 + 2 * 2)
    assert solve(close_existing(problem, 2), 1, 2, settings=FRESH).cost == pytest.approx(98 + 2 * 2)
    assert len(close_existing(problem, 1).existing) == 1


def test_own_sites_get_their_cost_and_each_broken_rule():
    problem = make_problem(SQUARE, exclude=[Areas((shapely.box(4, 4, 6, 6),))])
    plan, faults = assess(problem, [[5, 5], [1, 0], [20, 10], [5, 0]], 2)
    assert plan.cost == pytest.approx(1 + 5 + 2 * np.hypot(5, 5))
    assert plan.D == 1
    assert faults == [
        "Site 1 is in an excluded area.",
        "Site 2 is only 1 from Point 1, closer than the setback.",
        "Site 3 is outside the convex hull of the communities.",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("earth", [False, True])
def test_a_solved_plan_breaks_no_rule_when_assessed(earth):
    for seed in range(15):
        problem, _, D = random_case(seed, earth=earth)
        assert assess(problem, solve(problem, 3, D, settings=FRESH).sites, D)[1] == []


@pytest.mark.parametrize("seed", range(20))
def test_a_lake_clipped_to_a_slanted_boundary_leaves_no_sliver_of_land(seed):
    rng = np.random.default_rng(seed)
    boundary = shapely.Polygon([(0, 0), (10, rng.uniform(1, 4)), (10, 10), (0, 10)])
    lake = shapely.box(rng.uniform(1, 2), -5, rng.uniform(7, 8), 6)
    towns = Points([[4, 0], [5, 1], [6, 0]])
    clipped, whole = (
        solve(
            make_problem(towns, boundary=Areas((boundary,)), exclude=[Areas((shape,))]),
            1,
            0.1,
            settings=FRESH,
        )
        for shape in (lake.intersection(boundary), lake)
    )
    assert clipped.cost == pytest.approx(whole.cost)


def test_a_hole_in_a_worldwide_polygon_stays_where_it_is():
    towns = Points([[151, -34], [151.3, -34], [151.1, -33.7]], crs=EARTH)
    hole = shapely.box(151.2, -34, 152, -33)
    mask = Areas((shapely.Polygon(shapely.box(-180, -90, 180, 90).exterior, [hole.exterior]),), EARTH)
    problem = make_problem(towns, exclude=[mask])
    check_plan(problem, solve(problem, 1, 1, settings=FRESH), hole)


def test_a_long_edge_is_taken_as_written_and_a_crossing_one_gets_a_notice():
    band = shapely.box(-120, 40.3, 100, 60)
    problem = make_problem(TOWNS, exclude=[Areas((band,), EARTH)])
    assert solve(problem, 3, 0, settings=FRESH).sites[:, 1].max() <= 40.3
    crossing = Areas((shapely.box(-179, 0, 179, 1),), EARTH, "reef.shp")
    assert any(
        "reef.shp is read as crossing" in text for text in make_problem(TOWNS, exclude=[crossing]).notices
    )


def test_a_projected_polygon_may_hold_a_pole():
    stations = Points([[0, -86], [120, -86], [-120, -86]], crs=EARTH)
    disc = Areas((shapely.Point(0, 0).buffer(200_000),), "EPSG:3031")
    assert make_problem(stations, boundary=disc).region.area == pytest.approx(
        np.pi * (200 / 0.973) ** 2, rel=0.01
    )
    assert solve(make_problem(stations, exclude=[disc]), 1, 0, settings=FRESH).sites[0, 1] > -88.2


def test_the_largest_setback_is_that_of_the_ground_where_the_map_distorts():
    towns = Points([[-150, 61], [-122, 47], [-80, 26], [-71, 42], [-105, 40]], crs=EARTH)
    problem = make_problem(towns)
    outline = problem.unproject(shapely.get_coordinates(problem.region.segmentize(1.0)))
    sampled = distances(problem, outline, towns.xy).min(axis=1).max()
    assert sampled * (1 - 1e-6) <= largest_setback(problem) <= sampled + 1
    check_plan(problem, solve(problem, 2, sampled * (1 - 1e-6), settings=FRESH))
