"""TopoJSON. GDAL gets nothing but the arcs and the shapes that are made of them."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.formats.gdal import private_files, read_numbered_shapes
from frontier.reading.formats.geojson import kind_of, named_system
from frontier.reading.formats.records import sheet_of_records
from frontier.reading.guards import check_points, check_vertices
from frontier.reading.sheet import LazySheet, Sheet


def objects(name: str, document: dict[str, Any], notices: list[str]) -> list[LazySheet]:
    return [LazySheet(key, partial(_read, name, document, key, notices)) for key in document["objects"]]


def _read(name: str, document: dict[str, Any], key: str, notices: list[str], _: Choices) -> Sheet:
    label = f"{name}, layer {quoted(key)}" if len(document["objects"]) > 1 else name
    members = _members(document["objects"][key])
    check_points(label, len(members))
    if not members:
        raise InputError(f"{label} has no shapes.")
    shapes = np.full(len(members), None, dtype=object)
    numbers = [i for i, member in enumerate(members) if member.get("arcs") or member.get("coordinates")]
    arcs = document.get("arcs", [])
    lengths = [len(arc) for arc in arcs]
    check_vertices(label, sum(_vertices(members[i].get("arcs", []), lengths) for i in numbers))
    if any(type(value) not in (int, float) for arc in arcs for position in arc for value in position[:2]):
        raise InputError(f"{label} has an arc with a coordinate that is not a number.")
    geometries = [
        {part: members[i][part] for part in ("type", "arcs", "coordinates") if part in members[i]}
        | {"properties": {"name": i}}
        for i in numbers
    ]
    topology = {
        "type": "Topology",
        **{part: document[part] for part in ("transform",) if part in document},
        "objects": {"layer": {"type": "GeometryCollection", "geometries": geometries}},
        "arcs": arcs,
    }
    with private_files({"layer.json": json.dumps(topology).encode()}) as folder:
        shapes[numbers] = read_numbered_shapes(
            label, f"TopoJSON:{folder / 'layer.json'}", "TopoJSON", numbers
        )
    records = [
        ({"id": member["id"]} if "id" in member else {}) | (member.get("properties") or {})
        for member in members
    ]
    sheet = sheet_of_records(label, records, shapes=shapes, crs=named_system(name, document.get("crs")))
    return replace(sheet, usually_degrees=True, is_decoded=True).noted(*notices)


def _members(shape: dict[str, Any]) -> list[dict[str, Any]]:
    if kind_of(shape) != "geometrycollection":
        return [shape]
    return [member for part in shape["geometries"] for member in _members(part)]


def _vertices(arcs: Any, lengths: list[int]) -> int:
    """An arc may be used many times, so a small file can describe a vast shape."""
    if isinstance(arcs, list):
        return sum(_vertices(part, lengths) for part in arcs)
    return lengths[int(arcs) if arcs >= 0 else ~int(arcs)]
