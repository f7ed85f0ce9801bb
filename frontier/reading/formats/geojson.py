"""GeoJSON, read with Shapely, so that nothing in a file can name another to fetch."""

import json
import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import shapely

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.crs import own_system
from frontier.reading.formats.records import sheet_of_records
from frontier.reading.guards import check_points, check_vertices
from frontier.reading.sheet import Sheet

_KINDS = {
    "point",
    "multipoint",
    "linestring",
    "multilinestring",
    "polygon",
    "multipolygon",
    "geometrycollection",
}
_CODE = re.compile(r"\b(EPSG|ESRI|OGC|IGNF)(?:[:/][\d.]*)?[:/](\w+)$", re.IGNORECASE)
_DEFINITION = re.compile(r"[A-Z_]+\s*\[|\+proj=")
_BUILDERS = {  # from the positions outwards
    "point": (),
    "multipoint": (shapely.multipoints,),
    "linestring": (shapely.linestrings,),
    "multilinestring": (shapely.linestrings, shapely.multilinestrings),
    "polygon": (shapely.linearrings, shapely.polygons),
    "multipolygon": (shapely.linearrings, shapely.polygons, shapely.multipolygons),
}
_FAULTS = (ArithmeticError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError)
_SHAPES_AT_ONCE = 5_000


def kind_of(item: object) -> str:
    return str(item.get("type")).strip().lower() if isinstance(item, dict) else ""


def is_shape(item: Any) -> bool:
    return kind_of(item) in _KINDS and ("coordinates" in item or "geometries" in item)


def is_geojson(document: object) -> bool:
    return kind_of(document) in ("feature", "featurecollection") or is_shape(document)


def read_geojson(name: str, document: dict[str, Any]) -> Sheet:
    features = _features(name, document)
    shapes = shapes_of(name, [feature.get("geometry") for feature in features])
    records = [_record(feature) for feature in features]
    sheet = sheet_of_records(name, records, shapes=shapes, crs=named_system(name, document.get("crs")))
    figures = document.get("plan") or document.get("land")  # in Frontier's own exports
    is_on_a_plane = isinstance(figures, dict) and figures.get("units", "") is None
    return replace(sheet, usually_degrees=not is_on_a_plane, unitless=is_on_a_plane)


def named_system(name: str, member: Any) -> str | None:
    """The system in a "crs" member: a code, or a whole definition."""
    if not member:
        return None
    details = member.get("properties", {}) if isinstance(member, dict) else {"name": member}
    text = f"EPSG:{details['code']}" if "code" in details else str(details.get("name", details.get("href")))
    if _DEFINITION.match(text.strip()):
        return own_system(text, name)
    code = _CODE.search(text.strip())
    if code is None:
        raise InputError(
            f"{name} gives its coordinate system as {quoted(text)}, not as a code like EPSG:26916."
        )
    return own_system(f"{code[1].upper()}:{code[2]}", name)


def shapes_of(name: str, geometries: list[Any]) -> Geometries:
    """Shapes of one kind are made together, which is many times faster. Odd ones are made one by one."""
    shapes = np.full(len(geometries), None, dtype=object)
    by_kind = defaultdict(list)
    for position, geometry in enumerate(geometries):
        if geometry:
            by_kind[kind_of(geometry)].append(position)
    vertices = 0
    for kind, positions in by_kind.items():
        for start in range(0, len(positions), _SHAPES_AT_ONCE):
            some = positions[start : start + _SHAPES_AT_ONCE]
            try:
                shapes[some] = _together(kind, [geometries[i]["coordinates"] for i in some])
            except _FAULTS:
                shapes[some] = [_checked_shape(name, i + 1, geometries[i]) for i in some]
            vertices += int(shapely.get_num_coordinates(shapes[some]).sum())
            check_vertices(name, vertices)
    return shapes


def _features(name: str, document: dict[str, Any]) -> list[dict[str, Any]]:
    items = document.get("features") if kind_of(document) == "featurecollection" else [document]
    if not isinstance(items, list):
        raise InputError(f'{name} is JSON but not GeoJSON, since it has no list of "features".')
    check_points(name, len(items))
    return [{"geometry": item} if kind_of(item) in _KINDS else item or {} for item in items]


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties") or {}
    return {"id": feature["id"], **properties} if "id" in feature else properties


def _together(kind: str, level: list[Any]) -> Geometries:
    owners = []
    for _ in _BUILDERS[kind]:
        sizes = np.fromiter(map(len, level), int, len(level))
        if not sizes.all():
            raise ValueError("an empty part")
        owners.append(np.repeat(np.arange(len(level)), sizes))
        level = list(chain.from_iterable(level))
    width = len(level[0])
    if set(map(type, level)) != {list} or set(map(len, level)) != {width}:
        raise ValueError("positions of several kinds")
    parts = np.fromiter(chain.from_iterable(level), float, width * len(level)).reshape(-1, width)[:, [0, 1]]
    for build, indices in zip(_BUILDERS[kind], reversed(owners), strict=True):
        parts = build(parts, indices=indices)
    return np.asarray(parts if owners else shapely.points(parts))


def _checked_shape(name: str, number: int, geometry: Any) -> shapely.Geometry:
    try:
        return _shape(geometry)
    except _FAULTS as error:
        shown = quoted(json.dumps(geometry, ensure_ascii=False).replace('"', ""))
        raise InputError(f"{name}, feature {number}: {shown} is not a valid shape.") from error


def _shape(geometry: Any) -> shapely.Geometry:
    kind = kind_of(geometry).replace("linearring", "linestring")  # as Shapely writes an outline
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
