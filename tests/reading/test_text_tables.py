"""Text tables as people and their programs save them give the same points as a clean one."""

import pytest

from tests.reading.samples import HEADER, TOWNS, TOWNS_CSV, read, refusal, rows_of, said, text

SEMICOLONS = text([HEADER, *TOWNS], ";")
BODY = text(TOWNS)
SAME_TOWNS = {
    "byte-order mark": TOWNS_CSV.encode("utf-8-sig"),
    "UTF-16": text([HEADER, *TOWNS], "\t").encode("utf-16"),
    "UTF-16 with no mark": TOWNS_CSV.encode("utf-16-be"),
    "code page": TOWNS_CSV.encode("cp1252"),
    "one stray byte": TOWNS_CSV.encode().replace("ü".encode(), b"\xfc"),
    "separate accents": TOWNS_CSV.replace("ü", "u\u0308"),
    "Windows line ends": TOWNS_CSV.replace("\n", "\r\n"),
    "old Mac line ends": TOWNS_CSV.replace("\n", "\r"),
    "blank lines": TOWNS_CSV.replace("\n", "\n \n") + ",,,\n",
    "decimal commas": SEMICOLONS.replace(".", ","),
    "bars": text([HEADER, *TOWNS], "|"),
    "aligned with spaces": "# " + text([HEADER, *TOWNS], "   "),
    "padding": text([HEADER, *TOWNS], " , "),
    "all quoted": text([[f'"{cell}" ' for cell in row] for row in [HEADER, *TOWNS]]),
    "separator line": "sep=;\n" + SEMICOLONS,
    "trailing separator": TOWNS_CSV.replace("\n", ",\n"),
    "code fence": f"```csv\n{TOWNS_CSV}```\n",
    "title": "Towns, by latitude, and longitude\n\n" + TOWNS_CSV,
    "export details": "Population,2020\nExported,2024-01-31\n" + TOWNS_CSV,
    "group names": ",Position,,Census\n" + TOWNS_CSV,
    "names under a group": "name,longitude,latitude,population,\n,,,total,male\n" + BODY,
    "units": text([HEADER, ["", "[deg]", "[deg]", "people"], *TOWNS]),
    "repeated header": text([HEADER, TOWNS[0], HEADER, *TOWNS[1:]]),
    "totals": TOWNS_CSV + "Total,,,424368\n",
    "totals of every column": TOWNS_CSV + "Total,21.9317,140.7181,424368\n",
    "footnote": TOWNS_CSV + "Source: census\n",
    "German": "Ort,Längengrad,Breitengrad,Einwohnerzahl\n" + BODY,
    "French": "Commune,Longitude,Latitude,Population municipale\n" + BODY,
    "Polish": "Nazwa,Długość geograficzna,Szerokość geograficzna,Ludność\n" + BODY,
    "census gazetteer": "NAME,INTPTLONG,INTPTLAT,POP10\n" + BODY,
    "hemispheres in the header": "name,Longitude (E/W),Latitude (N/S),pop\n" + BODY,
}


@pytest.mark.parametrize("kind", SAME_TOWNS)
def test_an_ordinary_file_gives_the_same_points(kind):
    points = read(SAME_TOWNS[kind])
    assert (rows_of(points), points.crs) == (TOWNS, "EPSG:4326")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Ávila", "Cañete", "L’Haÿ-les-Roses", "Ærøskøbing", "Èze", "São João"]),
        ("cp1252", ["Ísafjörður", "Þorlákshöfn", "Reykjavík"]),
        ("cp1250", ["Łódź", "Białystok", "Częstochowa", "Gdańsk", "Wrocław", "Elbląg"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Přerov", "Třebíč", "Děčín", "Havířov"]),
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург", "Казань"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα", "Ηράκλειο"]),
        ("cp1254", ["İstanbul", "Diyarbakır", "Eskişehir", "Muğla", "Şanlıurfa"]),
    ],
)
def test_code_pages_are_told_apart_even_when_the_first_accent_comes_late(encoding, names):
    rows = [["name", "x", "y"], *[["Plain", i, 1] for i in range(5000)], *[[name, 1, 2] for name in names]]
    points = read(text(rows).encode(encoding))
    assert list(points.names[5000:]) == names
    assert said(points, encoding)


def test_names_stay_text():
    names = ["NA", "007", "=1+1", "nan", "1.50", "<b>", 'The "Big" One']
    assert list(read(text([["name", "x", "y"], *[[name, 1, 2] for name in names]])).names) == names


def test_rows_are_numbered_as_in_an_editor():
    message = refusal('Title\n\nname,x,y\n"two\nlines",1,2\n\nb,3,oops\n')
    assert message == 'towns.csv, row 7, column "y": "oops" is not a number.'


@pytest.mark.parametrize(
    "content",
    [
        'name,x,y\n"a,1,2\nb,3,4\n',
        'name,x,y\n"a,1,2\n"b,3,4\nc,5,6\n',
        'name,x,y\n",1,2\n",3,4\nc,5,6\n',
    ],
)
def test_an_open_quotation_mark_cannot_swallow_rows(content):
    assert "row 2: a quotation mark" in refusal(content)


@pytest.mark.parametrize("content", ["x,y,weight\n1,5,2,7\n3,4,5\n", "x y weight\n1 2\n3 4 5\n"])
def test_shifted_values_are_refused(content):
    assert "row 2: it has" in refusal(content)


def test_a_short_row_is_pointed_out():
    assert said(read("x,y,note\n1,2,a\n3,4\n5,6,c\n"), "too few values", "row 3")


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("1.5 2\n3 4\n5 6\n", [1, 1, 1]),
        ("1.5,2,7\n3,4,8\n5,6,9\n", [7, 8, 9]),
        ("1;1,5;2\n2;3;4\n3;5;6\n", [1, 1, 1]),
    ],
)
def test_a_file_with_no_header_keeps_its_first_row(content, weights):
    points = read(content)
    assert (points.xy.tolist(), points.weights.tolist()) == ([[1.5, 2], [3, 4], [5, 6]], weights)
    assert said(points, "no header")


def test_tsplib():
    content = "NAME : t\nDIMENSION : 2\nNODE_COORD_SECTION\n1 1.5e+01 2\n2 3 4\nEOF\n"
    assert read(content).xy.tolist() == [[15, 2], [3, 4]]
    assert "row 5" in refusal(content.replace("3 4", "3 four"))
    assert "announces 2 nodes" in refusal(content.replace("2 3 4\n", ""))
    assert "not a planar" in refusal("EDGE_WEIGHT_TYPE : GEO\n" + content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n,,\n", "is empty"),
        ("x,y\n", "no rows of data"),
        ("x,y,name\n,,a\n", "no row with"),
    ],
)
def test_a_file_with_no_points_is_refused(content, message):
    assert message in refusal(content)
