"""Degrees as people write them: decimal, with N, S, E or W, or with minutes and seconds."""

import math
import re
from dataclasses import replace

import numpy as np

from frontier.model.arrays import Floats
from frontier.reading.numbers import MINUS_SIGNS, read_numbers
from frontier.reading.sheet import Column, Sheet, matching

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW+-]?)\s*(?P<degrees>{_PART})
    (?: (?:\s*[°º˚d:]\s*|\s+) (?P<minutes>{_PART})
        (?: (?:\s*(?P<letter>m)\s*|\s*['′’´:]\s*|\s+) (?P<seconds>{_PART})
            \s*(?(letter)s?|(?:["″”]|['′’´]{{2}})?)
          | \s*['′’´m]? )
      | \s*[°º˚]? )
    \s*(?P<after>[NSEW]?)""",
    re.VERBOSE | re.IGNORECASE,
)


def read_angles(sheet: Sheet, column: Column, letters: str) -> Floats:
    """Read a column of degrees, NaN where a cell is none. `letters` is "EW" or "NS"."""
    values = sheet.stored(column)
    if not np.isnan(values).any():
        return values
    text = sheet.text(column)
    plain = np.isnan(values) & matching(text, r"[+-]?[0-9]+([.,][0-9]+)?")
    values[plain] = np.array(text[plain].str.replace(",", ".").tolist(), dtype=float)
    rest = np.isnan(values) & np.array(text != "")
    cells = text[rest].str.replace(MINUS_SIGNS, "-", regex=True).tolist()
    values[rest] = [_angle(cell, letters) for cell in cells]
    rest &= np.isnan(values) & ~np.array(text.str.contains(" "))
    if rest.any():
        values[rest] = read_numbers(replace(sheet, decimal=None), column, ".").values[rest]
    return values


def _angle(cell: str, letters: str) -> float:
    found = _ANGLE.fullmatch(cell) if len(cell) < 60 else None
    if found is None:
        return math.nan
    sign = (found["before"].lstrip("+") + found["after"]).upper()
    parts = [float(part.replace(",", ".")) for part in found.group("degrees", "minutes", "seconds") if part]
    if sign not in ("", "-", *letters) or any(p >= 60 for p in parts[1:2]) or any(p > 60 for p in parts[2:]):
        return math.nan
    if not all(part.is_integer() for part in parts[:-1]):
        return math.nan
    size = sum(part / 60.0**place for place, part in enumerate(parts))
    return -size if sign in ("-", letters[1]) else size
