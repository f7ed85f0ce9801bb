"""An extract's nodes, ways and relations, as shapes with tags."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, KeyFilter
from osmium.geom import WKBFactory
from osmium.io import FileBuffer
from osmium.osm import NODE, NOTHING, RELATION, WAY
from shapely import Geometry

from frontier.model.arrays import Geometries
from frontier.model.errors import InputError
from frontier.reading.osm.files import Bounds, check_features, opened
from frontier.reading.osm.tags import COLUMNS, KEYS, LAYERS, NODE_KEYS, Tags, is_linear, kinds_of
from frontier.reading.source import Source

Row = tuple[str | None, ...]  # a feature's name, its kind, and the tags in COLUMNS
BATCH = 50_000  # features that wait to become shapes together


@dataclass
class Found:
    """One layer's features. `broken` are the known edges of areas that the file holds only in part."""

    shapes: list[Geometry] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    broken: list[tuple[Geometry, Row]] = field(default_factory=list)


@dataclass(frozen=True)
class Parsed:
    """`box` is what the file says that it covers. `torn` counts the ways that lack some of their nodes."""

    layers: dict[str, Found]
    box: Bounds | None
    torn: int


@dataclass(frozen=True)
class _Relation:
    rows: dict[str, Row]
    outer: list[int]
    inner: list[int]


def parse(source: Source, window: Geometry | None) -> Parsed:
    """The features that touch the window. Nodes, ways and members are read in turn, so any order will do."""
    file, _held = opened(source)
    box = _box(source, file)
    gatherer = _Gatherer(source, window)
    locations = osmium.NodeLocationsForWays(store := osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    relations = []
    node_filter = KeyFilter(*NODE_KEYS)
    node_filter.enable_for(NODE)
    for thing in _read(file, NODE | RELATION, locations, node_filter, KeyFilter(*KEYS)):
        if thing.is_node():
            gatherer.add_node(thing)
        elif thing.tags.get("type") in ("multipolygon", "boundary") and (rows := _rows(thing.tags)):
            ways = [(member.ref, member.role == "inner") for member in thing.members if member.type == "w"]
            outer, inner = ([ref for ref, hole in ways if hole == wanted] for wanted in (False, True))
            relations.append(_Relation(rows, outer, inner))
    for way in _read(file, WAY, KeyFilter(*KEYS), locations):
        gatherer.add_way(way)
    gatherer.flush()
    members = {ref for relation in relations for ref in (*relation.outer, *relation.inner) if ref > 0}
    edges = {way.id: gatherer.runs(way)[0] for way in _read(file, WAY, IdFilter(members), locations)}
    store.clear()
    for relation in relations:
        gatherer.add_relation(relation, edges)
    return Parsed(gatherer.layers, box, gatherer.torn)


class _Gatherer:
    """Turns features into shapes a batch at a time, and keeps those in the window."""

    def __init__(self, source: Source, window: Geometry | None) -> None:
        self.source, self.window = source, window
        self.layers = {layer: Found() for layer in LAYERS}
        self.torn = 0
        self._factory = WKBFactory()
        self._waiting: list[tuple[bytes, bool, str, Row]] = []
        shapely.prepare(window)

    def add_node(self, node: Any) -> None:
        if node.location.valid():
            point = bytes.fromhex(self._factory.create_point(node))
            for layer, row in _rows(node.tags).items():
                self._wait(point, False, layer, row)

    def add_way(self, way: Any) -> None:
        tags = way.tags
        rows = _rows(tags)
        if not rows:
            return
        runs, whole = self.runs(way)
        self.torn += not whole
        closed = bool(runs) and way.is_closed()
        for layer, row in rows.items():
            encloses = closed and not is_linear(layer, tags)
            if encloses and not whole:
                self._add_broken(layer, row, shapely.multilinestrings(shapely.from_wkb(runs)))
                continue
            for run in runs:
                self._wait(run, encloses, layer, row)

    def add_relation(self, relation: _Relation, edges: dict[int, list[bytes]]) -> None:
        """Rings nest by the even-odd rule. With any piece missing, holes are filled, which forbids more."""
        outer, inner = (
            shapely.from_wkb([run for ref in refs for run in edges.get(ref, ())])
            for refs in (relation.outer, relation.inner)
        )
        border = shapely.MultiLineString(list(outer))
        if border.is_empty or not self._near(border.envelope):
            return
        everything = shapely.MultiLineString([*outer, *inner])
        present = all(edges.get(ref) for ref in relation.outer)
        whole = present and everything.boundary.is_empty
        area = shapely.build_area(shapely.union_all(everything if whole else border))
        for layer, row in relation.rows.items():
            if not (present and border.boundary.is_empty):
                self._add_broken(layer, row, border)
                if layer == "outline":
                    continue
            if not area.is_empty and self._near(area):
                self.layers[layer].shapes.append(area)
                self.layers[layer].rows.append(row)

    def runs(self, way: Any) -> tuple[list[bytes], bool]:
        """A way's stretches between the nodes that the file lacks, and whether it lacks none."""
        try:
            return [bytes.fromhex(self._factory.create_linestring(way))], True
        except (osmium.InvalidLocationError, RuntimeError):  # the second is for a way of one point
            stretches = groupby(way.nodes, lambda node: node.location.valid())
            known = [[(node.lon, node.lat) for node in nodes] for valid, nodes in stretches if valid]
            lines = [shapely.LineString(line).wkb for line in known if len(set(line)) > 1]
            return lines, sum(map(len, known)) == len(way.nodes)

    def flush(self) -> None:
        if not self._waiting:
            return
        binary, encloses, layers, rows = zip(*self._waiting, strict=True)
        self._waiting.clear()
        shapes = shapely.from_wkb(np.array(binary, dtype=object))
        rings = np.array(encloses) & (shapely.get_num_coordinates(shapes) > 3)
        shapes[rings] = _polygons(shapes[rings])
        wanted = (
            np.ones(len(shapes), bool) if self.window is None else shapely.intersects(self.window, shapes)
        )
        for index in np.flatnonzero(wanted).tolist():
            found = self.layers[layers[index]]
            found.shapes.append(shapes[index])
            found.rows.append(rows[index])
        check_features(self.source, sum(len(found.rows) for found in self.layers.values()))

    def _wait(self, binary: bytes, encloses: bool, layer: str, row: Row) -> None:
        self._waiting.append((binary, encloses, layer, row))
        if len(self._waiting) >= BATCH:
            self.flush()

    def _add_broken(self, layer: str, row: Row, edge: Geometry) -> None:
        if self._near(edge):
            self.layers[layer].broken.append((edge, row))

    def _near(self, shape: Geometry) -> bool:
        return self.window is None or bool(self.window.intersects(shape))


def _read(file: FileBuffer, entities: Any, *handlers: Any) -> Iterator[Any]:
    processor = osmium.FileProcessor(file, entities)
    for handler in handlers:
        processor.with_filter(handler)
    return iter(processor)


def _box(source: Source, file: FileBuffer) -> Bounds | None:
    header = osmium.FileProcessor(file, NOTHING).header
    if header.has_multiple_object_versions:
        raise InputError(f"{source.name} holds the history of OpenStreetMap; use an extract of its present.")
    box = header.box()
    if not box.valid():
        return None
    return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat


def _rows(tags: Tags) -> dict[str, Row]:
    return {
        layer: (tags.get("name"), kind, *map(tags.get, COLUMNS[layer]))
        for layer, kind in kinds_of(tags).items()
    }


def _polygons(lines: Geometries) -> Geometries:
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    return np.asarray(shapely.polygons(shapely.linearrings(xy, indices=owners))) if len(lines) else lines
