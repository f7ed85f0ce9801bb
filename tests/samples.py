"""A small study area in files, with names that must stay text."""

import json

import numpy as np
import pyogrio.raw
import shapely

NAMES = ["=1+1", "<b>Bold</b>", "*star*", "Ürümqi, Süd", "-5", ":smile:"]
BOUNDARY = shapely.Polygon([(-100.2, 39.8), (-98.8, 39.8), (-98.8, 41.2), (-99.5, 40.9), (-100.2, 41.2)])
LAKE = shapely.box(-99.7, 40.2, -99.3, 40.6)
ESTATE = shapely.box(-99.9, 40.45, -99.72, 40.75)
RIVER = shapely.LineString([(-99.25, 39.9), (-99.15, 40.5), (-99.3, 41.1)])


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


def write_county(folder):
    """Paths by name: towns in two years, a lattice of roads, a housing estate, a river and a shortlist."""
    rng = np.random.default_rng(3)
    places = np.add([-99.95, 40.05], 0.9 * rng.random((12, 2)))
    rows = ["name,lon,lat,population,year,code,=note"]
    for year, factor in ((2019, 1), (2020, 2)):
        for k, (lon, lat) in enumerate(places):
            rows.append(f"Town {k},{lon:.5f},{lat:.5f},{factor * 100 * (k + 1)},{year},{k + 7:03},@{k}")
    ticks = np.linspace(0, 1, 6)
    lattice = [[(-100 + x, 40 + y) for x in ticks] for y in ticks] + [
        [(-100 + x, 40 + y) for y in ticks] for x in ticks
    ]
    roads = [
        (shapely.LineString(line), {"highway": "primary" if k % 3 else "tertiary"})
        for k, line in enumerate(lattice)
    ]
    plots = [
        "name,lon,lat,tonnes,owner",
        "North,-99.41,40.79,4000,A",
        "West,-99.79,40.21,,B",
        "East,-99.19,40.39,3000,C",
    ]
    texts = {
        "years.csv": "\n".join(rows),
        "plots.csv": "\n".join(plots),
        "roads.geojson": _features(roads),
        "estate.geojson": _features([(ESTATE, {"name": "The estate"})]),
        "river.geojson": _features([(RIVER, {"name": "The river"})]),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return write_samples(folder) | {name.partition(".")[0]: str(folder / name) for name in texts}


def _features(shapes):
    features = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": properties}
        for shape, properties in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def write_extract(folder):
    """OpenStreetMap XML with a lattice of roads, a hamlet at eight of its junctions, and a river."""
    nodes, ways = {}, []

    def way(line, **tags):
        refs = "".join(f'<nd ref="{nodes.setdefault(xy, len(nodes) + 1)}"/>' for xy in line)
        tagged = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        ways.append(f'<way id="{len(ways) + 1}" version="1">{refs}{tagged}</way>')

    east, north = (np.round(start + 0.02 * np.arange(5), 6).tolist() for start in (10, 50))
    for k in range(5):
        way([(x, north[k]) for x in east], highway="tertiary")
        way([(east[k], y) for y in north], highway="tertiary")
    for i, j in ((0, 0), (1, 2), (2, 4), (3, 1), (4, 3), (2, 2), (0, 4), (4, 0)):
        for k in range(20):
            x, y = east[i] + 0.0003 * (1 + k % 5), north[j] + 0.0002 * (1 + k // 5)
            way(shapely.box(x, y, x + 0.00015, y + 0.0001).exterior.coords, building="house")
    way([(10.03, 49.99), (10.05, 50.09)], waterway="river")
    points = [f'<node id="{k}" version="1" lon="{x:.7f}" lat="{y:.7f}"/>' for (x, y), k in nodes.items()]
    path = folder / "hamlets.osm"
    path.write_text("\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *points, *ways, "</osm>"]))
    return path
