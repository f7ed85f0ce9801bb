"""Telling the kinds of JSON apart: GeoJSON, TopoJSON, Esri JSON and plain records."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.formats import esri_json, geojson, topojson
from frontier.reading.formats.records import sheet_of_records
from frontier.reading.guards import check_grid, check_points
from frontier.reading.header import split_header
from frontier.reading.json_text import load_json
from frontier.reading.sheet import LazySheet, Sheet

_RECORD_A_LINE = re.compile(r"\s*\x1e?\{[^\n]*\}[ \t\r]*\n\s*\x1e?\{")
_TOTALS = ("numberMatched", "totalFeatures", "total_count", "nhits")
_DEEPEST = 3


def sheets(name: str, text: str, notices: list[str]) -> list[LazySheet]:
    if _RECORD_A_LINE.match(text):
        check_points(name, text.count("\n") // 2)
        text = "[" + ",\n".join(filter(None, (line.strip("\x1e \t\r") for line in text.split("\n")))) + "]"
    document = load_json(text.encode(), name)
    if geojson.kind_of(document) == "topology":
        return topojson.objects(name, document, notices)
    return [LazySheet("", lambda choices: _read(name, document, choices).noted(*notices))]


def _read(name: str, document: Any, choices: Choices) -> Sheet:
    holder = document
    if esri_json.is_esri_json(document):
        sheet = esri_json.read_esri_json(name, document)
    elif geojson.is_geojson(document):
        sheet = geojson.read_geojson(name, document)
    else:
        holder, items = _longest_list(document, _DEEPEST)
        sheet = _read_items(name, document, items, choices)
    return sheet.warned(*_cut_short(name, holder, len(sheet.cells)))


def _longest_list(value: Any, depth: int) -> tuple[Any, list[Any]]:
    """The longest list of records or rows in a server's answer, and the object that holds it."""
    if isinstance(value, list):
        return None, value if value and isinstance(value[0], dict | list) else []
    if not isinstance(value, dict) or not depth:
        return None, []
    found = (_longest_list(inner, depth - 1) for inner in value.values())
    holder, items = max(found, key=lambda pair: len(pair[1]), default=(None, []))
    return holder or value, items


def _read_items(name: str, document: Any, items: list[Any], choices: Choices) -> Sheet:
    check_points(name, len(items) - 1)
    if not items and isinstance(document, dict) and (error := document.get("error")):
        message = error.get("message", error) if isinstance(error, dict) else error
        raise InputError(f"{name} is a server's error message in JSON, not data: {quoted(message)}.")
    if items and all(isinstance(item, list) for item in items):
        check_grid(name, len(items), max(map(len, items)))
        grid = pd.DataFrame(items, index=range(1, len(items) + 1), dtype=object)
        columns, cells, _ = split_header(grid, choices)
        return Sheet(name, columns, cells, grid=grid)
    if not items or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{name} is JSON, but not GeoJSON, TopoJSON, Esri JSON or a list of records.")
    if geojson.is_geojson(items[0]):
        return geojson.read_geojson(name, {"type": "FeatureCollection", "features": items})
    records = [_flat(item, ()) for item in items]
    key = next((key for record in records[:100] for key in record if geojson.is_shape(record[key])), None)
    if key is None:
        return sheet_of_records(name, records)
    shapes = geojson.shapes_of(name, [record.pop(key, None) for record in records])
    return replace(sheet_of_records(name, records, shapes=shapes), usually_degrees=True)


def _flat(record: dict[str, Any], path: tuple[str, ...]) -> dict[tuple[str, ...], Any]:
    """Nested values under their paths, so that {"location": {"lat": 1}} has a column "location lat"."""
    projected = {}
    for key, value in record.items():
        if isinstance(value, dict) and len(path) < _DEEPEST and not geojson.is_shape(value):
            projected.update(_flat(value, (*path, key.strip())))
        else:
            projected[*path, key.strip()] = value
    return projected


def _cut_short(name: str, holder: Any, count: int) -> list[str]:
    """Servers hand out a page at a time, and say so only beside the data."""
    if not isinstance(holder, dict):
        return []
    members = holder | (holder["properties"] if isinstance(holder.get("properties"), dict) else {})
    totals = [key for key in _TOTALS if type(holder.get(key)) is int and holder[key] > count]
    if members.get("exceededTransferLimit") is True:
        sign = "exceededTransferLimit"
    elif totals and geojson.kind_of(holder) != "feature":
        sign = f"{totals[0]} is {holder[totals[0]]:,}"
    else:
        return []
    return [
        f"{name} is incomplete: the server cut the download short after {count:,} ({sign}). "
        "Download all of it, or a smaller area."
    ]
