"""Spreadsheets."""

from frontier.reading import Source, preview
from tests.reading.samples import HEADER, TOWNS, read, refusal, rows_of, said, workbook, zipped

REGISTER = [
    ["Gemeinden nach Bevölkerung"],
    [],
    ["Schlüssel", "Gemeindename", "Bevölkerung2)", None, None, "Koordinaten", None, "Gebiet", None],
    [None, None, "männlich", "insgesamt", "je km2", "Längengrad", "Breitengrad"],
    [None, None, "am 31.12.2019", None, None, "Stand 2019", None, "Nummer", "Art"],
    ["01", "Schleswig-Holstein"],
    ["01001", "Flensburg", 44904, 90164, 1701, "9,43751", "54,78252", "F02", "Küste"],
]


def test_the_sheet_with_coordinates_is_found():
    book = workbook(Notes=[["About"], [2020, 2021]], Empty=[], Towns=[HEADER, *TOWNS], Few=[HEADER, TOWNS[0]])
    assert rows_of(read(book)) == TOWNS
    assert said(read(book), 'read "Towns"', '"Few"', "(--sheet)")
    assert rows_of(read(book, sheet="few ")) == TOWNS[:1]
    assert 'no sheet or layer "Other"' in refusal(book, sheet="Other")
    assert "no rows" in refusal(book, sheet="Empty")
    assert (preview(book).sheets, preview(book).guess.sheet) == (("Notes", "Empty", "Towns", "Few"), "Towns")


def test_a_header_of_three_rows():
    book = workbook(Register=REGISTER)
    points = read(book)
    assert rows_of(points) == [["Flensburg", 9.43751, 54.78252, 90164]]
    assert points.weight_name == "Bevölkerung insgesamt"
    assert read(book, weight="Männlich").weights.tolist() == [44904]
    assert "fits several columns" in refusal(book, weight="Bevölkerung")


def test_rows_are_numbered_as_in_the_spreadsheet():
    book = workbook(Towns=[[], [], [None, "x", "y"], [None, 1, 2], [], [None, 3, "?!"]])
    assert 'row 6, column "y"' in refusal(book)


def test_a_stored_number_is_never_read_as_thousands():
    points = read(workbook(Towns=[["name", "x", "y"], [7, 1.234, "2,5"], ["007", "3,5", 4.567]]))
    assert rows_of(points) == [["7", 1.234, 2.5, 1], ["007", 3.5, 4.567, 1]]


def test_the_content_decides_the_format():
    assert rows_of(read(Source("towns.csv", workbook(Towns=[HEADER, *TOWNS]).data))) == TOWNS


def test_opendocument():
    def row(*cells):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, cells))}</table:table-row>"

    table = f'<table:table table:name="Towns">{row("x", "y")}{row(1, 2)}</table:table>'
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:spreadsheet>{table}</office:spreadsheet>",
    }
    assert read(zipped(files, "towns.ods")).xy.tolist() == [[1, 2]]
