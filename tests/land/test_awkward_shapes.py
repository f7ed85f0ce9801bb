import itertools

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from frontier import Areas, Choices, Points, land_report, load_problem, make_problem, solve
from frontier.earth.shapes import densified
from frontier.judge.faults import plan_faults, site_faults
from tests.land.awkward import CENTRE, SIZE, UTM, awkward_polygons
from tests.support import QUICK, ROOT, star

SCALE = 0.9996  # of the grid, on its central meridian
BOX = (*(CENTRE - 3 * SIZE), *(CENTRE + 3 * SIZE))
TO_GRID = Transformer.from_crs("EPSG:4326", UTM, always_xy=True)


def on_grid(shapes):
    return shapely.transform(shapes, lambda lonlat: np.column_stack(TO_GRID.transform(*lonlat.T)))


def problem_round(polygons, metres, **options):
    """One town in the largest polygon, which sites must stay out of and so far from."""
    layer = Areas(tuple(polygons), UTM, "reserve")
    town = shapely.get_coordinates(max(polygons, key=shapely.area).point_on_surface())
    rule = {"away": (layer, f"{metres}m")} if metres else {"exclude": layer}
    return make_problem(Points(town, crs=UTM), box=BOX, protect=[], units="m", **rule, **options)


def test_densifying_keeps_the_area_that_segmentize_can_lose():
    polygons = np.array([polygon for seed in range(200) for polygon in awkward_polygons(seed)])
    for step in (50, 200, 333):
        dense = densified(polygons, step)
        assert shapely.area(dense) == pytest.approx(shapely.area(polygons), abs=1e-3)
        rings = shapely.get_rings(dense)
        assert (shapely.length(rings) / (shapely.get_num_coordinates(rings) - 1)).max() <= step


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_plans_areas_and_polygons_agree_with_plain_shapely(seed):
    polygons, metres = awkward_polygons(seed), (0, 0, 150)[seed % 3]
    problem, rng = problem_round(polygons, metres), np.random.default_rng(seed)
    shapes, gap = shapely.GeometryCollection(polygons), metres * SCALE

    plan = solve(problem, 1, 0, settings=QUICK)
    assert shapes.distance(on_grid(shapely.Point(plan.sites[0]))) > gap
    assert plan_faults(problem, [plan]) == [[]]

    report = land_report(problem, 0)
    edges = [shapely.LineString(pair) for ring in shapely.get_rings(polygons) for pair in _edges(ring)]
    taken = shapely.union_all([*polygons, *shapely.buffer(edges, gap, quad_segs=64)])
    assert report.rules[0].takes == pytest.approx(taken.area / SCALE**2, rel=1e-3)
    assert report.area == pytest.approx((shapely.box(*BOX).area - taken.area) / SCALE**2, rel=1e-4)
    assert shapely.is_valid(report.polygons).all()
    allowed = on_grid(densified(report.polygons, 1e-4))
    assert shapely.area(shapely.intersection(allowed[:, None], polygons)).sum() < 1e-4
    assert shapely.distance(allowed, shapes).min() >= gap

    xy = CENTRE + rng.uniform(-1.5, 1.5, (300, 2)) * SIZE
    sites = np.column_stack(TO_GRID.transform(*xy.T, direction="INVERSE"))
    faulty = {int(fault.split()[1]) - 1 for fault in site_faults(problem, sites, 0)}
    assert faulty == set(np.flatnonzero(shapely.distance(shapely.points(xy), shapes) <= gap))


@pytest.mark.parametrize("seed", range(12, 24))
def test_an_awkward_boundary_keeps_its_land_and_holds_whole_sites(seed):
    polygons, radius = awkward_polygons(seed), (0, 0, 50)[seed % 3]
    area = shapely.union_all(polygons)
    towns, boundary = Points([CENTRE - 2 * SIZE], crs=UTM), Areas(tuple(polygons), UTM)
    problem = make_problem(
        towns, boundary=boundary, protect=[], units="m", site_area=np.pi * radius**2 or None
    )
    site = on_grid(shapely.Point(solve(problem, 1, 0, settings=QUICK).sites[0]))
    assert site.buffer(radius * SCALE + 1e-3).difference(area).area < 1e-4
    report, solid = land_report(problem, 0), area.buffer(1e-3, join_style="mitre")
    assert shapely.is_valid(report.polygons).all()
    assert report.area == pytest.approx(solid.buffer(-radius * SCALE, 64).area / SCALE**2, rel=1e-3)


def test_the_reserve_that_once_vanished_takes_its_land():
    folder = ROOT.parent / "shared" / "cases" / "land"
    if not folder.exists():
        pytest.skip("../shared/cases is absent")
    reserve = folder / "reserve_with_spike.gpkg"
    problem = load_problem(folder / "reserve_towns.csv", choices=Choices(crs="32632"), exclude=reserve)
    assert land_report(problem, 0.1).rules[1].takes == pytest.approx(7.556 / SCALE**2, rel=1e-4)
    site = on_grid(shapely.Point(solve(problem, 1, 0.1, settings=QUICK).sites[0]))
    assert problem.rules[0].layer.shapes[0].distance(site) > 0


@pytest.mark.slow
def test_exported_land_keeps_its_distance_from_thousands_of_wetlands():
    rng = np.random.default_rng(0)
    wetlands = [star(rng, centre, 60, 12) for centre in CENTRE + rng.uniform(-15e3, 15e3, (2000, 2))]
    box = (*(CENTRE - 15e3), *(CENTRE + 15e3))
    away = (Areas(tuple(wetlands), UTM), "300m")
    report = land_report(make_problem(Points([CENTRE], crs=UTM), box=box, away=away), 0)
    assert shapely.is_valid(report.polygons).all()
    corners = shapely.points(shapely.get_coordinates(on_grid(report.polygons))[::20])
    nearest = shapely.STRtree(wetlands).query_nearest(corners, return_distance=True)[1].min()
    assert 300 <= nearest / SCALE < 300.5


def _edges(ring):
    return itertools.pairwise(shapely.get_coordinates(ring))
