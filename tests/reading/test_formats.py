"""KML, the kinds of JSON, File Geodatabases, FlatGeobuf, Parquet, and what zips hold."""

import io
import json
import math
import random
import sqlite3
import struct
from contextlib import closing

import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely
from shapely import LineString, MultiPolygon, Point, box

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.reading import (
    Choices,
    Source,
    group_uploads,
    layer_names,
    load_json,
    open_source,
    read_areas,
    read_shapes,
)
from tests.reading.samples import (
    HEADER,
    TOWNS,
    files_in,
    geojson,
    read,
    refusal,
    rows_of,
    source,
    warned,
    workbook,
    write_layer,
    zipped,
)

HOLED = box(0, 0, 9, 9).difference(box(1, 1, 8, 8))
RECORDS = [dict(zip(HEADER, town, strict=True)) for town in TOWNS]
ATTRIBUTES = [{"name": town[0], "population": town[3]} for town in TOWNS]
POINTS = [Point(town[1:3]) for town in TOWNS]


def kml(body):
    return f'<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name, lon, lat, population):
    data = f'<ExtendedData><Data name="population"><value>{population}</value></Data></ExtendedData>'
    point = f"<Point><coordinates> {lon}, {lat},0 </coordinates></Point>"
    return f'<Placemark xsi:type="a"><name>{name}</name>{data}{point}</Placemark>'


def parquet(columns, geo=None):
    table, stream = pa.table(columns), io.BytesIO()
    about = {"geo": json.dumps({"primary_column": "geometry", "columns": {"geometry": geo}})} if geo else None
    pq.write_table(table.replace_schema_metadata(about), stream)
    return stream.getvalue()


def columns_of(records):
    return {key: [record[key] for record in records] for key in records[0]}


def esri(geometries, attributes, **members):
    features = [{"geometry": g, "attributes": a} for g, a in zip(geometries, attributes, strict=True)]
    return json.dumps({"features": features, **members})


def topology(objects, arcs=(), **members):
    return json.dumps({"type": "Topology", "objects": objects, "arcs": arcs, **members})


TOWNS_KML = kml(
    "".join(f"<Folder><name>f{i}</name>{placemark(*town)}</Folder>" for i, town in enumerate(TOWNS))
)
FEATURES = json.loads(geojson(POINTS, ATTRIBUTES).data)["features"]
SAME_TOWNS = {
    "KML in folders": TOWNS_KML,
    "KML in a code page": TOWNS_KML.replace("?>", ' encoding="ISO-8859-1"?>').encode("latin-1"),
    "KMZ": zipped({"doc.kml": TOWNS_KML, "files/icon.png": "?"}).data,
    "records": json.dumps(RECORDS),
    "records in an answer": json.dumps({"help": [], "result": {"fields": [{"id": 1}], "records": RECORDS}}),
    "nested records": json.dumps(
        [a | {"at": {"lng": p.x, "lat": p.y}} for a, p in zip(ATTRIBUTES, POINTS, strict=True)]
    ),
    "records with a shape": json.dumps([f["properties"] | {"the_geom": f["geometry"]} for f in FEATURES]),
    "records with a pair": json.dumps(
        [a | {"lonlat": [p.x, p.y]} for a, p in zip(ATTRIBUTES, POINTS, strict=True)]
    ),
    "rows": json.dumps([HEADER, *TOWNS]),
    "a record a line": "\n".join(map(json.dumps, RECORDS)),
    "a feature a line": "".join(f"\x1e{json.dumps(feature)}\n" for feature in FEATURES),
    "Esri JSON": esri([{"x": p.x, "y": p.y} for p in POINTS], ATTRIBUTES, spatialReference={"wkid": 4326}),
    "TopoJSON": topology(
        {
            "a": {
                "type": "GeometryCollection",
                "geometries": [f["geometry"] | {"properties": f["properties"]} for f in FEATURES],
            }
        }
    ),
    "Parquet": parquet(columns_of(RECORDS)),
    "GeoParquet": parquet(columns_of(ATTRIBUTES) | {"geometry": shapely.to_wkb(POINTS)}, {"encoding": "WKB"}),
    "GeoArrow": parquet(
        columns_of(ATTRIBUTES) | {"geometry": [{"x": p.x, "y": p.y} for p in POINTS]}, {"encoding": "point"}
    ),
    "Parquet with WKB": parquet(columns_of(ATTRIBUTES) | {"geom": shapely.to_wkb(POINTS)}),
    "zipped workbook": zipped(
        {"a/towns.xlsx": workbook(Towns=[HEADER, *TOWNS]).data, "README.txt": "Hi"}
    ).data,
}


@pytest.mark.parametrize("kind", SAME_TOWNS)
def test_the_content_tells_the_format(kind):
    points = read(source(SAME_TOWNS[kind], "download"))
    assert (rows_of(points), points.crs, points.warnings) == (TOWNS, "EPSG:4326", ())


@pytest.mark.filterwarnings("ignore:Field population of type Integer64")
def test_flatgeobuf_and_geodatabases(tmp_path):
    assert sorted(rows_of(read(open_source(write_layer(tmp_path / "towns.fgb"))))) == sorted(TOWNS)
    folder = write_layer(tmp_path / "towns.gdb", driver="OpenFileGDB", layer="towns")
    write_layer(
        folder, [box(5e5, 4e6, 6e5, 4.1e6)], "EPSG:26916", driver="OpenFileGDB", layer="land", append=True
    )
    packed = zipped({f"../data\\towns.gdb/{name}": data for name, data in files_in(folder).items()})
    for file in (open_source(folder), packed):
        assert [[name, round(x, 6), round(y, 6), w] for name, x, y, w in rows_of(read(file))] == TOWNS
        assert read_areas(file, Choices(sheet="land")).crs == "EPSG:26916"


def test_holes_survive_each_format():
    outer, inner = ([list(xy) for xy in ring.coords] for ring in shapely.get_rings(shapely.normalize(HOLED)))
    rings = [" ".join(f"{x},{y}" for x, y in ring) for ring in (outer, inner)]
    sides = "".join(
        f"<{side}BoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></{side}BoundaryIs>"
        for side, ring in zip(("outer", "inner"), rings, strict=True)
    )
    nested = [[[{"x": x, "y": y} for x, y in ring] for ring in (outer, inner)]]
    for content in (
        kml(f"<Placemark><MultiGeometry><Polygon>{sides}</Polygon></MultiGeometry></Placemark>"),
        esri([{"rings": [outer, inner]}], [{}]),
        topology({"a": {"type": "Polygon", "arcs": [[0], [1]]}}, [outer, inner]),
        parquet({"geometry": nested}, {"encoding": "polygon"}),
        f'id,shape\n1,"{HOLED.wkt}"\n',
        f"id;geom\n1;{HOLED.wkb_hex}\n",
        HOLED.wkt,
    ):
        assert read_areas(source(content)).shapes[0].equals(HOLED)


def test_geojson_shapes_of_mixed_kinds_keep_their_order():
    shapes = [
        HOLED,
        Point(1, 2),
        MultiPolygon([HOLED, box(20, 0, 21, 1)]),
        LineString([(0, 0), (1, 1)]),
        box(0, 0, 1, 1),
    ]
    assert read_shapes(geojson(shapes)).shapes == tuple(shapes)


def test_topojson_with_steps_shared_arcs_and_several_objects():
    objects = {
        "dot": {"type": "Point", "coordinates": [2, 2]},
        "land": {"type": "Polygon", "arcs": [[0, -2]], "id": "07"},
    }
    arcs = [[[0, 0], [4, 0], [0, 4]], [[0, 0], [0, 4], [4, 0]]]
    file = source(topology(objects, arcs, transform={"scale": [0.5, 0.5], "translate": [10, 20]}))
    areas = read_areas(file)
    assert areas.shapes[0].equals(box(10, 20, 12, 22)) and areas.columns == {"id": ("07",)}
    assert (layer_names(file), read(file).xy.tolist()) == (("dot", "land"), [[11, 21]])


def test_the_systems_that_files_name():
    place, swiss = Point(2.6e6, 1.2e6), pyproj.CRS("EPSG:2056")
    content = esri([{"x": 1e6, "y": 6e6}], [{}], spatialReference={"wkid": 102100, "latestWkid": 3857})
    assert read(content).crs == "EPSG:3857"
    assert (
        read(parquet({"geometry": [place.wkb]}, {"encoding": "WKB", "crs": swiss.to_json_dict()})).crs
        == "EPSG:2056"
    )
    assert read(parquet({"geometry": [place.wkb]}, {"encoding": "WKB", "crs": None})).crs is None
    assert read(f"id,wkt\n1,SRID=2056;{place.wkt}\n").crs == "EPSG:2056"


def test_a_kml_folder_is_a_layer_and_a_column():
    assert layer_names(source(TOWNS_KML)) == ("f0", "f1", "f2")
    assert read(TOWNS_KML, sheet="f1").names == read(TOWNS_KML, filters=["folder=f1"]).names == ("Genève",)


def test_kml_never_follows_a_link(tmp_path):
    other = tmp_path / "other.kml"
    other.write_text(TOWNS_KML, encoding="utf-8")
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    assert "does not follow" in refusal(kml(link))
    points = read(kml(link + placemark(*TOWNS[0])))
    assert len(points) == 1 and warned(points, "does not follow")
    entity = f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{other}">]><kml>{placemark("&a;", 1, 2, 3)}</kml>'
    assert "entities" in refusal(entity)


def test_a_virtual_format_cannot_pass_for_flatgeobuf(tmp_path):
    other = write_layer(tmp_path / "other.geojson")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    assert "not the FlatGeobuf" in refusal(f"fgb\x03fgb\x01<OGRVRTDataSource>{layer}</OGRVRTDataSource>")


def test_a_grid_file_cannot_hide_in_a_system(tmp_path):
    bound = pyproj.CRS("+proj=longlat +ellps=bessel +nadgrids=@GRID")
    described = json.loads(bound.to_json().replace("@GRID", (tmp_path / "grid.gsb").as_posix()))
    assert "another file" in refusal(
        parquet({"geometry": [POINTS[0].wkb]}, {"encoding": "WKB", "crs": described})
    )
    named = {"type": "name", "properties": {"name": bound.to_wkt().replace("@GRID", "../grid.gsb")}}
    assert "another file" in refusal(geojson(POINTS, crs=named))


@pytest.mark.parametrize(
    "file",
    [
        geojson(POINTS, properties=None, exceededTransferLimit=True),
        geojson(POINTS, numberMatched=900),
        source(
            json.dumps(
                {
                    "type": "FeatureCollection",
                    "features": FEATURES,
                    "properties": {"exceededTransferLimit": True},
                }
            )
        ),
        source(esri([{"x": 1, "y": 2}], [{}], exceededTransferLimit=True)),
        source(json.dumps({"total_count": 50, "results": RECORDS})),
    ],
)
def test_a_download_that_was_cut_short(file):
    assert warned(read(file), "cut the download short")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"error": {"code": 499, "message": "Token Required"}}', '"Token Required"'),
        ('{"a": 1}', "not GeoJSON, TopoJSON"),
        ("<html><body><table><tr><td>1</td></tr></table>", "web page"),
        (esri([{"curveRings": [[]]}], [{}]), "curved edges"),
        ('id,wkt\n1,"CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0))"\n', "curved edges"),
        ('id,wkt\n1,"POINT (1 2)"\n2,"POLYGON ((0 0, 1 0, 1"\n', "row 3"),
        (topology({"a": {"type": "LineString", "arcs": [0]}}, [[[1, None], [2, 2]]]), "not a number"),
        (esri([{"x": 1, "y": 2}, {"rings": [[[0, 0], [1, "a"], [1, 1]]]}], [{}, {}]), "feature 2"),
        (kml(placemark("a", "8.5", "north", 1)), '"8.5,north,0"'),
        ("name;lon;lat\na;5.112.300;51.845.600\n", "lost its decimal mark"),
        ("name;lon;lat\na;5,1;51,8\nb;51.123;518.456\n", "lost its decimal mark"),
        ("name,lon,lat\na,#VALUE!,51.8\n", "spreadsheet error"),
        (workbook(Towns=[["lon", "lat"], ["#DIV/0!", 2]]), "spreadsheet error"),
    ],
)
def test_a_refusal_names_the_cause(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize("unit", ["[]", "{ }", "[0]", '{"":{}}'])
def test_a_json_bomb_is_refused_before_it_is_parsed(monkeypatch, unit):
    monkeypatch.setattr(limits, "MAX_POINTS", 10)
    monkeypatch.setattr(limits, "MAX_VERTICES", 100)
    unclosed = "[" + f"{unit}," * (200 if "0" in unit else 30)  # parsing it would give another message
    with pytest.raises(InputError, match="limit of"):
        load_json(unclosed.encode(), "study")
    assert "limit of" in refusal(unclosed)
    assert len(load_json(json.dumps([[1.5, 2.5]] * 100).encode(), "study")) == 100


@pytest.mark.parametrize("data", [b"[" * 100_000, b"1" * 10_000, b'"\xff"', b"{,}"], ids=len)
def test_broken_json_is_an_input_error(data):
    with pytest.raises(InputError, match=r"^study is"):
        load_json(data, "study")


def test_an_arc_that_is_used_again_counts_again(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERTICES", 100)
    content = topology({"a": {"type": "LineString", "arcs": [0, -1] * 30}}, [[[0, 0], [1, 1]]])
    assert "limit of 100 vertices" in refusal(content)


def test_saved_edits_in_an_open_geopackage_count(tmp_path):
    path = write_layer(tmp_path / "towns.gpkg", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.executescript("PRAGMA journal_mode = WAL; UPDATE towns SET population = 9;")
        files = files_in(tmp_path)
        for file in (open_source(path), *group_uploads(list(files.items())), zipped(files)):
            assert (read(file).weights.tolist(), read(file).warnings) == ([9, 9, 9], ())
        assert warned(read(Source(path.name, files[path.name])), "-wal")
    assert not read(open_source(path)).warnings


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_curved_edge_errs_on_the_safe_side(tmp_path):
    radius, square = 5000.0, box(9000, 0, 9100, 100)
    path = write_layer(tmp_path / "zones.gpkg", [square, square], None, SPATIAL_INDEX="NO")
    circle = struct.pack(
        "<BIIBII10d", 1, 10, 1, 1, 8, 5, radius, 0, 0, radius, -radius, 0, 0, -radius, radius, 0
    )
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("UPDATE zones SET geom = ? WHERE fid = 1", (b"GP\0\1\0\0\0\0" + circle,))
    excluded, allowed = (read_areas(open_source(path), role=role).shapes for role in ("exclude", "boundary"))
    assert radius <= excluded[0].exterior.distance(Point(0, 0)) < radius + 0.02
    assert radius - 0.02 < max(math.hypot(*xy) for xy in allowed[0].exterior.coords) <= radius
    assert excluded[1] == allowed[1] == square


@pytest.mark.slow
@pytest.mark.parametrize("kind", SAME_TOWNS)
def test_a_damaged_file_is_read_or_refused_by_name(kind):
    whole, chance, messages = source(SAME_TOWNS[kind]).data, random.Random(0), []
    for attempt in range(12):
        data = bytearray(whole[: chance.randrange(1, len(whole))] if attempt % 4 == 0 else whole)
        data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            read(Source("download", bytes(data)))
        except InputError as error:
            messages.append(str(error))
    assert messages and all(message.startswith("download") for message in messages)
