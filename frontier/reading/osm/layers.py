"""What each layer needs after parsing, so that rules on it do what a planner expects."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.wording import counted, named
from frontier.reading.osm.metres import widened
from frontier.reading.osm.parsing import Found
from frontier.reading.osm.tags import STRIPS

STRIP_HALF_WIDTH, AIRFIELD_RADIUS = 25.0, 150.0  # metres
BORDER_WIDTH = 250.0  # metres inside the outline, within which a neighbour's edge may run
BEYOND_THE_EDGE = "homes that are unmapped, or beyond the edge of the extract, are not protected"


def finished(name: str, layer: str, found: Found) -> tuple[Found, list[str]]:
    """A layer in its final form, with notices."""
    if layer == "airfields":
        return _airfields(name, found)
    if layer == "places":
        return _places(found), []
    if layer in ("reserves", "roads"):
        return _of_dimension(found, 2 if layer == "reserves" else 1), []
    edges, rows = [edge for edge, _ in found.broken], [row for _, row in found.broken]
    notices = [f"{name}: {BEYOND_THE_EDGE}."] if layer == "homes" else []
    return Found([*found.shapes, *edges], [*found.rows, *rows]), notices


def broken_areas(name: str, layer: str, found: Found, outline: Geometry | None) -> list[str]:
    """A warning about the areas inside the outline that the extract holds only in part."""
    if not found.broken or outline is None or layer in ("outline", "places", "roads"):
        return []
    inside = widened(outline.simplify(1e-4), -BORDER_WIDTH)
    rows = [row for edge, row in found.broken if inside.intersects(edge)]
    if not rows:
        return []
    names = sorted({row[0] for row in rows if row[0]})
    return [
        f"{name} lacks part of the edge of {counted(len(rows), 'area')} in the layer {layer}"
        f"{f' ({named(names)})' if names else ''}, so a site may lie inside. Use a wider extract."
    ]


def _of_dimension(found: Found, dimension: int) -> Found:
    kept = [index for index, own in enumerate(shapely.get_dimensions(found.shapes)) if own == dimension]
    return Found([found.shapes[index] for index in kept], [found.rows[index] for index in kept])


def _places(found: Found) -> Found:
    """A point for each named place. One that is mapped as an area too keeps only its own point."""
    dimensions = shapely.get_dimensions(found.shapes)
    marked = {row[0] for row, dimension in zip(found.rows, dimensions, strict=True) if dimension == 0}
    places = Found()
    for shape, row, dimension in zip(found.shapes, found.rows, dimensions, strict=True):
        if row[0] and (dimension == 0 or row[0] not in marked):
            places.shapes.append(shapely.make_valid(shape).point_on_surface())
            places.rows.append(row)
    return places


def _airfields(name: str, found: Found) -> tuple[Found, list[str]]:
    """Polygons for all. Runways outside any mapped airfield get one that spans them and their taxiways."""
    reach = (AIRFIELD_RADIUS, STRIP_HALF_WIDTH)
    dimensions = shapely.get_dimensions(found.shapes)
    areas = [
        shapely.make_valid(shape) if dimension == 2 else widened(shape, reach[dimension])
        for shape, dimension in zip(found.shapes, dimensions, strict=True)
    ]
    paved = np.array([row[1] in (*STRIPS, "apron") for row in found.rows], dtype=bool)
    shapes = np.array(areas, dtype=object)
    mapped = shapely.union_all(shapes[~paved & (dimensions == 2)])
    grounds = [
        part for part in shapely.get_parts(shapely.union_all(shapes[paved])) if not mapped.intersects(part)
    ]
    runways = shapely.union_all(
        [area for area, row in zip(areas, found.rows, strict=True) if row[1] == "runway"]
    )
    spans = [lonlat.convex_hull for lonlat in grounds if lonlat.intersects(runways)]
    notices = []
    if spans or (dimensions == 0).any():
        notices.append(
            f"{name}: an airfield with no mapped fence is taken to span its runways and taxiways, or "
            f"{AIRFIELD_RADIUS:.0f} m around its point."
        )
    return Found([*areas, *spans], [*found.rows, *[(None, "aerodrome", None)] * len(spans)]), notices
