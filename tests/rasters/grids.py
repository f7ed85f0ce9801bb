"""Small raster files, and a study to lay them over."""

import numpy as np
import rasterio
from pyproj import Transformer

from frontier import load_problem

UTM = "EPSG:32632"
WEST, NORTH = 500_000.0, 5_602_000.0  # on the zone's meridian, where a metre of the grid is 1 / 0.9996 m
BOX = (WEST + 200, NORTH - 1_800, WEST + 1_800, NORTH - 200)
SCALE = 0.9996
MARGIN = 3e-4  # the share of these areas that lies within the 2 cm that sites keep from an edge


def write(path, values, cell=100.0, *, crs=UTM, corner=(WEST, NORTH), transform=None, unit=None, **profile):
    bands = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    profile |= {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2], "dtype": bands.dtype}
    profile.setdefault("driver", "GTiff")
    with rasterio.open(
        path,
        "w",
        crs=crs,
        transform=transform or rasterio.Affine(cell, 0, corner[0], 0, -cell, corner[1]),
        **profile,
    ) as file:
        file.write(bands)
        if unit:
            file.units = (unit,)
    return path


def towns(folder):
    path = folder / "towns.csv"
    rows = [
        f"{name},{WEST + x},{NORTH - y},{n}" for name, x, y, n in (("A", 950, 950, 5), ("B", 300, 1700, 1))
    ]
    path.write_text("\n".join(["name,x,y,population", *rows]))
    return f"{path}::--crs=32632"


def study(folder, **options):
    return load_problem(towns(folder), **({"box": BOX, "protect": "none"} | options))


def lonlat(*points):
    """Of metres east and south of the grids' corner."""
    east, south = np.array(points, dtype=float).T
    return np.column_stack(
        Transformer.from_crs(UTM, 4326, always_xy=True).transform(WEST + east, NORTH - south)
    )


def hectares(km2):
    """On the grid."""
    return 100 * km2 * SCALE**2
