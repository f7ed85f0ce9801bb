import pytest

from frontier import InputError
from frontier.study.typed_sites import TypedSite, has_headings, parse_sites, sites_text


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("-93.5, 42.25", ""),
        ("-93.5,42.25", ""),
        ("-93,5;42,25", ""),
        ("-93,5\t42,25", ""),
        ("-93,5 42,25", ""),
        ("-93,5, 42,25", ""),
        ("Quarry 2, -93.5, 42.25", "Quarry 2"),
        ("Quarry 2,-93.5,42.25", "Quarry 2"),
        ("Quarry 2 -93.5 42.25", "Quarry 2"),
        ("Ames, north\t-93,5\t42,25", "Ames, north"),
        ("1, -93.5, 42.25", "1"),
        ("12\t-93,5\t42,25", "12"),
        ("-93.5, 42.25, Old pit", "Old pit"),
    ],
)
def test_lines_are_read_as_they_were_meant(line, name):
    assert parse_sites(f"\n {line} \n\n") == [(name, -93.5, 42.25)]


@pytest.mark.parametrize("line", ["5", "Quarry, 5", "1, 2, 3", "1,2,3", "1 2 3", "nan, 1", "1, x, 2"])
def test_a_line_that_could_be_misread_is_refused(line):
    with pytest.raises(InputError, match="Line 2 must be two numbers"):
        parse_sites(f"1, 2\n{line}")


def test_sites_come_back_from_their_text_with_every_digit():
    names = {"": "", "Plot 3, 4": "Plot 3, 4", "a;b\tc": "a,b c", "12": "No. 12"}
    text = sites_text([TypedSite(name, 0.1 + 0.2, -1e-7) for name in names])
    assert parse_sites(text) == [(name, 0.1 + 0.2, -1e-7) for name in names.values()]


def test_headings_are_told_from_sites():
    assert has_headings("name\tlat\tlon\nA\t42\t-93")
    assert not has_headings("A, 42, -93\nB, 41, -92")
