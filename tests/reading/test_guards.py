"""Files that are too large or damaged, or that point at other files."""

import json
import random
import sqlite3
import zipfile
from contextlib import closing
from io import BytesIO

import pytest
from shapely import Point

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.reading import Source, group_uploads, open_source, preview
from tests.reading.samples import (
    HEADER,
    TOWNS,
    TOWNS_CSV,
    files_in,
    geojson,
    read,
    refusal,
    source,
    workbook,
    write_layer,
    zipped,
)

LAYERS = ["towns.shp", "towns.gpkg", "towns.geojson"]


def test_the_size_of_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    (tmp_path / "towns.csv").write_text(TOWNS_CSV, encoding="utf-8")
    with pytest.raises(InputError, match="larger than the limit"):
        open_source(tmp_path / "towns.csv")
    with pytest.raises(InputError, match="larger than the limit"):
        group_uploads([("towns.csv", TOWNS_CSV.encode())])


def test_the_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 50)
    assert "unpacks to more" in refusal(zipped({"towns.csv": TOWNS_CSV}))
    assert "unpacks to more" in refusal(workbook(Towns=[HEADER, *TOWNS]))


def test_the_number_of_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 3)
    assert len(read(TOWNS_CSV)) == 3
    assert "limit of 3 rows" in refusal(TOWNS_CSV + "a,1,2,3\n")


@pytest.mark.parametrize("limit", ["MAX_POINTS", "MAX_VERTICES"])
@pytest.mark.parametrize("name", LAYERS)
def test_the_size_of_a_layer(tmp_path, monkeypatch, name, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert "limit of 2" in refusal(open_source(write_layer(tmp_path / name)))


def test_a_stray_cell_in_the_far_corner_of_a_sheet():
    with zipfile.ZipFile(BytesIO(workbook(Towns=[HEADER, *TOWNS]).data)) as package:
        files = {name: package.read(name) for name in package.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    files[sheet] = files[sheet].replace(b'r="D4"', b'r="XFD900000"')
    assert "16,384 columns" in refusal(zipped(files, "towns.xlsx"))


@pytest.mark.parametrize("name", [*LAYERS, "towns.csv", "towns.vrt"])
def test_a_virtual_format_is_never_followed(tmp_path, name):
    other = write_layer(tmp_path / "other.geojson")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    pipeline = {"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {other}"}
    for content in (f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", json.dumps(pipeline)):
        for file in (source(content, name), zipped({name: content})):
            assert any(
                reason in refusal(file) for reason in ("does not read", "does not follow", "JSON", "no table")
            )


def test_a_coordinate_system_is_never_fetched(tmp_path):
    write_layer(tmp_path / "towns.shp")
    link = {"type": "link", "properties": {"href": str(tmp_path / "towns.prj")}}
    assert "not as a code" in refusal(geojson([Point(1, 2)], crs=link))
    files = files_in(tmp_path) | {"towns.prj": f"+init={tmp_path}/other:1"}
    assert "refers to another file" in refusal(zipped(files))


@pytest.mark.parametrize(
    "definition",
    [
        "CREATE VIEW towns AS SELECT * FROM kept",
        "CREATE VIRTUAL TABLE towns USING VirtualOGR(''{other}'')",
        "CREATE /**/ VIRTUAL TABLE towns USING VirtualOGR(''{other}'')",
    ],
)
def test_a_geopackage_layer_must_be_stored(tmp_path, definition):
    path = write_layer(tmp_path / "towns.gpkg", SPATIAL_INDEX="NO")
    sql = definition.format(other=write_layer(tmp_path / "other.geojson"))
    kind = "view" if "VIEW" in sql else "table"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "ALTER TABLE towns RENAME TO kept; PRAGMA writable_schema = ON;"
            f"INSERT INTO sqlite_master VALUES ('{kind}', 'towns', 'towns', 0, '{sql}');"
        )
    assert "a view or a virtual table" in refusal(open_source(path))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*LAYERS, "towns.csv", "towns.xlsx"])
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, name):
    if name in LAYERS:
        whole = open_source(write_layer(tmp_path / name))
    else:
        whole = workbook(Towns=[HEADER, *TOWNS]) if name.endswith("xlsx") else source(TOWNS_CSV)
    chance, messages = random.Random(0), []
    for attempt in range(30):
        data = bytearray(whole.data[: chance.randrange(1, len(whole.data))] if attempt % 2 else whole.data)
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        for reader in (preview, read):
            try:
                reader(Source(name, bytes(data), whole.companions))
            except InputError as error:
                messages.append(str(error))
    assert messages and all(message.startswith(name) for message in messages)
