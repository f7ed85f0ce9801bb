"""Patterns for the start of a cell that holds a whole position."""

import re

WKT = re.compile(
    r"(SRID=\d+;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION|CIRCULARSTRING|SURFACE|CURVE"
    r"|COMPOUNDCURVE|CURVEPOLYGON)\s*(Z|M|ZM)?\s*(\(\s*[-+(\d.]|\(\s*[A-Z]{5}|EMPTY)",
    re.IGNORECASE,
)
WKB = re.compile(r"010[1-7]0000[028A]0[0-9A-F]{32}", re.IGNORECASE)
GEOJSON = re.compile(r"""\{\s*"(coordinates"\s*:|type"\s*:\s*"(Multi)?(Point|LineString|Polygon)")""")
GRID_CODE = re.compile(
    r"(?:CRS(?P<system>\d{4,5})RES)?(?P<size>[1-9]\d{0,6})(?P<unit>k?m)"
    r"(?P<axis>[NE])(?P<first>\d{1,8})(?!(?P=axis))[NE](?P<second>\d{1,8})$",
    re.IGNORECASE,
)

_DECIMAL = r"[-+−]?\d{1,8}(?:\.\d+|,\d+(?=\s*[;/|]|\s|$|[)\]]))"
_ANGLE = r"""\d{1,3}(?:[.,]\d+)?(?:\s?[°º](?:\s?[\d.,]{1,12}\s?['′’"″”]{1,2}){0,2})?"""
_WHOLE = r"-?\d{5,8}|-?\d{1,3}(?=,\s*-?\d+\.\d)|(?<=\d\d, )-?\d{1,3}"
_COORDINATE = rf"{_ANGLE}\s?[NSEW]|[NSEW]\s?{_ANGLE}|{_DECIMAL}°?|{_WHOLE}"
BOTH_COORDINATES = re.compile(
    rf"(?!-?\d+,\d+$)(?:[^()]{{0,200}}\(|\[|geo:)?\s*(?P<first>{_COORDINATE})(?:\s*[,;/|]\s*|\s+)"
    rf"(?P<second>{_COORDINATE})(?:,\s*-?[\d.]+)?\s*[)\]]?$"
)


def is_position(cell: str) -> bool:
    """Whether one cell says where its row lies."""
    return len(cell) > 8 and any(
        form.match(cell) for form in (WKT, BOTH_COORDINATES, GRID_CODE, WKB, GEOJSON)
    )
