"""What each layer needs after parsing, so that rules on it do what a planner expects."""

import re

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.roads import BLOCKED_AT
from frontier.model.wording import counted, listed, named, quoted
from frontier.reading.osm.metres import scale_at, widened
from frontier.reading.osm.parsing import Found, Parsed
from frontier.reading.osm.sea import sea_of
from frontier.reading.osm.tags import AREAS, LINES, SETTLEMENTS, STRIPS

STRIP_HALF_WIDTH, AIRFIELD_RADIUS = 25.0, 150.0  # metres
BORDER_WIDTH = 250.0  # metres inside the outline, within which a neighbour's edge may run
SETTLED = 250.0  # metres from a settlement's point, within which it has a home if its homes are mapped
BEYOND_THE_EDGE = "homes that are unmapped, or beyond the edge of the extract, are not protected"
_COUNT = re.compile(r"\d{1,3}(?:[ ,.'’]\d{3})+(?!\d)|\d+")


def finished(
    name: str, layer: str, parsed: Parsed, outline: Geometry | None
) -> tuple[Found, list[str], list[str]]:
    """A layer in its final form, with notices and warnings."""
    found, notices = parsed.layers[layer], list[str]()
    warnings = _broken_areas(name, layer, found, outline)
    if layer in (*AREAS, *LINES):
        found = _of_dimension(found, 2 if layer in AREAS else 1)
    if layer == "airfields":
        found, notices = _airfields(name, found)
    elif layer == "places":
        found, notices = _with_populations(name, _places(found))
    elif layer == "roads":
        found = _with_bollards(found, parsed.bollards)
    elif layer == "sea":
        found, warnings = sea_of(name, found, outline, parsed.layers["homes"])
    elif found.broken:
        edges, rows = zip(*found.broken, strict=True)
        found = Found([*found.shapes, *edges], [*found.rows, *rows])
    if layer == "homes":
        notices = [f"{name}: {BEYOND_THE_EDGE}."]
        warnings += _unmapped_settlements(name, found, _places(parsed.layers["places"]), outline)
    return found, notices, warnings


def _broken_areas(name: str, layer: str, found: Found, outline: Geometry | None) -> list[str]:
    """A warning about the areas inside the outline that the extract holds only in part."""
    if not found.broken or outline is None or layer == "places":
        return []
    inside = widened(outline.simplify(1e-4), -BORDER_WIDTH)
    rows = [row for edge, row in found.broken if inside.intersects(edge)]
    if not rows:
        return []
    names = sorted({row["name"] for row in rows if "name" in row})
    return [
        f"{name} lacks part of the edge of {counted(len(rows), 'area')} in the layer {layer}"
        f"{f' ({named(names)})' if names else ''}, so a site may lie inside. Use a wider extract."
    ]


def _unmapped_settlements(name: str, homes: Found, places: Found, outline: Geometry | None) -> list[str]:
    if outline is None or not places.shapes:
        return []
    xy = shapely.get_coordinates(places.shapes)
    reach = SETTLED / scale_at(outline)
    settled = set(
        shapely.STRtree(homes.shapes).query(shapely.box(*(xy - reach).T, *(xy + reach).T))[0].tolist()
    )
    inside = np.flatnonzero(shapely.intersects_xy(outline, xy)).tolist()
    empty = [places.rows[k] for k in inside if k not in settled and places.rows[k]["kind"] in SETTLEMENTS]
    if not empty:
        return []
    empty.sort(key=lambda row: SETTLEMENTS.index(row["kind"]))
    names = listed([f"the {row['kind']} {quoted(row['name'])}" for row in empty])
    return [
        f"{name} has no mapped homes in {names}, so homes there give no setback and no weight. Protect such "
        "places with a file of your own (--protect)."
    ]


def _of_dimension(found: Found, dimension: int) -> Found:
    kept = np.flatnonzero(shapely.get_dimensions(found.shapes) == dimension).tolist()
    return Found([found.shapes[index] for index in kept], [found.rows[index] for index in kept])


def _with_bollards(roads: Found, bollards: list[tuple[float, float]]) -> Found:
    """Each road with its blocked vertices. A bollard at a junction closes only the side road."""
    xy, road = shapely.get_coordinates(roads.shapes, return_index=True)
    places = xy[:, 0] + 1j * xy[:, 1]
    at = np.flatnonzero(np.isin(places, [complex(*place) for place in bollards]))
    is_end = ((np.diff(road, prepend=-1) != 0) | (np.diff(road, append=-1) != 0))[at]
    at = at[is_end | ~np.isin(places[at], places[at[is_end]])]
    rows = list(roads.rows)
    for row, number in zip(road[at].tolist(), (at - np.searchsorted(road, road[at])).tolist(), strict=True):
        rows[row] = rows[row] | {BLOCKED_AT: f"{rows[row].get(BLOCKED_AT, '')};{number}".lstrip(";")}
    return Found(roads.shapes, rows)


def _places(found: Found) -> Found:
    """A point for each named place. One that is mapped as an area too keeps only its own point."""
    dimensions = shapely.get_dimensions(found.shapes)
    marked = {
        row.get("name") for row, dimension in zip(found.rows, dimensions, strict=True) if dimension == 0
    }
    places = Found()
    for shape, row, dimension in zip(found.shapes, found.rows, dimensions, strict=True):
        if row.get("name") and (dimension == 0 or row["name"] not in marked):
            places.shapes.append(shapely.make_valid(shape).point_on_surface())
            places.rows.append(row)
    return places


def _with_populations(name: str, places: Found) -> tuple[Found, list[str]]:
    """Mappers write "ca. 500" or "1.200 (2011)". The first number that is not in brackets counts."""
    rows, changes = [], []
    for row in places.rows:
        typed = row.get("population", "")
        count = _COUNT.search(re.sub(r"\(.*?\)", "", typed))
        read = re.sub(r"\D", "", count[0]) if count else ""
        rows.append(row | {"population": read})
        if read != typed:
            changes.append(f"{quoted(typed)} as {read or 'unknown'} in {quoted(row['name'])}")
    return Found(places.shapes, rows), [
        f"{name}: read the population {listed(changes, 3)}."
    ] if changes else []


def _airfields(name: str, found: Found) -> tuple[Found, list[str]]:
    """Polygons for all. Runways outside any mapped airfield get one that spans them and their taxiways."""
    reach = (AIRFIELD_RADIUS, STRIP_HALF_WIDTH)
    dimensions = shapely.get_dimensions(found.shapes)
    areas = [
        shapely.make_valid(shape) if dimension == 2 else widened(shape, reach[dimension])
        for shape, dimension in zip(found.shapes, dimensions, strict=True)
    ]
    paved = np.array([row["kind"] in (*STRIPS, "apron") for row in found.rows], dtype=bool)
    shapes = np.array(areas, dtype=object)
    mapped = shapely.union_all(shapes[~paved & (dimensions == 2)])
    grounds = [
        part for part in shapely.get_parts(shapely.union_all(shapes[paved])) if not mapped.intersects(part)
    ]
    runways = shapely.union_all(
        [area for area, row in zip(areas, found.rows, strict=True) if row["kind"] == "runway"]
    )
    spans = [lonlat.convex_hull for lonlat in grounds if lonlat.intersects(runways)]
    notices = []
    if spans or (dimensions == 0).any():
        notices.append(
            f"{name}: an airfield with no mapped fence is taken to span its runways and taxiways, or "
            f"{AIRFIELD_RADIUS:.0f} m around its point."
        )
    return Found([*areas, *spans], [*found.rows, *[{"kind": "aerodrome"}] * len(spans)]), notices
