import numpy as np
import pytest
import shapely
from pyproj import Geod

from frontier import InputError, Points, Shapes
from frontier.earth import discs, meridian, plausibility
from frontier.earth.datums import shift_accuracy
from frontier.earth.reprojection import reprojected
from frontier.earth.systems import convert, coordinate_system, from_degrees, layer_system

DEGREES, GEOD = "EPSG:4326", Geod(ellps="WGS84")
PLACES = [(10.0, 50.0), (179.9, -17.0), (0.0, 89.9), (-70.0, 0.0)]


def scattered(lon, lat, metres, count=200):
    rng = np.random.default_rng(0)
    ends = GEOD.fwd(
        [lon] * count, [lat] * count, rng.uniform(0, 360, count), metres * rng.random(count) ** 0.3
    )
    return np.column_stack(ends[:2])


@pytest.mark.parametrize(("lon", "lat"), PLACES)
@pytest.mark.parametrize("metres", [20e3, 2000e3])
def test_no_map_distance_exceeds_the_geodesic_or_falls_short_of_the_stated_share(lon, lat, metres):
    lonlat = scattered(lon, lat, metres)
    disc = discs.enclosing_disc(lonlat)
    assert discs.metres_from(disc, lonlat).max() <= disc[2] <= 1.01 * metres
    projection = discs.fit_projection(disc, "m")
    xy = projection.project(lonlat)
    ratios = np.hypot(*(xy[1:] - xy[:-1]).T) / GEOD.inv(*lonlat[1:].T, *lonlat[:-1].T)[2]
    assert projection.shrink <= ratios.min() <= ratios.max() <= 1
    assert GEOD.inv(*projection.unproject(xy).T, *lonlat.T)[2].max() < 1e-4


def test_half_the_globe_is_refused():
    with pytest.raises(InputError, match="too much of the globe"):
        discs.fit_projection((0, 0, 9e6), "km")


@pytest.mark.parametrize("crs", [DEGREES, "EPSG:3857", "EPSG:32632"])
def test_an_edge_that_is_straight_in_its_own_system_stays_within_the_bend(crs):
    projection = discs.fit_projection((10, 60, 200e3), "m")
    ends = convert(np.array([[8.0, 59.5], [12.0, 60.8]]), DEGREES, crs)
    found = reprojected(Shapes((shapely.LineString(ends),), crs), crs, projection, 200e3)
    true = shapely.points(projection.project(convert(np.linspace(*ends, 997), crs)))
    assert shapely.distance(found.parts[0], true).max() <= found.bend < 0.5


def test_only_what_is_near_is_kept_with_its_rows():
    near, far = shapely.box(10, 50, 10.1, 50.1), shapely.box(40, 50, 41, 51)
    projection = discs.fit_projection((10, 50, 30e3), "km")
    found = reprojected(Shapes((far, near), DEGREES), DEGREES, projection, 30e3)
    assert (found.rows.tolist(), found.is_cut) == ([1], True)
    assert found.parts[0].area == pytest.approx(abs(GEOD.geometry_area_perimeter(near)[0]) / 1e6, rel=1e-4)


def test_a_polygon_across_the_180th_meridian_is_the_small_one():
    island = shapely.Polygon([(179.9, -17), (-179.9, -17), (-179.9, -16.9), (179.9, -16.9)])
    assert meridian.crossing(np.array([island, shapely.box(-180, 0, 180, 1)])).tolist() == [True, False]
    found = reprojected(
        Shapes((island,), DEGREES), DEGREES, discs.fit_projection((180, -17, 30e3), "km"), 30e3
    )
    assert found.crosses_meridian
    assert shapely.area(found.parts).sum() == pytest.approx(21.3 * 11.07, rel=1e-2)


def test_a_ring_round_a_pole_holds_the_pole():
    ring = shapely.Polygon([(lon, 85) for lon in range(-170, 180, 20)])
    assert meridian.unwrapped(ring).area == pytest.approx(360 * 5)


def test_metres_said_to_be_degrees_are_refused():
    layer = Shapes((shapely.box(5e5, 5e6, 6e5, 6e6),), DEGREES, "lakes")
    with pytest.raises(InputError, match="coordinates in lakes do not fit"):
        reprojected(layer, DEGREES, discs.fit_projection((10, 50, 30e3), "km"), 30e3)


def test_the_way_into_another_datum_is_the_inverse_of_the_way_back():
    lonlat = scattered(-2, 54, 300e3)
    assert GEOD.inv(*convert(from_degrees(lonlat, "EPSG:27700"), "EPSG:27700").T, *lonlat.T)[2].max() < 1e-6
    assert shift_accuracy("EPSG:32630", lonlat) == 0 < shift_accuracy("EPSG:27700", lonlat)


@pytest.mark.parametrize(
    ("code", "cause"), [("EPSG:1", "not a known"), ("EPSG:4978", "for maps of the earth")]
)
def test_a_system_that_maps_nothing_is_refused(code, cause):
    with pytest.raises(InputError, match=cause):
        coordinate_system(code)


def test_a_layer_with_no_system_takes_the_communities_only_if_its_numbers_fit():
    towns = Points([[5e5, 57e5], [51e4, 571e4]], crs="EPSG:32632")
    crs, (notice,) = layer_system(Points([[505e3, 5705e3]]), "yards", towns)
    assert crs == "EPSG:32632" and "UTM zone 32N" in notice
    with pytest.raises(InputError, match="do not fit"):
        layer_system(Points([[9, 51]]), "yards", towns)


def test_numbers_are_judged_by_their_systems_area_of_use():
    london, degrees = np.array([[530e3, 180e3]]), np.array([[-0.1, 51.5]])
    assert plausibility.metres_outside(london, "EPSG:27700") == 0
    assert plausibility.is_far_outside(london, "EPSG:2154")
    assert plausibility.looks_like_degrees(degrees, "EPSG:27700")
    assert not plausibility.looks_like_degrees(london, "EPSG:27700")
