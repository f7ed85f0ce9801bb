"""A small study area in files, with names that must stay text."""

import json

import numpy as np
import pyogrio.raw
import shapely

NAMES = ["=1+1", "<b>Bold</b>", "*star*", "Ürümqi, Süd", "-5", ":smile:"]
BOUNDARY = shapely.Polygon([(-100.2, 39.8), (-98.8, 39.8), (-98.8, 41.2), (-99.5, 40.9), (-100.2, 41.2)])
LAKE = shapely.box(-99.7, 40.2, -99.3, 40.6)


def write_samples(folder):
    """Paths by role. The towns with odd names are so heavy that they hold the sites."""
    rng = np.random.default_rng(7)
    rows = ["Town;Longitude;Latitude;Population"]
    for k, (lon, lat) in enumerate(np.add([-100, 40], rng.random((60, 2)))):
        name, people = (NAMES[k], 90_000) if k < len(NAMES) else (f"Town {k}", rng.integers(500, 5000))
        rows.append(f"{name};{lon:.5f};{lat:.5f};{people}".replace(".", ","))
    texts = {
        "towns.csv": "\n".join(rows),
        "depots.csv": "name,lon,lat\n*Old* depot," + ",".join(rows[10].replace(",", ".").split(";")[1:3]),
        "county.geojson": json.dumps(shapely.geometry.mapping(BOUNDARY)),
        "lake.geojson": json.dumps(shapely.geometry.mapping(LAKE)),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return {name.partition(".")[0]: str(folder / name) for name in texts}


def write_layers(folder):
    """The boundary and the lake as two layers of one GeoPackage."""
    path = folder / "land.gpkg"
    for layer, shape in (("county", BOUNDARY), ("lake", LAKE)):
        shapes = np.array([shape.wkb], dtype=object)
        pyogrio.raw.write(path, shapes, [], [], layer=layer, geometry_type="Polygon", crs="EPSG:4326")
    return path
