"""A site's own cost: as the judge reads it, and as a field for searches and proofs."""

import numpy as np
import pytest
import shapely

from frontier import Areas, InputError, Points, Prices, make_problem, solve
from frontier.land.cost_field import cheap_places, cheaper_places, cost_range, costs_at
from frontier.land.site_costs import site_costs_at
from frontier.land.terrain import raster_warnings
from frontier.reading import Choices, Source
from frontier.reading.prices import read_priced
from tests.rasters.grids import NORTH, UTM, WEST, lonlat, study, write
from tests.support import FRESH, distances, star


def priced(shapes, prices, crs=None):
    return Areas(tuple(shapes), crs, "zones", columns={"price": prices}), "price"


def square(*site_cost, **options):
    return make_problem([[1, 1], [9, 2], [5, 9]], box=(0, 0, 10, 10), site_cost=list(site_cost), **options)


def test_the_largest_counts_within_a_layer_layers_add_up_and_edges_are_inside():
    first = priced([shapely.box(0, 0, 4, 4), shapely.box(2, 2, 6, 6), shapely.box(5, 5, 8, 8)], [-10, -3, 7])
    problem = square(first, (shapely.box(0, 0, 10, 1), 100))
    sites = np.array([[1.5, 1.5], [3, 3], [5.5, 5.5], [9, 9], [1, 0.5], [2, 3], [0, 4], [5, 5], [9, 1]])
    assert site_costs_at(problem, sites).tolist() == [-10, -3, 7, 0, 90, -3, -10, 7, 100]


def test_a_price_on_a_point_counts_within_a_metre_of_it(tmp_path):
    yards = Points(lonlat((500, 500), (900, 900)), crs=4326, columns={"Rent": [40, -25]}, label="yards")
    problem = study(tmp_path, site_cost=(yards, "rent"), candidates=yards)
    assert site_costs_at(problem, lonlat((500.6, 500), (900, 900), (902, 900))).tolist() == [40, -25, 0]
    assert problem.warnings == ()
    free = study(tmp_path, site_cost=(yards, "rent"))
    assert "right on one" in free.warnings[0]
    assert site_costs_at(free, free.unproject(cheap_places(free, 10))).min() == -25


def test_a_raster_gives_its_values_or_one_price_for_the_chosen_cells(tmp_path):
    values = np.arange(400, dtype=np.float32).reshape(20, 20)
    values[9, 9] = np.nan
    land = write(tmp_path / "land.tif", values)
    sites = lonlat((250, 250), (300, 250), (950, 950), (550, 1_550))
    problem = study(tmp_path, site_cost=(land, "value"))
    assert site_costs_at(problem, sites).tolist() == [42, 43, 0, 305]
    assert "no data for some of the study area" in problem.warnings[0]
    assert raster_warnings(problem, sites)[0].startswith("Site 3 lies")
    problem = study(tmp_path, site_cost=[(f"{land}::value<=100", -0.1), (f"{land}::value>=300", "value")])
    assert site_costs_at(problem, sites).tolist() == [-0.1, -0.1, 0, 305]


def random_problem(seed, folder):
    """Overlapping polygons in two layers, a raster, and excluded land."""
    rng = np.random.default_rng(seed)

    def stars(count):
        return [star(rng, (WEST, NORTH) + rng.uniform(0, 2_000, 2) * (1, -1), 500, 7) for _ in range(count)]

    layers = [priced(stars(6), rng.integers(-50, 50, 6).tolist(), UTM) for _ in range(2)]
    cells = write(folder / "cells.tif", rng.uniform(-30, 30, (25, 30)), 60.0)
    return study(folder, site_cost=[*layers, (cells, "value")][seed % 3 :], exclude=Areas(stars(2), UTM))


def allowed_points(problem, rng, count):
    points = rng.uniform(*np.reshape(problem.region.bounds, (2, 2)), (count, 2))
    return points[shapely.contains_xy(problem.region, points)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_bounds_hold_in_boxes_and_meet_as_they_shrink(seed, tmp_path):
    problem, rng = random_problem(seed, tmp_path), np.random.default_rng(seed)
    points = allowed_points(problem, rng, 2_000)
    true = site_costs_at(problem, problem.unproject(points))
    for size in (1.0, 0.2, 0.03, 1e-5):
        corners = points - size * rng.random(points.shape)
        least, greatest = cost_range(problem, np.hstack([corners, corners + size]))
        assert (least <= true + 1e-9).all()
        assert (true <= greatest + 1e-9).all()
    assert np.mean(least == greatest) > 0.99
    assert (costs_at(problem, points) >= true - 1e-9).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_cheaper_places_are_cheaper_for_the_judge_and_none_is_much_nearer(seed, tmp_path):
    problem, rng = random_problem(seed, tmp_path), np.random.default_rng(seed)
    points = allowed_points(problem, rng, 6_000)
    true = site_costs_at(problem, problem.unproject(points))
    for row in np.flatnonzero(true > np.median(true))[:10]:
        places = cheaper_places(problem, points[row], 1.0)
        assert (site_costs_at(problem, problem.unproject(places)) < true[row]).all()
        nearest = np.hypot(*(points[true < true[row]] - points[row]).T).min()
        assert np.hypot(*(places - points[row]).T).min() <= nearest + 0.001
    assert len(cheap_places(problem, 50)) <= 50


@pytest.mark.slow
def test_land_that_is_not_allowed_and_gaps_between_parcels_do_not_weaken_a_bound(tmp_path):
    parcels = [shapely.box(WEST + x, NORTH - 900, WEST + x + 299.995, NORTH - 500) for x in (400, 700)]
    layer = priced(parcels, [70, 50], UTM)
    problem = study(tmp_path, site_cost=layer, candidates=layer[0])
    assert np.ravel(cost_range(problem, np.array([[-9.0, -9, 9, 9]]))).tolist() == [50, 70]
    cover = np.full((20, 20), 9, np.uint8)
    cover[5:9, 5:9] = 1
    cover = write(tmp_path / "cover.tif", cover)
    problem = study(tmp_path, site_cost=(cover, "value"), exclude=f"{cover}::value=1")
    assert cost_range(problem, np.array([[-9.0, -9, 9, 9]]))[0] == 9
    problem = study(tmp_path, site_cost=[(f"{cover}::value=1", 30), (f"{cover}::value=9", 20)])
    assert np.ravel(cost_range(problem, np.array([[-9.0, -9, 9, 9]]))).tolist() == [20, 30]


@pytest.mark.parametrize("cell", ["", "on request", "inf", "1e99"])
def test_a_price_that_is_no_number_is_refused_with_its_row(cell):
    rows = f"name,lon,lat,rent\nA,9,50,1\nB,9.1,50,2\nC,9.2,50,{cell}\nD,9.3,50,4"
    with pytest.raises(InputError, match='row 4, column "rent"'):
        read_priced(Source("yards.csv", rows.encode()), Choices(filters=("name!=A",)), "rent")


def test_prices_are_read_as_the_table_writes_numbers():
    rows = "name;lon;lat;Preis\nA;9,1;50,1;1.250,50\nB;9,2;50,2;-30000"
    assert read_priced(Source("yards.csv", rows.encode()), Choices(), "preis").columns["Preis"] == (
        1_250.5,
        -30_000,
    )


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        (priced([shapely.box(0, 0, 1, 1)] * 2, [1, None]), 'row 2, column "price": the price is empty'),
        (priced([shapely.box(0, 0, 1, 1)] * 2, ["dear", 1]), 'row 1, column "price": "dear" is no price'),
        (priced([shapely.box(0, 0, 1, 1)], [np.inf]), "is no price"),
        ((priced([shapely.box(0, 0, 1, 1)], [1])[0], "cost"), 'no column of prices "cost", only "price"'),
        ((shapely.LineString([(0, 0), (1, 1)]), 5), "holds lines"),
    ],
)
def test_a_layer_that_cannot_be_priced_is_refused(layer, cause):
    with pytest.raises(InputError, match=cause):
        square(layer)


def test_prices_that_change_nothing_are_warned_of_and_the_digest_knows_each_price():
    assert "No part of" in square((shapely.box(20, 20, 21, 21), 5)).warnings[0]
    zone = shapely.box(2, 2, 3, 3)
    assert square((zone, 5)).digest == square((zone, 5)).digest != square((zone, 6)).digest


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_allowed_point_beats_the_site_or_its_bound(seed, tmp_path):
    problem, prices = random_problem(seed, tmp_path), Prices(unit_cost=20)
    plan = solve(problem, 1, 0, prices=prices, prove=True, settings=FRESH)
    points = problem.unproject(allowed_points(problem, np.random.default_rng(seed), 20_000))
    travel = distances(problem, points, problem.demand.lonlat) @ problem.weights
    best = (20 * travel + site_costs_at(problem, points)).min()
    assert plan.lower_bound <= plan.cost <= best + 1e-6
