"""Text in code pages, in tables and in shapefiles."""

import numpy as np
import pyogrio.raw
import pytest
import shapely

from frontier.reading import open_source
from tests.reading.samples import read, refusal, said, text

NAMES = [
    ("gbk", "东河镇 青石镇 白沙乡"),
    ("gbk", "乌鲁木齐 哈尔滨 呼和浩特 成都"),
    ("cp932", "川口町コミュニティセンター 表参道"),
    ("cp932", "札幌 横浜 名古屋 福岡"),
    ("euc_jp", "さいたま市 横浜市 つくば市"),
    ("big5", "臺北市 板橋區 許厝港"),
    ("big5", "基隆 宜蘭 嘉義 屏東"),
    ("cp949", "서울특별시 수원시 제주"),
    ("cp874", "เชียงใหม่ ขอนแก่น ภูเก็ต"),
    ("cp1251", "МОСКВА КАЗАНЬ ТВЕРЬ ОМСК"),
    ("cp1251", "Київ Львів Одеса"),
    ("cp866", "Москва Казань Тверь"),
    ("cp1253", "Άρτα Πλάκα Αδάμας"),
    ("cp1253", "ΑΘΗΝΑ ΠΑΤΡΑ ΛΑΡΙΣΑ ΒΟΛΟΣ"),
    ("iso8859-7", "Άρτα Πλάκα Αδάμας"),
    ("cp1255", "ירושלים חיפה אשדוד נתניה"),
    ("cp1256", "القاهرة الرياض دمشق"),
    ("cp1250", "Łódź Gdańsk Elbląg"),
    ("cp1252", "Nestlé Vevey"),
    ("cp1252", "Köln Düsseldorf Gießen"),
    ("cp850", "Köln Düsseldorf Gießen"),
    ("mac-roman", "Genève Zürich Neuchâtel"),
]


def shapefile(folder, fields, cpg, title=b"name"):
    """A shapefile whose names are these bytes."""
    names = np.array([field.decode("latin-1") for field in fields], dtype=object)
    points = shapely.to_wkb(shapely.points([(i, 1) for i in range(len(fields))]))
    options = {"geometry_type": "Point", "crs": "EPSG:4326", "encoding": "ISO-8859-1"}
    pyogrio.raw.write(folder / "a.shp", points, [names], [title.decode("latin-1")], **options)
    (folder / "a.cpg").unlink()
    if cpg is not None:
        (folder / "a.cpg").write_text(cpg)
    return open_source(folder / "a.shp")


@pytest.mark.slow
@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_few_names_tell_their_code_page(tmp_path, encoding, names):
    table = text([["name", "x", "y"], *([name, 1, 2] for name in names.split())]).encode(encoding)
    for file in (table, shapefile(tmp_path, names.encode(encoding).split(b" "), None)):
        points = read(file)
        assert points.names == tuple(names.split())
        assert said(points, "code page", "--encoding")


@pytest.mark.parametrize(
    ("cpg", "encoding", "is_told"),
    [
        ("65001", "utf-8", False),
        ("", "utf-8", False),
        ("1252", "utf-8", False),
        ("ANSI 1252", "cp1252", False),
        ("88591", "cp1252", False),
        ("OEM 850\r\n", "cp850", False),
        ("", "cp1252", True),
        ("System", "cp1252", True),
        ("UTF-8", "cp1252", True),
    ],
)
def test_what_a_cpg_file_says(tmp_path, cpg, encoding, is_told):
    points = read(shapefile(tmp_path, ["Zürich".encode(encoding), "Genève".encode(encoding)], cpg))
    assert (points.names, said(points, "--encoding")) == (("Zürich", "Genève"), is_told)


def test_a_chosen_encoding_overrules_a_guess_and_a_cpg_file(tmp_path):
    table = "name,x,y\nBačka,1,2\n".encode("cp1250")
    for file in (table, shapefile(tmp_path, ["Bačka".encode("cp1250")], "1252")):
        assert read(file).names == ("Baèka",)
        assert read(file, encoding="windows-1250").names == ("Bačka",)
    assert "line 2: the text is not in the encoding utf-8" in refusal(table, encoding="utf-8")


@pytest.mark.parametrize(("encoding", "cpg"), [("utf-8", "UTF-8"), ("utf-8", None), ("gbk", "936")])
def test_a_letter_cut_at_the_width_of_a_field_is_dropped(tmp_path, encoding, cpg):
    file = shapefile(tmp_path, ["青石镇".encode(encoding)[:-1]], cpg, title="名称".encode(encoding))
    assert read(file).names == ("青石",)
