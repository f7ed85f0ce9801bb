"""GeoJSON, GeoPackages and shapefiles, as points and as areas."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import shapely
from shapely import LineString, MultiPoint, Point, Polygon, box

from frontier.model.errors import InputError
from frontier.reading import Choices, group_uploads, open_source, preview, read_areas
from tests.reading.samples import (
    TOWNS,
    TOWNS_CSV,
    files_in,
    geojson,
    read,
    refusal,
    rows_of,
    said,
    source,
    warned,
    write_layer,
    zipped,
)

RING = box(0, 0, 9, 9).difference(box(1, 1, 8, 8))
FAR = box(5e5, 4e6, 6e5, 4.1e6)


@pytest.mark.parametrize("name", ["towns.shp", "towns.gpkg", "towns.geojson"])
def test_each_format_plain_zipped_and_uploaded(tmp_path, name):
    path = write_layer(tmp_path / name)
    files = files_in(tmp_path)
    in_folder = {f"../data/{part}": data for part, data in files.items()}
    clutter = {"README.txt": "About", "meta.json": "{}", f"__MACOSX/._{name}": "?"}
    for file in (open_source(path), zipped(in_folder | clutter), *group_uploads(list(files.items()))):
        points = read(file)
        assert (rows_of(points), points.crs, preview(file).has_geometry) == (TOWNS, "EPSG:4326", True)


@pytest.mark.filterwarnings("ignore:.*non-Z geometry type")
@pytest.mark.parametrize("name", ["land.shp", "land.gpkg", "land.geojson"])
def test_a_file_keeps_its_own_system_and_loses_its_heights(tmp_path, name):
    file = open_source(write_layer(tmp_path / name, [shapely.force_3d(FAR, 7)], "EPSG:26916"))
    areas = read_areas(file, Choices(crs="EPSG:3857"))
    assert (areas.crs, areas.label) == ("EPSG:26916", name)
    assert areas.shapes[0].equals(FAR) and not areas.shapes[0].has_z


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("name", ["land.shp", "land.gpkg", "land.geojson"])
def test_a_file_with_no_system_is_bare_until_one_is_chosen(tmp_path, name):
    file = open_source(write_layer(tmp_path / name, [FAR], None))
    assert read_areas(file).crs is None
    assert said(read(file), "bare x and y", "(--crs)")
    assert read_areas(file, Choices(crs="EPSG:26916")).crs == read(file, crs="EPSG:26916").crs == "EPSG:26916"


def test_geojson_in_degrees_ignores_the_system_of_another_file():
    assert read_areas(geojson([RING]), Choices(crs="EPSG:26916")).crs == "EPSG:4326"


def test_a_folder_with_parts_in_any_letter_case(tmp_path):
    write_layer(tmp_path / "towns.shp")
    (tmp_path / "towns.dbf").rename(tmp_path / "TOWNS.DBF")
    (tmp_path / "towns.cpg").unlink()
    assert rows_of(read(open_source(tmp_path))) == TOWNS


def test_missing_files_and_parts_are_named(tmp_path):
    for path, message in ((tmp_path / "gone.csv", "no file"), (tmp_path, "no shapefile")):
        with pytest.raises(InputError, match=message):
            open_source(path)
    with pytest.raises(InputError, match=r"towns\.shp is needed"):
        group_uploads([("towns.dbf", b""), ("other.shp", b"")])
    path = write_layer(tmp_path / "towns.shp")
    (tmp_path / "towns.dbf").unlink()
    assert said(read(open_source(path)), "without its .dbf")
    (tmp_path / "towns.shx").unlink()
    assert "needs its .shx" in refusal(open_source(path))


@pytest.mark.parametrize("part", ["towns.shp", "towns.shx", "towns.dbf"])
def test_a_cut_off_shapefile_is_refused(tmp_path, part):
    write_layer(tmp_path / "towns.shp")
    files = files_in(tmp_path)
    assert "incomplete" in refusal(zipped(files | {part: files[part][:-8]}))


def test_the_layer_of_the_right_kind_is_found(tmp_path):
    path = write_layer(tmp_path / "all.gpkg", [RING], layer="land")
    file = open_source(write_layer(path, layer="towns"))
    assert rows_of(read(file)) == TOWNS
    assert said(read_areas(file), 'read "land", not "towns"')
    assert len(read(file, sheet="land")) == 1


def test_a_zip_of_several_layers(tmp_path):
    write_layer(tmp_path / "a.shp", [RING])
    write_layer(tmp_path / "b.shp", [FAR], "EPSG:26916")
    file = zipped(files_in(tmp_path))
    assert preview(file).sheets == ("a", "b")
    assert read_areas(file, Choices(sheet="b")).crs == "EPSG:26916"


def test_every_kind_of_shape_becomes_points():
    shapes = [RING, MultiPoint([(1, 1), (2, 2)]), None, LineString([(3, 3), (4, 4)])]
    points = read(geojson(shapes, [{"pop": weight} for weight in (5, 8, 7, 1)]))
    assert RING.contains(Point(points.xy[0]))
    assert points.weights.tolist() == [5, 4, 4, 1]
    assert said(points, "1 polygon became one interior point")
    assert warned(points, "left out 1 feature with no coordinates (feature 3)", "weight of 7")


def test_chosen_columns_replace_the_shapes():
    points = read(geojson([Point(1, 2)], [{"east": 30, "north": 40}]), x="east", y="north")
    assert (points.xy.tolist(), points.crs) == ([[30, 40]], None)


def test_geojson_properties_keep_their_text_and_numbers():
    records = [{"name": "2020/01/02", "pop": 1.234}, {"name": "\ud800😀", "pop": "1,234,567"}, {"pop": 3}]
    points = read(geojson([Point(i, 1) for i in range(3)], records))
    assert (points.names, points.weights.tolist()) == (("2020/01/02", "?😀", ""), [1.234, 1234567, 3])


@pytest.mark.parametrize("position", [[None, 1], ["a", 1], [float("nan"), 1], [1], "12"])
def test_a_bad_position_names_its_feature(position):
    assert "feature 2" in refusal(geojson([Point(1, 2), {"type": "Point", "coordinates": position}]))


def test_areas_come_from_bare_shapes_collections_and_open_or_crossed_rings():
    bow = [[0, 0], [2, 2], [2, 0, 5, 5], [0, 2]]
    areas = read_areas(source(json.dumps({"type": "Polygon", "coordinates": [bow]})))
    assert areas.shapes == (Polygon([corner[:2] for corner in bow]),)
    areas = read_areas(geojson([shapely.GeometryCollection([Point(1, 1), RING]), Point(2, 2)]))
    assert areas.shapes == (RING,)
    assert said(areas, "no polygon (feature 2)")


@pytest.mark.parametrize(
    "file", [geojson([LineString([(0, 0), (1, 0), (1, 1)])]), geojson([]), source(TOWNS_CSV)]
)
def test_areas_need_polygons(file):
    with pytest.raises(InputError, match="polygons"):
        read_areas(file)


def test_threads_read_side_by_side(tmp_path):
    files = [open_source(write_layer(tmp_path / name)) for name in ("a.shp", "b.gpkg", "c.geojson")] * 5
    with ThreadPoolExecutor(4) as pool:
        assert [rows_of(points) for points in pool.map(read, files)] == [TOWNS] * len(files)
