import numpy as np
import pytest
import shapely
from pyproj import Geod

from frontier import Points, Settings, assess, make_problem, solve
from frontier.model.service import Sites
from tests.support import FRESH


def trip(home, site, travel, crs=None):
    problem = make_problem(
        Points([home, site], [1, 0], crs=crs), travel=travel, box=(-180, 30, 180, 70) if crs is None else None
    )
    return assess(problem, [site], 0)[0].travel


def along(lons, lats):
    return Geod(ellps="WGS84").line_length(*np.broadcast_arrays(lons, lats)) / 1000


def test_trips_on_a_plane():
    assert trip([1, 40], [4, 44], "rectilinear") == 7
    assert trip([1, 40], [4, 44], "lp:3") == pytest.approx(91 ** (1 / 3))


@pytest.mark.parametrize("west", [-95.0, 179.0])
def test_on_the_earth_the_legs_follow_parallels_and_meridians(west):
    lons = np.linspace(west, west + 3, 3000)
    east, north = (along(lons, 41.0) + along(lons, 43.0)) / 2, along(west, [41.0, 43.0])
    ends = [west, 41.0], [(west + 183) % 360 - 180, 43.0]
    assert trip(*ends, "rectilinear", "EPSG:4326") == pytest.approx(east + north, rel=1e-9)
    assert trip(*ends, "lp:1.5", "EPSG:4326") == pytest.approx((east**1.5 + north**1.5) ** (2 / 3), rel=1e-9)


def test_one_rectilinear_site_stands_at_the_medians():
    towns = np.random.default_rng(0).random((41, 2))
    plan = solve(make_problem(Points(towns), travel="rectilinear"), 1, 0, settings=FRESH, prove=True)
    least = np.abs(towns - np.median(towns, axis=0)).sum()
    assert plan.travel == pytest.approx(least, rel=1e-7)
    assert 0.995 * least <= plan.lower_bound <= least * (1 + 1e-12)


@pytest.mark.parametrize("travel", ["rectilinear", "lp:3"])
def test_service_areas_tile_the_land_and_hold_those_whom_they_serve(travel):
    rng = np.random.default_rng(1)
    problem = make_problem(Points(rng.random((500, 2))), travel=travel)
    projected = np.vstack([[[0.2, 0.2], [0.4, 0.4], [0.4, 0.4]], rng.random((5, 2))])
    sites, within = Sites(projected, projected), shapely.box(0, 0, 1, 1)
    areas = np.array(problem.travel.service_areas(problem, sites, within))
    trips = problem.travel.trips(problem, sites)
    holders = shapely.intersects_xy(areas[:, None], *problem.demand.projected.T).argmax(axis=0)
    assert shapely.area(areas).sum() == pytest.approx(1)
    assert areas[2].is_empty
    assert (trips[holders, np.arange(500)] <= trips.min(axis=0) + 0.005).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [7, 14, 15])
def test_the_default_rectilinear_search_comes_near_a_thorough_one(seed):
    rng = np.random.default_rng(seed)
    places = 10 * rng.random((300, 2))
    weights = rng.lognormal(0, 1, 300) if seed % 2 else rng.integers(1, 20, 300)
    problem = make_problem(Points(places, weights), travel="rectilinear")
    best = solve(problem, 7, 0, settings=Settings(effort="thorough", cache=False))
    assert solve(problem, 7, 0, settings=FRESH).cost <= best.cost * 1.0005
