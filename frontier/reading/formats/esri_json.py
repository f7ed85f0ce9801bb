"""Esri JSON. GDAL gets nothing but the shapes, since it knows which rings are holes."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.reading.crs import own_system
from frontier.reading.formats.gdal import private_files, read_numbered_shapes
from frontier.reading.formats.records import sheet_of_records
from frontier.reading.guards import check_points
from frontier.reading.sheet import Sheet

_KINDS = {"x": "Point", "points": "Multipoint", "paths": "Polyline", "rings": "Polygon"}
_FIRST_ESRI_CODE = 32_767


def is_esri_json(document: Any) -> bool:
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or "type" in document:
        return False
    return "geometryType" in document or any("attributes" in (feature or {}) for feature in features[:1])


def read_esri_json(name: str, document: dict[str, Any]) -> Sheet:
    features = document["features"]
    check_points(name, len(features))
    records = [feature.get("attributes") or {} for feature in features]
    geometries = [feature.get("geometry") or {} for feature in features]
    if not any(geometries):
        return sheet_of_records(name, records)
    if any("curveRings" in geometry or "curvePaths" in geometry for geometry in geometries):
        raise InputError(f"{name} has curved edges; download it again with returnTrueCurves=false.")
    if "transform" in document:
        raise InputError(f"{name} has coordinates rounded for a screen; download it without quantization.")
    reference = document.get("spatialReference") or next(filter(None, geometries)).get("spatialReference")
    sheet = sheet_of_records(
        name, records, shapes=_shapes(name, geometries), crs=_system(name, reference or {})
    )
    return replace(sheet, usually_degrees=True)


def _system(name: str, reference: dict[str, Any]) -> str | None:
    if code := reference.get("latestWkid") or reference.get("wkid"):
        return own_system(f"{'EPSG' if int(code) < _FIRST_ESRI_CODE else 'ESRI'}:{int(code)}", name)
    return own_system(reference.get("wkt"), name)


def _shapes(name: str, geometries: list[dict[str, Any]]) -> Geometries:
    shapes = np.full(len(geometries), None, dtype=object)
    for key, kind in _KINDS.items():
        members = ("x", "y") if key == "x" else (key,)
        numbers = [i for i, geometry in enumerate(geometries) if geometry.get(key) not in (None, "NaN", [])]
        features = [
            {"attributes": {"name": i}, "geometry": {member: geometries[i].get(member) for member in members}}
            for i in numbers
        ]
        if not features:
            continue
        fields = [{"name": "name", "type": "esriFieldTypeInteger"}]
        layer = {"geometryType": f"esriGeometry{kind}", "fields": fields, "features": features}
        with private_files({"layer.json": json.dumps(layer).encode()}) as folder:
            shapes[numbers] = read_numbered_shapes(
                name, f"ESRIJSON:{folder / 'layer.json'}", "ESRIJSON", numbers
            )
    return shapes
