"""A raster's cells serve as polygons and as points."""

import zipfile

import numpy as np
import pytest
import rasterio
import shapely

from frontier import InputError, assess, land_report, load_problem, solve
from frontier.assembly import windows
from frontier.earth.masks import closed, corner_count, traced
from frontier.land.terrain import raster_warnings
from frontier.reading import open_source, read_areas, read_points
from frontier.study.classes import raster_classes
from tests.rasters.grids import BOX, MARGIN, NORTH, WEST, hectares, lonlat, study, write
from tests.support import QUICK, real_file


def cover():
    """Inside the box, 12 cells of class 12, 3 of class 13, 4 with no data, and 237 of class 1."""
    values = np.ones((20, 20), np.uint8)
    values[8:11, 8:12], values[4, 4:7], values[14:16, 14:16] = 12, 13, 255
    return values


@pytest.fixture
def tif(tmp_path):
    return write(tmp_path / "cover.tif", cover(), nodata=255)


def left(problem):
    return hectares(land_report(problem, 0).area)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("filters", "taken"),
    [("value=12", 12), ("value=12,13", 15), ("value!=1", 15), ("value>=13", 3), ("value>1::value<=12", 12)],
)
def test_the_cells_that_pass_are_taken_and_those_with_no_data_pass_nothing(tmp_path, tif, filters, taken):
    problem = study(tmp_path, exclude=f"{tif}::{filters}")
    assert left(problem) == pytest.approx(256 - taken, rel=MARGIN)
    assert problem.warnings == ()


def test_a_site_stops_at_the_edge_of_the_cells(tmp_path, tif):
    problem = study(tmp_path, exclude=f"{tif}::value=12")
    assert assess(problem, lonlat((799.9, 950)), 0)[1] == []
    assert len(assess(problem, lonlat((800.1, 950)), 0)[1]) == 1
    site = solve(problem, 1, 0, settings=QUICK).sites
    assert 0.1499 < problem.distances(site, lonlat((950, 950)))[0] < 0.17


def test_cells_serve_as_boundary_as_parcels_and_in_distance_rules(tmp_path, tif):
    chosen = f"{tif}::value=12"
    assert left(study(tmp_path, box=None, boundary=chosen)) == pytest.approx(12, rel=MARGIN)
    assert left(study(tmp_path, candidates=chosen)) == pytest.approx(12, rel=1e-3)
    ring = 12 + 14 + np.pi
    assert left(study(tmp_path, near=(chosen, "100m"))) == pytest.approx(ring, rel=1e-3)
    assert left(study(tmp_path, away=(chosen, "100m"))) == pytest.approx(256 - ring, rel=1e-3)


def test_cells_far_beyond_the_study_area_count_for_a_distance_and_for_the_setback(tmp_path):
    values = np.zeros((20, 200), np.uint8)
    values[:, 150] = 1
    mask = write(tmp_path / "mask.tif", values)
    assert left(study(tmp_path, away=(mask, "13.5km"))) == pytest.approx(256 - 16 * 2.946, rel=1e-3)
    plan, _ = assess(study(tmp_path, away=(mask, "D")), lonlat((1_000, 1_000)), 0)
    assert plan.clearance == pytest.approx(14 / 0.9996, rel=1e-5)


def test_with_no_filter_only_a_mask_is_taken(tmp_path, tif):
    mask = write(tmp_path / "mask.tif", (cover() == 13).astype(np.uint8))
    assert left(study(tmp_path, exclude=mask)) == pytest.approx(253, rel=MARGIN)
    with pytest.raises(InputError, match="holds the values 1, 12 and 13"):
        study(tmp_path, exclude=tif)


def test_a_filter_that_chooses_nothing_lists_what_is_there(tmp_path, tif):
    assert "holds the values 1, 12 and 13" in study(tmp_path, exclude=f"{tif}::value=312").warnings[0]
    with pytest.raises(InputError, match="holds the values 1, 12 and 13"):
        study(tmp_path, near=(f"{tif}::value=312", "1km"))


def test_a_fraction_is_compared_as_it_is_stored(tmp_path):
    depth = write(tmp_path / "depth.tif", np.where(cover() == 12, 0.1, 0.3).astype(np.float32))
    assert left(study(tmp_path, exclude=f"{depth}::value<=0.1")) == pytest.approx(244, rel=MARGIN)


def test_a_site_on_cells_with_no_data_is_warned_of(tmp_path, tif):
    problem = study(tmp_path, exclude=f"{tif}::value=12", site_area="1ha")
    assert raster_warnings(problem, lonlat((1_340, 1_500), (500, 1_500))) == []
    (warning,) = raster_warnings(problem, lonlat((500, 1_500), (1_350, 1_500)))
    assert warning.startswith("Site 2 lies where cover.tif::value=12 has no data")


def test_the_classes_come_with_their_areas_in_the_study_area(tmp_path, tif):
    raster = read_areas(open_source(tif))
    found = raster_classes(raster, study(tmp_path))
    assert np.array(found) == pytest.approx(
        np.array([[1, 237], [12, 12], [13, 3]]) * (1, 1e4 / 0.9996**2), rel=1e-5
    )
    assert raster_classes(raster, None)[0][1] == pytest.approx(381e4 / 0.9996**2, rel=1e-5)
    noise = write(tmp_path / "noise.tif", np.random.default_rng(0).random((20, 20)))
    assert raster_classes(read_areas(open_source(noise)), None) is None


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("form", ["asc", "zipped asc", "world file", "pixel is point", "south up", "tiles"])
def test_each_form_of_file_puts_the_cells_in_the_same_place(tmp_path, form):
    path, values = tmp_path / "cover.tif", cover()
    if "asc" in form:
        path = write(tmp_path / "cover.asc", values, driver="AAIGrid", nodata=255)
    elif form == "world file":
        write(path, values, crs=None, transform=rasterio.Affine.identity())
        (tmp_path / "cover.tfw").write_text(f"100\n0\n0\n-100\n{WEST + 50}\n{NORTH - 50}\n")
        (tmp_path / "cover.prj").write_text(rasterio.CRS.from_epsg(32632).to_wkt())
    elif form == "pixel is point":
        with rasterio.open(write(path, values), "r+") as file:
            file.update_tags(AREA_OR_POINT="Point")
    elif form == "south up":
        write(path, values[::-1], transform=rasterio.Affine(100, 0, WEST, 0, 100, NORTH - 2_000))
    else:
        write(path, values[:, :10])
        write(tmp_path / "east.tif", values[:, 10:], corner=(WEST + 1_000, NORTH))
    if form in ("zipped asc", "tiles"):
        files, path = list(tmp_path.iterdir()), tmp_path / "cover.zip"
        with zipfile.ZipFile(path, "w") as package:
            for file in files:
                package.write(file, f"data/{file.name}")
    (shape,) = study(tmp_path, exclude=f"{path}::value=12").rules[-1].layer.shapes
    assert shape.equals(shapely.box(WEST + 800, NORTH - 1_100, WEST + 1_200, NORTH - 800))


@pytest.mark.parametrize("west", [-180, 0])
def test_a_grid_of_the_whole_globe_is_read_across_its_edge(tmp_path, west):
    values = np.zeros((180, 360), np.uint8)
    values[89, [0, -1]] = 1
    mask, towns = write(tmp_path / "m.tif", values, 1, crs=4326, corner=(west, 90)), tmp_path / "t.csv"
    east = west + 0.5
    towns.write_text(
        f"lon,lat\n{east},0.5\n{east},-0.5\n{(east + 179) % 360 - 180},0.5\n{(east + 179) % 360 - 180},-0.5"
    )
    whole, half = (land_report(load_problem(towns, exclude=each), 0).area for each in ((), mask))
    assert half == pytest.approx(whole / 2, rel=1e-4)


def test_only_the_window_of_a_national_file_is_read(tmp_path):
    path = tmp_path / "nation.tif"
    profile = {
        "width": 60_000,
        "height": 60_000,
        "count": 1,
        "dtype": "uint8",
        "tiled": True,
        "sparse_ok": True,
    }
    corner = rasterio.Affine(10, 0, WEST - 300_000, 0, -10, NORTH + 300_000)
    with rasterio.open(path, "w", crs=32632, transform=corner, bigtiff="yes", **profile) as file:
        file.write(np.ones((1, 30, 40), np.uint8), window=((30_080, 30_110), (30_080, 30_120)))
    assert left(study(tmp_path, exclude=path)) == pytest.approx(244, rel=MARGIN)
    with pytest.raises(InputError, match=r"cells of nation\.tif, and the limit is 100,000,000"):
        study(tmp_path, exclude=path, box=(BOX[0], BOX[1], BOX[2] + 150_000, BOX[3] + 150_000))


def test_each_cell_above_zero_is_a_community_at_its_centre(tmp_path):
    people = write(tmp_path / "people.tif", np.array([[0, 2.5, -1], [np.nan, -9, 7]], np.float32), nodata=-9)
    points = read_points(open_source(people))
    assert points.xy.tolist() == [[WEST + 150, NORTH - 50], [WEST + 250, NORTH - 150]]
    assert points.weights.tolist() == [2.5, 7]
    assert load_problem(f"{people}::value>=3").total_weight == 7


@pytest.mark.parametrize("seed", range(4))
def test_traced_polygons_are_valid_and_hold_exactly_the_marked_cells(seed):
    mask = np.random.default_rng(seed).random((30, 40)) < 0.35 + seed / 10
    polygons = traced(mask)
    rows, columns = np.indices(mask.shape) + 0.5
    assert shapely.is_valid(polygons).all()
    assert shapely.area(polygons).sum() == mask.sum()
    assert (shapely.contains_xy(shapely.multipolygons(polygons), columns, rows) == mask).all()


@pytest.mark.parametrize("radius", [0.4, 1.3, 2.5, 4.0])
def test_filling_gaps_takes_no_place_where_a_site_fits(radius):
    rng, sides = np.random.default_rng(1), np.array([1.0, 0.6])
    mask = rng.random((60, 60)) < np.linspace(0, 0.7, 60) ** 3
    filled = closed(mask, radius, sides, sides)
    points = shapely.points(rng.uniform(-5, 65, (4_000, 2)) * sides)
    fits = [
        ~shapely.dwithin(
            shapely.multipolygons(shapely.transform(traced(each), lambda xy: xy * sides)), points, radius
        )
        for each in (mask, filled)
    ]
    assert (fits[0] == fits[1]).all()
    assert radius < 2 or corner_count(filled) < corner_count(mask)


def test_an_intricate_raster_leaves_the_same_land_with_its_gaps_filled(tmp_path, monkeypatch):
    specks = np.random.default_rng(2).random((100, 100)) < np.linspace(0, 0.6, 100) ** 3
    options = {"exclude": write(tmp_path / "specks.tif", specks.astype(np.uint8), 20.0), "site_area": "1ha"}
    plain = study(tmp_path, **options)
    monkeypatch.setattr(windows, "MANY_CORNERS", 0)
    filled = study(tmp_path, **options)
    assert len(filled.rules[-1].projected) < len(plain.rules[-1].projected)
    assert left(filled) == pytest.approx(left(plain), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("option", "value", "km2"),
    [
        ("exclude", "::value=12", 587.510),
        ("exclude", "::value>=5::value<=12", 575.863),
        ("exclude", "::value<=12", 415.237),
        ("away", "::value<=2", 298.236),
        ("max_slope", "10%", 562.636),
        ("max_slope", "10deg", 652.063),
    ],
)
def test_aachen_has_the_areas_of_exact_cell_polygons(tmp_path, option, value, km2):
    towns, cells = tmp_path / "towns.csv", f"{real_file('aachen/clc-aachen_clipped.tif')}{value}"
    towns.write_text("lon,lat\n6.08,50.77\n6.26,50.82\n6.25,50.55")
    options = {
        "exclude": {"exclude": cells},
        "away": {"away": (cells, "500m")},
        "max_slope": {"elevation": real_file("aachen/elevation.tif"), "max_slope": value},
    }
    problem = load_problem(towns, boundary=real_file("aachen/aachenShapefile.shp"), **options[option])
    assert land_report(problem, 0).area == pytest.approx(km2, rel=1e-3)
    assert problem.warnings == ()
