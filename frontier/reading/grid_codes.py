"""INSPIRE grid codes, such as CRS3035RES1000mN2993000E4250000 or 1kmN2993E4250."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from frontier.earth.plausibility import metres_outside
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.crs import own_system
from frontier.reading.numbers import read_numbers
from frontier.reading.pairs import Pair
from frontier.reading.positions import GRID_CODE
from frontier.reading.sheet import Column, Sheet, matching

_EUROPEAN_GRID = "EPSG:3035"


def with_cell_centres(sheet: Sheet, column: Column, pair: Pair | None, choices: Choices) -> Sheet:
    """The sheet with a point for each cell: its centre, unless coordinate columns give a better one."""
    if pair and pair.degrees:
        return sheet
    text = sheet.text(column)
    parts = text.str.extract(f"(?i)^{GRID_CODE.pattern}")
    corners, sizes = _cells(parts)
    coded = ~np.isnan(sizes)
    no_code = matching(text, vocabulary.NO_POSITION) | np.array(text.isin(column.parts))
    xy, what = corners + sizes[:, None] / 2, "the centres of the cells that it names"
    if pair:
        given = np.column_stack([read_numbers(sheet, axis, ".").values for axis in (pair.x, pair.y)])
        offsets = (given - corners) / sizes[:, None]
        if not ((offsets >= 0) & (offsets <= 1)).all():
            return sheet
        if offsets.any():
            xy, what = given, f"those in {pair}"
        sheet = replace(sheet, spent=(*sheet.spent, pair.x, pair.y))
    sheet.refuse(~coded & ~no_code, column, "is not a grid code like the others")
    shapes = np.full(len(xy), None, dtype=object)
    shapes[coded] = shapely.points(xy[coded])
    notice = f"{sheet.label}: {quoted(column.name)} holds grid codes, and the points are {what}."
    system = _system(sheet.label, parts, xy[coded], choices)
    return replace(sheet, shapes=shapes, crs=system, notices=(*sheet.notices, notice))


def _cells(parts: pd.DataFrame) -> tuple[Floats, Floats]:
    """Each cell's lower left corner and its size in metres. A short code drops the size's zeros."""
    numbers = parts[["size", "first", "second"]].astype(float).to_numpy()
    sizes = numbers[:, 0] * np.where(matching(parts["unit"].fillna(""), "km"), 1000, 1)
    zeros = sum(sizes % 10**power == 0 for power in range(1, 8))
    scale = np.where(parts["system"].isna(), 10.0**zeros, 1.0)
    north_first = matching(parts["axis"].fillna(""), "n")
    corners = np.where(north_first[:, None], numbers[:, :0:-1], numbers[:, 1:])
    return corners * scale[:, None], sizes


def _system(label: str, parts: pd.DataFrame, xy: Floats, choices: Choices) -> str | None:
    """A short code names no system, and some countries use its form for grids of their own."""
    codes = parts["system"].dropna().unique().tolist()
    if len(codes) > 1:
        raise InputError(f"{label}: its grid codes mix coordinate systems.")
    if codes:
        return own_system(f"EPSG:{codes[0]}", label)
    in_europe = metres_outside(xy, _EUROPEAN_GRID) == 0 and xy[:, 0].min() > 9e5 and xy[:, 1].max() < 5.5e6
    return _EUROPEAN_GRID if in_europe and not choices.crs else None
