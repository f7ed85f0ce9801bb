"""Slope, against surfaces whose slope is known and against gdaldem."""

import shutil
import subprocess
import zipfile

import numpy as np
import pytest
import rasterio
from pyproj import Geod, Proj, Transformer
from scipy.ndimage import gaussian_filter

from frontier import InputError, assess, land_report, load_problem
from frontier.earth.terrain import horn_slopes
from frontier.land.slope_advice import slope_advice
from frontier.land.terrain import height_range, map_heights, site_terrain
from frontier.model.rasters import Grid
from tests.rasters.grids import MARGIN, NORTH, SCALE, WEST, hectares, lonlat, study, write

EAST, SOUTH = (np.indices((40, 40))[::-1] + 0.5) * 50  # of the centres of cells of 50 m


def ramp(rise=0.1):
    return (300 + rise * EAST / SCALE).astype(np.float32)


def hills():
    return (
        500
        + 900 * gaussian_filter(np.random.default_rng(0).standard_normal((40, 40)), 3).astype(np.float32) / 4
    )


@pytest.mark.parametrize(
    ("crs", "place", "transform"),
    [
        ("EPSG:4326", (18, 69), (1e-3, 0, 0, -1e-3)),
        ("EPSG:3857", (18, 69), (90, 0, 0, -90)),
        ("EPSG:3035", (-17, 28.5), (50, 0, 0, -50)),  # sheared, so far from the centre
        ("EPSG:2263", (-74, 40.7), (100, 0, 0, -100)),  # in feet
        ("EPSG:32632", (9, 50), (40, 30, 15, -20)),  # rotated, with oblong cells
    ],
)
def test_a_tilted_plane_has_its_slope_on_any_grid(crs, place, transform):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
    grid = Grid((*transform[:2], x, *transform[2:], y), 30, 40, crs)
    xy = grid.xy(np.indices((30, 40))[::-1].reshape(2, -1).T + 0.5)
    chart = Proj(proj="aeqd", lon_0=place[0], lat_0=place[1], ellps="WGS84")
    east, north = chart(*Transformer.from_crs(crs, 4326, always_xy=True).transform(*xy.T))
    slopes = horn_slopes(grid, (0.12 * east + 0.05 * north).reshape(30, 40))
    assert slopes[1:-1, 1:-1] == pytest.approx(0.13, rel=1e-5)
    assert np.isnan(slopes[[0, -1]]).all()


def test_each_row_of_a_tall_grid_in_degrees_has_its_own_width():
    grid = Grid((0.01, 0, 0, 0, -0.01, 70), 1_000, 3, "EPSG:4326")
    lat = 70 - 0.01 * (np.arange(1_000) + 0.5)
    widths = Geod(ellps="WGS84").inv(0 * lat, lat, 0 * lat + 0.01, lat)[2]
    slopes = horn_slopes(grid, np.tile([0.0, 50, 100], (1_000, 1)))
    assert slopes[1:-1, 1] == pytest.approx(50 / widths[1:-1], rel=1e-4)


@pytest.mark.skipif(shutil.which("gdaldem") is None, reason="gdaldem is not installed")
def test_slopes_and_voids_are_those_of_gdaldem(tmp_path):
    heights = hills() + np.random.default_rng(1).normal(0, 3, (40, 40)).astype(np.float32)
    heights[20, 17] = -9999
    dem = write(tmp_path / "dem.tif", heights, 50.0, nodata=-9999)
    subprocess.run(["gdaldem", "slope", "-q", "-p", dem, tmp_path / "slope.tif"], check=True)
    with rasterio.open(tmp_path / "slope.tif") as file:
        theirs = file.read(1, masked=True).filled(np.nan)[4:-4, 4:-4].ravel()
    centres = lonlat(*np.column_stack([EAST[4:-4, 4:-4].ravel(), SOUTH[4:-4, 4:-4].ravel()]))
    ours = site_terrain(study(tmp_path, elevation=dem), centres)[1]
    assert np.isnan(theirs).sum() == 9
    assert ours == pytest.approx(theirs * SCALE, abs=1e-3, nan_ok=True)


@pytest.mark.slow
def test_no_part_of_a_site_lies_on_a_steeper_cell(tmp_path):
    dem = write(tmp_path / "dem.tif", 0.4 * np.maximum(EAST - 1_025, 0), 50.0)
    problem = study(tmp_path, elevation=dem, site_area="1ha")
    radius = np.sqrt(1e4 / np.pi) * SCALE
    sites = lonlat((999.9 - radius, 900), (1_000.1 - radius, 900), (1_500, 900))
    assert site_terrain(problem, sites)[1] == pytest.approx([0, 20 * SCALE, 40 * SCALE], rel=1e-5)
    assert site_terrain(problem, sites)[0] == pytest.approx([0, 0, 190], abs=1e-3)
    faults = assess(problem, sites, 0)[1]
    assert {fault[:6] for fault in faults} == {"Site 2", "Site 3"}
    assert "slopes over 15%" in faults[0]
    wider = study(tmp_path, elevation=dem, max_slope="12deg")
    assert hectares(land_report(wider, 0).area) == pytest.approx(8.5 * 16, rel=MARGIN)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parts", "profile"), [("::--units=ft", {}), ("", {"unit": "ft"}), ("", {"crs": "EPSG:32632+8228"})]
)
def test_heights_in_feet_become_metres(tmp_path, parts, profile):
    dem = write(tmp_path / "dem.tif", ramp() / 0.3048, 50.0, **profile)
    found = site_terrain(study(tmp_path, elevation=f"{dem}{parts}"), lonlat((1_000, 1_000)))
    assert np.ravel(found) == pytest.approx([300 + 100 / SCALE, 10], rel=1e-5)


@pytest.mark.slow
def test_heights_that_may_be_feet_are_questioned(tmp_path):
    feet = "+proj=utm +zone=32 +datum=WGS84 +units=ft"
    dem = write(tmp_path / "dem.tif", ramp(), 50 / 0.3048, crs=feet, corner=(WEST / 0.3048, NORTH / 0.3048))
    assert "is laid out in feet" in study(tmp_path, elevation=dem).warnings[0]
    assert study(tmp_path, elevation=f"{dem}::--units=m").warnings == ()
    with pytest.raises(InputError, match="above any land"):
        study(tmp_path, elevation=write(tmp_path / "high.tif", ramp() + 12_000, 50.0))


@pytest.mark.slow
@pytest.mark.parametrize("code", [-32768, -9999, np.nan, -3.4e38, 32767])
def test_a_void_and_its_neighbours_are_not_allowed_though_the_file_declares_none(tmp_path, code):
    heights = ramp()
    heights[20, 20] = code
    problem = study(tmp_path, elevation=write(tmp_path / "dem.tif", heights, 50.0), max_slope="89deg")
    assert hectares(land_report(problem, 0).area) == pytest.approx(256 - 9 / 4, rel=MARGIN)
    assert any(notice.startswith("0.0225 km² (0.88% of the study area)") for notice in problem.notices)
    assert problem.warnings == ()


@pytest.mark.slow
def test_land_beyond_the_tiles_is_not_allowed_and_tiles_join_with_no_seam(tmp_path):
    heights = hills()
    west = write(tmp_path / "west.tif", heights[:, :20], 50.0)
    east = write(tmp_path / "east.tif", heights[:, 20:], 50.0, corner=(WEST + 1_000, NORTH))
    half = study(tmp_path, elevation=west, max_slope="89deg")
    assert hectares(land_report(half, 0).area) == pytest.approx(7.5 * 16, rel=MARGIN)
    assert "53% of the study area" in half.warnings[0]
    whole = study(tmp_path, elevation=write(tmp_path / "whole.tif", heights, 50.0))
    assert study(tmp_path, elevation=[east, west]).digest == whole.digest
    assert study(tmp_path, elevation=[west, east]).digest == whole.digest


def test_tiles_on_different_grids_are_joined(tmp_path):
    fine = write(tmp_path / "fine.tif", ramp()[:, :20], 50.0)
    east = (np.indices((30, 30))[1] + 0.5) * 70
    coarse = write(
        tmp_path / "coarse.tif", 300 + 0.1 * (east + 610) / SCALE, 70.0, corner=(WEST + 610, NORTH)
    )
    problem = study(tmp_path, elevation=[coarse, fine])
    slopes = site_terrain(problem, lonlat(*[(x, 1_000) for x in range(225, 1_800, 50)]))[1]
    assert slopes == pytest.approx(10, rel=1e-4)
    assert any("different grids" in notice for notice in problem.notices)


def test_srtm_tiles_have_their_centres_on_whole_degrees(tmp_path):
    with zipfile.ZipFile(tmp_path / "srtm.zip", "w") as package:
        for name, first in (("S01W001.hgt", 0), ("S01E000.hgt", 1_200)):
            heights = np.arange(first, first + 1_201) * 3 + np.arange(1_201)[:, None] * 4
            package.writestr(name, (heights - 3_500).clip(0, 8_000).astype(">i2").tobytes())
    (tmp_path / "towns.csv").write_text("lon,lat\n-0.01,-0.01\n0.01,-0.01\n0,-0.03")
    problem = load_problem(tmp_path / "towns.csv", elevation=tmp_path / "srtm.zip")
    heights, slopes = site_terrain(problem, np.array([[0, -0.02], [-0.0025, -0.015]]))
    assert heights == pytest.approx([100 + 24 * 4, 100 - 9 + 18 * 4])
    assert slopes == pytest.approx(100 * np.hypot(3 / 92.766, 4 / 92.145), rel=1e-4)
    assert not any("no known slope" in notice for notice in problem.notices)


def test_bounds_on_heights_hold_and_close_in(tmp_path):
    heights = hills()
    heights[12:15, 12:15] = np.nan
    problem = study(tmp_path, elevation=write(tmp_path / "dem.tif", heights, 50.0), max_slope="89deg")
    rng = np.random.default_rng(0)
    centres = problem.project(lonlat(*rng.uniform(300, 1_700, (300, 2))))
    radii = 10 ** rng.uniform(-4, -0.5, 300)
    low, high = height_range(problem, centres, radii)
    for angle in range(12):
        found = map_heights(problem, centres + radii[:, None] * (np.cos(angle), np.sin(angle)))
        assert not ((found < low) | (found > high)).any()
    assert np.nanmedian((high - low)[radii < 0.001]) < 0.5


@pytest.mark.slow
def test_where_slope_takes_nearly_all_land_a_wider_limit_is_named(tmp_path):
    bowl = 0.0003 * (EAST - 200) ** 2  # 15% at 250 m from the box's western edge
    dem = write(tmp_path / "dem.tif", bowl, 50.0)
    assert slope_advice(study(tmp_path, elevation=dem, max_slope="30%")) is None
    advice = slope_advice(study(tmp_path, elevation=dem, max_slope="3%"))
    assert "of the 2.6 km²" in advice
    assert "A limit of 5% would leave about 0.16 km², 10% about 0.24 km² and 15% about 0.4 km²." in advice
