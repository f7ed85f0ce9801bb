"""Points, lines and areas of the flat map, packed for the browser's script."""

import base64
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from frontier.earth.shapes import single_parts
from frontier.model.arrays import Floats, Geometries, Ints

Layer = dict[str, Any]
Look = dict[str, Any]
AnyShapes: TypeAlias = Geometry | Sequence[Geometry] | Geometries


def layer(name: str | None, shapes: AnyShapes, look: Look, **extras: Any) -> Layer:
    """Shapes of any mix, under their name in the legend.

    `look` may have a `fill`, a `hatch`, a `stroke` with its `width` and `dash`, an `opacity`, and for points
    a `symbol` and a `radius`. The colours "ink" and "paper" follow the page. A `close` layer shows only
    near a site, a `far` one in no close-up, and `help` explains one.
    """
    parts = single_parts(shapes)[0]
    dimensions = shapely.get_dimensions(parts)
    rings = shapely.get_rings(shapely.orient_polygons(parts[dimensions == 2]))  # holes wind the other way
    kinds = {"areas": rings, "lines": parts[dimensions == 1], "points": parts[dimensions == 0]}
    packs = [
        _packed(kind, shapely.get_coordinates(found), shapely.get_num_coordinates(found))
        for kind, found in kinds.items()
        if len(found)
    ]
    return {"name": name, "shapes": packs, "look": look, **extras}


def points(name: str | None, xy: Floats, look: Look, **extras: Any) -> Layer:
    """Points, which may each have an entry in `radii`, `tips` (shown on hover) and `labels` (written)."""
    packs = [_packed("points", xy, np.ones(len(xy), np.int64))] if len(xy) else []
    return {"name": name, "shapes": packs, "look": look, **extras}


def segments(name: str | None, starts: Floats, ends: Floats, look: Look, **extras: Any) -> Layer:
    """A straight line from each start to its end."""
    xy = np.stack([starts, ends], axis=1).reshape(-1, 2)
    packs = [_packed("lines", xy, np.full(len(starts), 2))] if len(xy) else []
    return {"name": name, "shapes": packs, "look": look, **extras}


def drawn(layers: Sequence[Layer]) -> list[Layer]:
    """The layers that have anything to show."""
    return [each for each in layers if each["shapes"]]


def encoded(values: ArrayLike, dtype: str = "<f4") -> str:
    """An array as text that a browser reads fast."""
    return base64.b64encode(np.asarray(values, dtype).tobytes()).decode()


def _packed(kind: str, xy: Floats, counts: Ints) -> dict[str, Any]:
    """Single precision is ample once the coordinates count from their own middle."""
    origin = (xy.min(axis=0) + xy.max(axis=0)) / 2
    starts = np.concatenate([[0], np.cumsum(counts)])
    return {
        "kind": kind,
        "origin": origin.tolist(),
        "xy": encoded(xy - origin),
        "starts": encoded(starts, "<i4"),
    }
