"""What a planner would hold against the sites of an extract's starting study.

The plans come from the command line. All else is read and measured here, with no code of Frontier's.
"""

import json
import subprocess
import sys
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from pyproj import Geod, Proj
from shapely import Geometry

from benchmarks.measuring import table

PLANS = ((3, 0.5), (6, 0.3))  # p, and D in km
# An extract, a site's hectares, and any tile of heights with the steepest slope in per cent.
STUDIES = (
    ("rutland", 4, None, None),
    ("liechtenstein", 4, None, None),
    ("andorra", 4, None, None),
    ("andorra", 1, "terrain/N42E001.hgt.zip", 30),
)
TOUCH = 0.05  # metres by which a fence or a track may graze a shape
VOID = -32768

MINOR_ROADS = ("unclassified", "residential", "living_street", "service", "road")
MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
IN_USE = {
    "landuse": ("cemetery", "allotments", "recreation_ground", "retail", "military", "education"),
    "leisure": ("park", "pitch", "playground", "golf_course", "sports_centre", "stadium"),
    "amenity": ("grave_yard", "school", "college", "university", "kindergarten", "hospital", "prison"),
    "tourism": ("camp_site", "caravan_site"),
}
KEYS = ("building", "highway", "railway", "power", "waterway", "natural", "historic", "military", *IN_USE)
UNDER_A_SITE = (
    "road",
    "motorway",
    "railway",
    "power line",
    "building",
    "river",
    "water",
    "wetland",
    "land in use",
)
ACROSS_A_TRACK = ("motorway", "railway", "building", "gardens", "river", "water", "wetland", "land in use")


def run(data: Path) -> None:
    header = ("Extract", "Site", "Slope limit", "Sites", "With an objection", "Objections", "Widest gap")
    table("Objections to the sites", header, rows(data))


def rows(data: Path) -> Iterator[tuple[object, ...]]:
    for name, hectares, tile, limit in STUDIES:
        extract = data / f"osm/{name}.osm.pbf"
        options = ["--site-area", f"{hectares}ha"]
        options += ["--elevation", str(data / tile), "--max-slope", f"{limit}%"] if tile else []
        plans = [solved(extract, p, D, options) for p, D in PLANS]
        sites = [site for plan in plans for site in plan["facilities"]]
        flat = Proj(proj="aeqd", lon_0=sites[0]["lon"], lat_0=sites[0]["lat"], ellps="WGS84")
        mapped, radius = features(extract, flat), np.sqrt(hectares * 1e4 / np.pi)
        found = [objections(site, radius, mapped, flat) for site in sites]
        if tile and limit:
            for site, own in zip(sites, found, strict=True):
                own += ["too steep"] * (not steepest(data / tile, site, radius, flat) <= limit + 0.01)
        counts = Counter(objection for own in found for objection in own)
        told = ", ".join(f"{objection} ({count})" for objection, count in counts.items()) or "none"
        gap = max(1 - plan["lower_bound"] / plan["cost"] for plan in plans)
        slope = f"{limit}%" if limit else "none"
        yield name.title(), f"{hectares} ha", slope, len(sites), sum(map(bool, found)), told, f"{gap:.2%}"


def solved(extract: Path, p: int, D: float, options: list[str]) -> Any:
    command = ["solve", str(extract), "-p", str(p), "-D", str(D), *options, "--prove", "--json", "--no-cache"]
    done = subprocess.run([sys.executable, "-m", "frontier", *command], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def features(extract: Path, flat: Proj) -> dict[tuple[str, bool], shapely.STRtree]:
    """Shapes in metres, by what they are and by whether they are bridges. Tunnels are in nobody's way."""
    factory = osmium.geom.WKBFactory()
    found = defaultdict(list)
    things: Any = osmium.FileProcessor(extract).with_areas().with_filter(osmium.filter.KeyFilter(*KEYS))
    for thing in things:
        tags = thing.tags
        kind = area_kind(tags) if thing.is_area() else line_kind(tags) if thing.is_way() else None
        if kind and tags.get("tunnel", "no") == "no":
            try:
                drawn = (factory.create_multipolygon if thing.is_area() else factory.create_linestring)(thing)
            except (RuntimeError, osmium.InvalidLocationError):
                continue  # the extract's edge cut it
            found[kind, thing.is_way() and tags.get("bridge", "no") != "no"].append(drawn)
    return {key: shapely.STRtree(in_metres(shapely.from_wkb(found[key]), flat)) for key in found}


def line_kind(tags: Any) -> str | None:
    highway = tags.get("highway", "").removesuffix("_link")
    if highway in (*MAIN_ROADS, *MINOR_ROADS) and tags.get("access") not in ("private", "no"):
        return "motorway" if highway == "motorway" else "road"
    if tags.get("railway") in ("rail", "light_rail", "narrow_gauge", "tram"):
        return "railway"
    if tags.get("power") in ("line", "minor_line"):
        return "power line"
    return "river" if tags.get("waterway") in ("river", "canal") else None


def area_kind(tags: Any) -> str | None:
    if tags.get("building", "no") != "no":
        return "building"
    if tags.get("landuse") == "residential":
        return "gardens"
    if tags.get("natural") in ("water", "wetland"):
        return str(tags["natural"])
    is_in_use = (
        any(tags.get(key) in IN_USE[key] for key in IN_USE) or "historic" in tags or "military" in tags
    )
    return "land in use" if is_in_use else None


def in_metres(shapes: Any, flat: Proj) -> Any:
    return shapely.transform(shapes, lambda lonlat: np.column_stack(flat(*lonlat.T)))


def objections(
    site: Any, radius: float, mapped: dict[tuple[str, bool], shapely.STRtree], flat: Proj
) -> list[str]:
    centre = shapely.Point(flat(site["lon"], site["lat"]))
    track = in_metres(shapely.LineString(site["track"]), flat)
    found = []
    for (kind, is_bridge), tree in mapped.items():
        if kind in UNDER_A_SITE and len(tree.query(centre, "dwithin", radius - TOUCH)):
            found.append(f"site on {kind}")
        met = tree.geometries[tree.query(track, "intersects")]
        if kind in ACROSS_A_TRACK and not is_bridge and any(cuts(track, shape) for shape in met):
            found.append(f"track across {kind}")
    return list(dict.fromkeys(found))


def cuts(track: Geometry, shape: Geometry) -> bool:
    """Whether a track enters a polygon, or crosses a line away from its ends."""
    if shape.area:
        return bool(track.intersects(shape.buffer(-TOUCH)))
    return all(track.intersects(shapely.offset_curve(shape, side * TOUCH)) for side in (-1, 1))


def steepest(tile: Path, site: Any, radius: float, flat: Proj) -> float:
    """Horn's slope in per cent, of the steepest cell of an SRTM tile under a site. NaN beside a void."""
    with zipfile.ZipFile(tile) as package:
        raw = np.frombuffer(package.read(package.namelist()[0]), ">i2")
    side = round(np.sqrt(len(raw)))
    heights, step = np.where(raw == VOID, np.nan, raw).reshape(side, side), 1 / (side - 1)
    west, north = np.floor(site["lon"]), np.ceil(site["lat"])
    middle = np.round([(north - site["lat"]) / step, (site["lon"] - west) / step]).astype(int)
    centre, ellipsoid, weights = shapely.Point(flat(site["lon"], site["lat"])), Geod(ellps="WGS84"), [1, 2, 1]
    slopes = []
    for row, column in middle + np.array(list(np.ndindex(15, 15))) - 7:
        lon, lat = west + column * step, north - row * step
        cell = shapely.box(lon - step / 2, lat - step / 2, lon + step / 2, lat + step / 2)
        if in_metres(cell, flat).distance(centre) < radius - TOUCH:
            window = heights[row - 1 : row + 2, column - 1 : column + 2]
            across = ellipsoid.inv(lon, lat, lon + step, lat)[2]
            up = ellipsoid.inv(lon, lat, lon, lat + step)[2]
            east, south = (window[:, 2] - window[:, 0]) @ weights, (window[2] - window[0]) @ weights
            slopes.append(100 * np.hypot(east / (8 * across), south / (8 * up)))
    return float(np.max(slopes))
