"""Rasters: Aachen's land beside a grid of the same rules, a county at 10 m, and a national file."""

import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pyogrio.raw
import rasterio
import shapely
from pyproj import Transformer
from rasterio.features import rasterize
from rasterio.warp import reproject
from scipy.ndimage import binary_dilation, gaussian_filter, zoom

from benchmarks.measuring import FRESH, in_own_processes, median_timed, peak_gigabytes, table, timed
from frontier import load_problem, solve
from frontier.land.ground_areas import ground_areas

EUROPE, UTM = "EPSG:3035", "EPSG:32632"
SIDE, CELL, WEST, NORTH = 5_000, 10.0, 475_000.0, 5_650_000.0
NATION = 60_000  # cells along a side


def noise(rng: np.random.Generator, octaves: dict[int, float]) -> np.ndarray:
    """A fractal surface, with a standard deviation for each width of its features in cells."""
    surface = np.zeros((SIDE, SIDE), np.float32)
    for cells, height in octaves.items():
        nodes = gaussian_filter(rng.standard_normal((2 * SIDE // cells,) * 2, np.float32), 1)
        fine = nodes if len(nodes) == SIDE else zoom(nodes, SIDE / len(nodes), order=1)
        surface += height / nodes.std() * fine
    return surface


def write(path: Path, values: np.ndarray, side: int = SIDE) -> None:
    """A tiled GeoTIFF with the values in its middle."""
    first = (side - SIDE) // 2
    corner = rasterio.Affine(CELL, 0, WEST - first * CELL, 0, -CELL, NORTH + first * CELL)
    profile = {"tiled": True, "sparse_ok": True, "bigtiff": "yes", "compress": "deflate", "zlevel": 1}
    with rasterio.open(path, "w", "GTiff", side, side, 1, UTM, corner, values.dtype, **profile) as file:
        file.write(values, 1, window=((first, first + SIDE), (first, first + SIDE)))


def write_county(folder: Path) -> None:
    """Seeded towns, hills and land cover on 50 by 50 km."""
    rng = np.random.default_rng(0)
    towns = np.column_stack(
        [(WEST, NORTH) + rng.uniform(500, 49_500, (200, 2)) * (1, -1), rng.lognormal(6, 1, 200)]
    )
    np.savetxt(folder / "towns.csv", towns, "%.0f", ",", header="x,y,population", comments="")
    write(folder / "heights.tif", 500 + noise(rng, {500: 220, 100: 45, 20: 6, 4: 0.5, 2: 0.25}))
    cover = np.digitize(
        noise(rng, {400: 1, 80: 0.7, 20: 0.35, 4: 0.1, 2: 0.07}), (-1.8, -0.7, 0.6, 1.6)
    ).astype(np.uint8)
    write(folder / "cover.tif", cover)
    write(folder / "nation.tif", cover, NATION)


def first_plan(folder: Path, options: dict[str, str]) -> tuple[float, float, int]:
    """Seconds from the files to a plan, peak gigabytes, and the vertices of the raster's rule."""
    box = (WEST + 20, NORTH - SIDE * CELL + 20, WEST + SIDE * CELL - 20, NORTH - 20)

    def plan(**options: str) -> int:
        problem = load_problem(f"{folder}/towns.csv::--crs=32632", box=box, **options)
        solve(problem, 5, 0.5, settings=FRESH)
        return int(shapely.get_num_coordinates(problem.rules[-1].projected).sum())

    plan()
    seconds, vertices = timed(lambda: plan(**options))
    return seconds, peak_gigabytes(), vertices


def county_cases(folder: Path) -> dict[str, dict[str, str]]:
    """The options of each study."""
    return {
        "Land cover, sites of no area": {"exclude": f"{folder}/cover.tif::value>=3"},
        "Land cover, sites of 2 ha": {"exclude": f"{folder}/cover.tif::value>=3", "site_area": "2ha"},
        "The same from a file of 3,600 million cells": {
            "exclude": f"{folder}/nation.tif::value>=3",
            "site_area": "2ha",
        },
        "Slope, sites of 2 ha": {"elevation": f"{folder}/heights.tif", "site_area": "2ha"},
    }


def county_rows(folder: Path) -> Iterator[tuple[str, ...]]:
    """Each runs in a process of its own, so that its peak memory can be read."""
    write_county(folder)
    cases = county_cases(folder)
    results = in_own_processes(first_plan, [(folder, options) for options in cases.values()])
    for name, (seconds, peak, vertices) in zip(cases, results, strict=True):
        yield name, f"{vertices:,}", f"{seconds:.1f} s", f"{peak:.2f} GB"


def shapes_in_europe(path: Path) -> np.ndarray:
    """A shapefile's shapes in the system of the land cover."""
    meta, _, wkb, _ = pyogrio.raw.read(path, columns=[])
    way = Transformer.from_crs(meta["crs"], EUROPE, always_xy=True)
    return shapely.transform(shapely.from_wkb(wkb), way.transform, interleaved=False)


def on_a_grid(folder: Path, cell: float) -> float:
    """The km² that are left on a grid, by rasterio and SciPy's dilation, which spreads in a diamond."""
    (outline,) = shapes_in_europe(folder / "aachenShapefile.shp")
    west, south, east, north = np.round(np.add(outline.bounds, (-600, -600, 600, 600)), -2)
    shape = (int((north - south) / cell), int((east - west) / cell))
    corner = rasterio.Affine(cell, 0, west, 0, -cell, north)
    cover = np.zeros(shape, np.uint8)
    with rasterio.open(folder / "clc-aachen_clipped.tif") as file:
        reproject(rasterio.band(file, 1), cover, dst_transform=corner, dst_crs=EUROPE)
    reserves = rasterize(shapes_in_europe(folder / "CDDA_aachenClipped.shp"), shape, transform=corner)
    taken = binary_dilation(cover <= 2, iterations=round(500 / cell)) | (cover == 12) | (reserves > 0)
    return float(np.count_nonzero(rasterize([outline], shape, transform=corner) & ~taken) * cell**2 / 1e6)


def by_atlite(folder: Path, cell: float) -> float:
    """The same by atlite itself, with its round buffer."""
    import geopandas
    from atlite.gis import ExclusionContainer

    rules, cover = ExclusionContainer(EUROPE, cell), folder / "clc-aachen_clipped.tif"
    rules.add_raster(cover, codes=[12])
    rules.add_raster(cover, codes=[1, 2], buffer=500, buffer_geometry="circular")
    rules.add_geometry(folder / "CDDA_aachenClipped.shp")
    outline = geopandas.read_file(folder / "aachenShapefile.shp").geometry.to_crs(EUROPE)
    return float(rules.compute_shape_availability(outline)[0].sum() * cell**2 / 1e6)


def exactly(folder: Path, towns: Path) -> float:
    """The km² that the same rules leave in Frontier."""
    cover = folder / "clc-aachen_clipped.tif"
    problem = load_problem(
        towns,
        boundary=folder / "aachenShapefile.shp",
        exclude=[f"{cover}::value=12", folder / "CDDA_aachenClipped.shp"],
        away=(f"{cover}::value<=2", "500m"),
    )
    return float(ground_areas(problem.projection, np.array([problem.region]))[0])


def aachen_rows(folder: Path, towns: Path) -> Iterator[tuple[str, ...]]:
    """From the files to the allowed land: off arable land and reserves, and 500 m from built-up land."""
    towns.write_text("lon,lat\n6.08,50.77\n6.26,50.82\n6.25,50.55")
    seconds, area = median_timed(lambda: exactly(folder, towns), 3)
    yield "Frontier", f"{area:.1f} km²", "", f"{seconds:.2f} s", "1"
    name, rival = ("atlite", by_atlite) if find_spec("atlite") else ("rasterio and SciPy", on_a_grid)
    for cell in (100.0, 25.0, 10.0):
        theirs, found = median_timed(partial(rival, folder, cell), 3)
        error = f"{100 * (found / area - 1):+.1f}%"
        yield f"{name}, {cell:g} m", f"{found:.1f} km²", error, f"{theirs:.2f} s", f"{theirs / seconds:.2f}"


def run(data: Path) -> None:
    """Print the tables."""
    with tempfile.TemporaryDirectory() as name:
        if (data / "aachen").exists():
            rows = aachen_rows(data / "aachen", Path(name) / "aachen.csv")
            table("Aachen's allowed land", ["Method", "Area", "Error", "Time", "Ratio"], rows)
        header = ["25 million cells of 10 m", "Vertices", "First plan", "Memory"]
        table("A county from rasters", header, county_rows(Path(name)))
