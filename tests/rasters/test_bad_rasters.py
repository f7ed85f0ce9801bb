"""Each bad raster gets an error that names the cause, and none makes GDAL open anything else."""

import zipfile

import numpy as np
import pytest
import rasterio

from frontier import InputError, load_problem
from tests.rasters.grids import BOX, NORTH, WEST, study, write

HEIGHTS = np.random.default_rng(0).uniform(100, 101, (40, 40)).astype(np.float32)
VRT = """<VRTDataset rasterXSize="40" rasterYSize="40"><VRTRasterBand dataType="Float32" band="1">
<SimpleSource><SourceFilename>{}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"""
ASCII = f"ncols 3\nnrows 3\nxllcorner {WEST}\nyllcorner {NORTH - 3_000}\ncellsize 1000\n"


def dem(folder, values=HEIGHTS, name="dem.tif", **profile):
    return write(folder / name, values, 50.0, **profile)


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def zipped(folder, *files):
    with zipfile.ZipFile(folder / "all.zip", "w") as package:
        for file in files:
            package.write(file, file.name)
    return folder / "all.zip"


def with_link(folder):
    other = dem(folder, name="other.tif")
    with rasterio.open(dem(folder), "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    return folder / "dem.tif"


FAULTS = {
    "names no coordinate system": lambda at: dem(at, crs=None),
    "no coordinate system or place": lambda at: dem(at, crs=None, transform=rasterio.Affine.identity()),
    "no data in the study area.*spans longitudes 10.4": lambda at: dem(at, corner=(WEST + 100_000, NORTH)),
    "has no data in the study area": lambda at: dem(at, HEIGHTS * np.nan),
    "is said to be in degrees": lambda at: dem(at, crs="EPSG:4326"),
    "is a picture in colours": lambda at: dem(at, np.zeros((3, 40, 40), np.uint8), photometric="RGB"),
    "is a picture, and holds no": lambda at: saved(at / "dem.tif", b"\x89PNG\r\n\x1a\n" + bytes(99)),
    "has 2 bands": lambda at: dem(at, np.stack([HEIGHTS, HEIGHTS])),
    "damaged or incomplete": lambda at: saved(at / "cut.tif", dem(at).read_bytes()[:-500]),
    "damaged or incomplete, so": lambda at: f"{saved(at / 'cut.asc', ASCII + '1 1 1 1 1')}::--crs=32632",
    '"x" among its cells': lambda at: f"{saved(at / 'x.asc', ASCII + '1 1 1 1 x 1 1 1 1')}::--crs=32632",
    "bytes fit neither": lambda at: saved(at / "N50E009.hgt", bytes(1_000)),
    "placed by its name alone": lambda at: saved(at / "tile.hgt", bytes(2 * 1_201**2)),
    "is empty": lambda at: saved(at / "dem.tif", b""),
    "refers to other files": lambda at: saved(at / "dem.vrt", VRT.format(dem(at))),
    "refers to other files or": lambda at: saved(at / "fake.tif", VRT.format(dem(at))),
    "refers to other files or to": lambda at: zipped(at, saved(at / "fake.tif", VRT.format(dem(at)))),
    "refers to another file": with_link,
    "no tiles of one grid": lambda at: zipped(at, dem(at), dem(at, name="shade.tif")),
    "has no layer": lambda at: f"{dem(at)}::12",
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize("role", ["elevation", "exclude"])
@pytest.mark.parametrize("cause", FAULTS)
def test_a_bad_raster_is_refused_with_the_cause(tmp_path, role, cause):
    with pytest.raises(InputError, match=cause):
        study(tmp_path, **{role: FAULTS[cause](tmp_path)})


@pytest.mark.parametrize(
    ("role", "parts", "cause"),
    [
        ("exclude", "::class=12", "a filter has the form value=12,13"),
        ("exclude", "::value=forest", "needs numbers"),
        ("exclude", "::value>=1,2", "needs one plain number"),
        ("exclude", "::--units=ft", "only a raster of heights"),
        ("elevation", "::value>=100", "take no filter"),
        ("roads", "", "roads must be lines"),
    ],
)
def test_a_choice_that_does_not_suit_is_refused(tmp_path, role, parts, cause):
    with pytest.raises(InputError, match=cause):
        study(tmp_path, **{role: f"{dem(tmp_path)}{parts}"})


def test_shaded_relief_is_no_elevation_unless_its_unit_is_named(tmp_path):
    shade = dem(tmp_path, np.full((40, 40), 180, np.uint8))
    with pytest.raises(InputError, match="like a picture of shaded relief"):
        study(tmp_path, elevation=shade)
    assert study(tmp_path, elevation=f"{shade}::--units=m").terrain.heights.max() == 180


def test_a_raster_needs_communities_on_the_earth_and_heights_need_a_raster(tmp_path):
    towns = saved(tmp_path / "plain.csv", f"x,y\n{BOX[0]},{BOX[1]}\n{BOX[2]},{BOX[3]}")
    with pytest.raises(InputError, match="have no known system"):
        load_problem(towns, elevation=dem(tmp_path))
    with pytest.raises(InputError, match="is no raster that Frontier reads"):
        study(tmp_path, elevation=towns)


@pytest.mark.slow
def test_files_beside_a_raster_change_nothing(tmp_path):
    plain = study(tmp_path, elevation=dem(tmp_path)).digest
    sidecar = "<PAMDataset><PAMRasterBand band='1'><Scale>2</Scale></PAMRasterBand></PAMDataset>"
    saved(tmp_path / "dem.tif.aux.xml", sidecar)
    assert study(tmp_path, elevation=tmp_path / "dem.tif").digest == plain
