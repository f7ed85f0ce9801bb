"""An extract's nodes, ways and relations, as shapes with tags."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter
from osmium.geom import WKBFactory
from osmium.io import FileBuffer
from osmium.osm import NODE, NOTHING, RELATION, WAY
from shapely import Geometry

from frontier.model.arrays import Geometries
from frontier.reading.osm.files import Bounds, check_features, history_error, opened, server_remark
from frontier.reading.osm.rings import enclosed
from frontier.reading.osm.tags import KEYS, LAYERS, LINES, NODE_KEYS, Row, is_linear, rows_of, stops_lorries
from frontier.reading.source import Source

BATCH = 50_000  # features that wait to become shapes together


@dataclass
class Found:
    """One layer's features. `broken` are the known edges of areas that the file holds only in part."""

    shapes: list[Geometry] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    broken: list[tuple[Geometry, Row]] = field(default_factory=list)


@dataclass(frozen=True)
class Parsed:
    """`box` is what the file says that it covers. `torn` counts the ways that lack some of their nodes.

    `bollards` are the places of all that closes a road, and `remark` is what a server said of its answer.
    """

    layers: dict[str, Found]
    box: Bounds | None
    torn: int
    bollards: list[tuple[float, float]]
    remark: str | None


@dataclass(frozen=True)
class _Relation:
    rows: dict[str, Row]
    outer: list[int]
    inner: list[int]


def parse(source: Source, window: Geometry | None, layers: tuple[str, ...] = LAYERS) -> Parsed:
    """The features that touch the window. Nodes and relations are read before ways, so any order will do."""
    file, content = opened(source)
    box = _box(source, file)
    gatherer = _Gatherer(source, file, window, layers)
    locations = osmium.NodeLocationsForWays(store := osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    node_filter = KeyFilter(*NODE_KEYS)
    node_filter.enable_for(NODE)
    relations = []
    for thing in _read(file, NODE | RELATION, locations, node_filter, KeyFilter(*KEYS, *NODE_KEYS)):
        if thing.is_node():
            gatherer.add_node(thing)
        elif thing.tags.get("type") in ("multipolygon", "boundary") and (rows := gatherer.rows("r", thing)):
            ways = [(member.ref, member.role == "inner") for member in thing.members if member.type == "w"]
            outer, inner = ([ref for ref, hole in ways if hole == wanted] for wanted in (False, True))
            outer, inner = (outer, inner) if outer else (inner, [])  # a mapper mixed up the roles
            relations.append(_Relation(rows, list(dict.fromkeys(outer)), inner))
    members = {ref for relation in relations for ref in (*relation.outer, *relation.inner)}
    edges = {}
    for way in _read(file, WAY, locations):  # nearly all are wanted, and a filter by ID is slow to build
        gatherer.add_way(way)
        if way.id in members and not way.deleted:
            edges[way.id] = gatherer.runs(way)[0]
    gatherer.flush()
    store.clear()
    for relation in relations:
        gatherer.add_relation(relation, edges)
    return Parsed(gatherer.layers, box, gatherer.torn, gatherer.bollards, server_remark(content))


class _Gatherer:
    """Turns features into shapes a batch at a time, and keeps those in the window."""

    def __init__(
        self, source: Source, file: FileBuffer, window: Geometry | None, layers: tuple[str, ...]
    ) -> None:
        self.source, self.file, self.window = source, file, window
        self.layers = {layer: Found() for layer in layers}
        self.torn = 0
        self.bollards: list[tuple[float, float]] = []
        self._count = 0
        self._factory = WKBFactory()
        self._versions: dict[str, dict[int, int]] = {kind: {} for kind in "nwr"}
        self._waiting: list[tuple[bytes, bool, list[tuple[str, Row]]]] = []
        shapely.prepare(window)

    def rows(self, kind: str, thing: Any) -> dict[str, Row]:
        """A thing's row in each layer. Overpass may list it twice, and an editor delete it."""
        versions, number, version = self._versions[kind], thing.id, thing.version
        if number in versions:
            if version and versions[number] not in (0, version):
                raise history_error(self.source.name)
            return {}
        versions[number] = version
        rows = {} if thing.deleted else rows_of(thing.tags)
        return {layer: row for layer, row in rows.items() if layer in self.layers}

    def add_node(self, node: Any) -> None:
        if not node.location.valid():
            return
        if stops_lorries(node.tags) and not node.deleted:
            self.bollards.append((node.lon, node.lat))
        if rows := self.rows("n", node):
            self._wait(bytes.fromhex(self._factory.create_point(node)), False, list(rows.items()))

    def add_way(self, way: Any) -> None:
        tags, rows = way.tags, self.rows("w", way)
        if not rows:
            return
        runs, whole = self.runs(way)
        self.torn += not whole
        closed = bool(runs) and way.is_closed()
        areas: list[tuple[str, Row]] = []
        lines: list[tuple[str, Row]] = []
        for layer, row in rows.items():
            (areas if closed and not is_linear(layer, tags) else lines).append((layer, row))
        for run in runs:
            self._wait(run, False, lines)
        if areas and whole:
            self._wait(runs[0], True, areas)
        elif areas:
            self._add_broken(areas, shapely.multilinestrings(shapely.from_wkb(runs)))

    def add_relation(self, relation: _Relation, edges: dict[int, list[bytes]]) -> None:
        """Rings nest by the even-odd rule. With any piece missing, holes are filled, which forbids more."""
        outer, inner = (
            list(shapely.from_wkb([run for ref in refs for run in edges.get(ref, ())]))
            for refs in (relation.outer, relation.inner)
        )
        rows = [(layer, row) for layer, row in relation.rows.items() if layer not in LINES]
        everything = shapely.multilinestrings([*outer, *inner]) if outer or inner else None
        if everything is None or not self._near(everything.envelope):
            return
        border = shapely.multilinestrings(outer or inner)
        is_shut = all(edges.get(ref) for ref in relation.outer) and border.boundary.is_empty
        if not is_shut:
            self._add_broken(rows, border)
            rows = [(layer, row) for layer, row in rows if layer != "outline"]
        if not (outer and rows):
            return
        area = enclosed(everything if is_shut and everything.boundary.is_empty else border)
        if not area.is_empty and self._near(area):
            self._keep(area, rows)

    def runs(self, way: Any) -> tuple[list[bytes], bool]:
        """A way's stretches between the nodes that the file lacks, and whether it lacks none."""
        try:
            return [bytes.fromhex(self._factory.create_linestring(way))], True
        except (osmium.InvalidLocationError, RuntimeError):  # the second is for a way of one point
            places = [self._place(node) for node in way.nodes]
            known = [list(run) for is_known, run in groupby(places, bool) if is_known]
            return [shapely.LineString(run).wkb for run in known if len(set(run)) > 1], all(places)

    def _place(self, node: Any) -> tuple[float, float] | None:
        if node.ref < 0:
            return self._drawn_nodes.get(node.ref)
        return (node.lon, node.lat) if node.location.valid() else None

    @cached_property
    def _drawn_nodes(self) -> dict[int, tuple[float, float]]:
        """An editor gives new nodes negative IDs, which osmium's store of locations leaves out."""
        nodes = _read(self.file, NODE)
        return {node.id: (node.lon, node.lat) for node in nodes if node.id < 0 and node.location.valid()}

    def flush(self) -> None:
        if not self._waiting:
            return
        binary, encloses, rows = zip(*self._waiting, strict=True)
        self._waiting.clear()
        shapes = shapely.from_wkb(np.array(binary, dtype=object))
        rings = np.array(encloses) & (shapely.get_num_coordinates(shapes) > 3)
        shapes[rings] = _polygons(shapes[rings])
        wanted = (
            np.ones(len(shapes), bool) if self.window is None else shapely.intersects(self.window, shapes)
        )
        for index in np.flatnonzero(wanted).tolist():
            self._keep(shapes[index], rows[index])
        check_features(self.source, self._count)

    def _wait(self, binary: bytes, encloses: bool, rows: list[tuple[str, Row]]) -> None:
        if rows:
            self._waiting.append((binary, encloses, rows))
            if len(self._waiting) >= BATCH:
                self.flush()

    def _keep(self, shape: Geometry, rows: list[tuple[str, Row]]) -> None:
        self._count += 1
        for layer, row in rows:
            self.layers[layer].shapes.append(shape)
            self.layers[layer].rows.append(row)

    def _add_broken(self, rows: list[tuple[str, Row]], edge: Geometry) -> None:
        if self._near(edge):
            for layer, row in rows:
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
        raise history_error(source.name)
    box = header.box()
    if not box.valid():
        return None
    return box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat


def _polygons(lines: Geometries) -> Geometries:
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    return np.asarray(shapely.polygons(shapely.linearrings(xy, indices=owners))) if len(lines) else lines
