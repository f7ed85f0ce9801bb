"""The area that an extract is of."""

import numpy as np
import shapely
from shapely import Geometry

from frontier.model.wording import quoted
from frontier.reading.osm.files import Bounds
from frontier.reading.osm.parsing import Found, Parsed

LEAST_FIT = 0.5  # the share that an area's box and the extract's must have in common
LEAST_CUT_FIT = 0.9
LEAST_HELD = 0.4  # the share of the homes and roads in the extract's box that an area must hold
STRAYS = 0.002  # the share of them, on each side, that may lie far beyond the rest
SAMPLE = 20_000
TITLES: dict[str | None, str] = {"2": "the national border", "6": "the county boundary"}  # by admin_level


def outline_of(name: str, parsed: Parsed, cut: Bounds | None) -> tuple[Found, list[str]]:
    """The administrative area that best fills the extract, or else the land that its content spans."""
    content = [*parsed.layers["homes"].shapes, *parsed.layers["roads"].shapes]
    if not content:
        return Found(), []
    xy = shapely.get_coordinates(content)
    xy = xy[:: 1 + len(xy) // SAMPLE]
    box = _stated_box(parsed.box, cut)
    extent = shapely.box(*np.quantile(xy, [STRAYS, 1 - STRAYS], axis=0).ravel()) if box is None else box
    within = xy[shapely.intersects_xy(extent, xy)]
    areas = parsed.layers["outline"]
    fits = [_fit(area, extent) for area in areas.shapes]
    for index in np.argsort(np.negative(fits), kind="stable"):
        area, row = areas.shapes[index], areas.rows[index]
        if fits[index] < (LEAST_FIT if cut is None else LEAST_CUT_FIT):
            break
        if shapely.intersects_xy(area, within).sum() >= LEAST_HELD * len(within):
            called = f" {quoted(row['name'])}" if "name" in row else ""
            return Found([area], [row]), [f"{name}: the outline is the administrative area{called}."]
    hull = shapely.convex_hull(shapely.linestrings(np.vstack([xy, xy[:1]])))
    span = hull if box is None else hull.intersection(box)
    if span.area == 0:
        return Found(), []
    notice = (
        f"{name}: no administrative area matches the extract, so the outline is drawn around its homes and "
        "roads. Give a boundary for the true one (--boundary)."
    )
    return Found([span], [{"kind": "extent"}]), [notice]


def outline_title(outline: Found) -> str:
    """What a planner would call it."""
    row = outline.rows[0] if outline.rows else {}
    name, level = row.get("name"), row.get("admin_level")
    return TITLES.get(level) or (f"the boundary of {name}" if name else "the mapped area")


def _stated_box(header: Bounds | None, cut: Bounds | None) -> Geometry | None:
    bounds = cut or header
    return None if bounds is None else shapely.box(*bounds)


def _fit(area: Geometry, extent: Geometry) -> float:
    if area.area == 0:
        return 0.0
    box = area.envelope
    return float(box.intersection(extent).area / box.union(extent).area)
