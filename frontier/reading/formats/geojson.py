"""GeoJSON, read with `json` and Shapely, so that nothing in a file can name another to fetch."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import shapely

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.crs import own_system
from frontier.reading.guards import check_grid, check_points, check_vertices
from frontier.reading.sheet import Geometries, Sheet, make_columns

_KINDS = {
    "point",
    "multipoint",
    "linestring",
    "multilinestring",
    "polygon",
    "multipolygon",
    "geometrycollection",
}
_POSITION = re.compile(r"\[\s*-?\d")
# An escaped surrogate without its partner is valid JSON but not valid text.
_HALF_A_LETTER = re.compile(r"(\\\\|\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f]..", re.IGNORECASE)
_CODE = re.compile(r"\b(EPSG|ESRI|OGC|IGNF)(?:[:/][\d.]*)?[:/](\w+)$", re.IGNORECASE)


def read_geojson(name: str, text: str) -> Sheet:
    check_points(name, text.count('"Feature"'))
    blocks = range(0, len(text), 2**20)
    check_vertices(name, sum(len(_POSITION.findall(text, start, start + 2**20)) for start in blocks))
    try:
        document = json.loads(_HALF_A_LETTER.sub(lambda found: found[1] or "?", text), strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from error
    features = _features(name, document)
    check_points(name, len(features))
    properties = [feature.get("properties") or {} for feature in features]
    keys = list(dict.fromkeys(key for record in properties for key in record))
    check_grid(name, len(features), len(keys))
    cells = pd.DataFrame(
        {position: [record.get(key) for record in properties] for position, key in enumerate(keys)},
        index=range(1, len(features) + 1),
        dtype=object,
    )
    return Sheet(
        name,
        make_columns([(key.strip(),) for key in keys]),
        cells,
        shapes=_shapes(name, [feature.get("geometry") for feature in features]),
        crs=_system(name, document.get("crs")),
        usually_degrees=True,
    )


def _kind(item: object) -> str:
    return str(item.get("type")).strip().lower() if isinstance(item, dict) else ""


def _features(name: str, document: Any) -> list[dict[str, Any]]:
    kind = _kind(document)
    if kind in _KINDS or kind == "feature":
        items = [document]
    elif kind == "featurecollection" and isinstance(document.get("features"), list):
        items = document["features"]
    else:
        raise InputError(f'{name} is JSON but not GeoJSON, whose "type" is a FeatureCollection or a shape.')
    return [{"geometry": item} if _kind(item) in _KINDS else item or {} for item in items]


def _system(name: str, member: Any) -> str | None:
    if not member:
        return None
    details = member.get("properties", {}) if isinstance(member, dict) else {"name": member}
    text = f"EPSG:{details['code']}" if "code" in details else str(details.get("name", details.get("href")))
    code = _CODE.search(text.strip())
    if code is None:
        raise InputError(
            f"{name} gives its coordinate system as {quoted(text)}, not as a code like EPSG:26916."
        )
    return own_system(f"{code[1].upper()}:{code[2]}", name)


def _shapes(name: str, geometries: list[Any]) -> Geometries:
    shapes = np.full(len(geometries), None, dtype=object)
    points = {}  # made all at once, which is many times faster
    for position, geometry in enumerate(geometries):
        try:
            if _kind(geometry) == "point" and geometry["coordinates"]:
                points[position] = _plain(geometry["coordinates"], depth=0)
            elif geometry:
                shapes[position] = _shape(geometry)
        except (ArithmeticError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
            shown = quoted(json.dumps(geometry, ensure_ascii=False).replace('"', ""))
            raise InputError(f"{name}, feature {position + 1}: {shown} is not a valid shape.") from error
    shapes[list(points)] = shapely.points(np.array(list(points.values())).reshape(-1, 2))
    return shapes


def _shape(geometry: Any) -> shapely.Geometry:
    kind = _kind(geometry)
    if kind == "geometrycollection":
        return shapely.GeometryCollection([_shape(part) for part in geometry["geometries"]])
    depth = {"point": 0, "linestring": 1, "polygon": 2}[kind.removeprefix("multi")] + kind.startswith("multi")
    return shapely.geometry.shape({"type": kind, "coordinates": _plain(geometry["coordinates"] or [], depth)})


def _plain(coordinates: Any, depth: int) -> list[Any]:
    """Nested positions as pairs of floats, without heights."""
    if not isinstance(coordinates, list):
        raise TypeError(coordinates)
    if depth:
        return [_plain(part, depth - 1) for part in coordinates]
    return [float(coordinates[0]), float(coordinates[1])] if coordinates else []
