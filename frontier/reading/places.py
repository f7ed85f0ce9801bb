"""Where each row lies, from its coordinate columns or from its shape."""

from dataclasses import dataclass

import numpy as np
import shapely

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import counted, quoted
from frontier.reading import vocabulary
from frontier.reading.angles import read_angles
from frontier.reading.crs import chosen_system, could_be_degrees, is_degrees, layer_system
from frontier.reading.numbers import decimal_mark, read_numbers, table_decimal_mark, unsure_notices
from frontier.reading.pairs import Pair
from frontier.reading.shapes import check_finite, points_of
from frontier.reading.sheet import Column, Shapes, Table, as_text, matching

_HINTS = {
    "EW": "is not a longitude, such as -8.51 or 8°30'36\"W",
    "NS": "is not a latitude, such as 47.37 or 47°22'12\"N",
}


@dataclass(frozen=True, eq=False)
class Places:
    """Points, and for each the position of its row. A row may have no point, or several."""

    xy: Floats
    owners: Ints
    crs: str | None
    notices: tuple[str, ...]

    def rows(self, table: Table, marked: Bools | None = None) -> Bools:
        """Mark the rows that have a marked point, or any point."""
        return (
            np.bincount(self.owners if marked is None else self.owners[marked], minlength=len(table.cells))
            > 0
        )


def places_from_shapes(table: Table, shapes: Shapes, crs: str | None) -> Places:
    check_finite(table)
    system, notices = layer_system(table, crs)
    xy, owners = points_of(shapes)
    dimensions = shapely.get_dimensions(shapes)
    for marked, noun, outcome in (
        (dimensions == 2, "polygon", "one interior point each"),
        (dimensions == 1, "line", "one point on each"),
        (np.bincount(owners) > 1, "multipoint", "separate points, which share the weight of their feature"),
    ):
        if marked.any():
            notices.append(f"{table.label}: {counted(int(marked.sum()), noun)} became {outcome}.")
    return Places(xy, owners, system, tuple(notices))


def places_from_columns(table: Table, pair: Pair, crs: str | None, skipped: Bools) -> Places:
    """Read the coordinates of all rows but the `skipped` ones."""
    system, notices = chosen_system(crs), []
    if pair.degrees and not is_degrees(system):
        if system:
            notices.append(f"{table.label}: {pair} are degrees, so {crs} (--crs) was not applied to them.")
        system = DEGREES
    degrees = is_degrees(system)
    xy, remarks = _degrees(table, pair) if degrees else _planar(table, pair)
    placed = ~skipped & ~_without_coordinates(table, pair, xy)
    for values, column, letters in zip(xy.T, (pair.x, pair.y), _HINTS, strict=True):
        table.refuse(placed & np.isnan(values), column, _HINTS[letters] if degrees else "is not a number")
        table.refuse(placed & (np.abs(values) > MAX_MAGNITUDE), column, "is too large for a coordinate")
    if system is None and _look_like_degrees(xy[placed]):
        remarks.append(
            f"{table.label}: {pair} were read as positions on a plane; if they are longitude and latitude, "
            "say so (--lon, --lat)."
        )
    return Places(xy[placed], np.flatnonzero(placed), system, (*notices, *remarks))


def _planar(table: Table, pair: Pair) -> tuple[Floats, list[str]]:
    cells = table.sample(pair.x) + table.sample(pair.y)
    has_commas = any("," in cell for cell in cells)
    known = decimal_mark(cells) or ("." if table.separator == "," else table_decimal_mark(table))
    x, y = (read_numbers(table, column, known or ("," if has_commas else ".")) for column in (pair.x, pair.y))
    is_plain = known == "." and not has_commas
    notices = [] if is_plain else (unsure_notices(table, pair.x, x) or unsure_notices(table, pair.y, y))
    return np.column_stack([x.values, y.values]), notices


def _degrees(table: Table, pair: Pair) -> tuple[Floats, list[str]]:
    axes, notices = [], []
    for column, letters in ((pair.x, "EW"), (pair.y, "NS")):
        values = read_angles(table, column, letters)
        _refuse_split_angles(table, column, values)
        negative = _hemisphere_beside(table, column, letters)
        if _header_says_negative(column.name, letters) and not (values < 0).any():
            negative[:] = True
        if negative.any():
            values = np.where(negative, -np.abs(values), values)
            notices.append(
                f"{table.label}: {quoted(column.name)} was made negative in {table.rows(negative)}, "
                f"which the file marks as {letters[1]}."
            )
        axes.append(values)
    return np.column_stack(axes), notices


def _header_says_negative(header: str, letters: str) -> bool:
    """As in "Longitude (°W)", but not "Longitude (E/W)" or "Latitude (d m s)"."""
    positive, negative = {"EW": ("e|east", "w|west"), "NS": ("n|north|m|min", "s|south")}[letters]
    return vocabulary.mentions(header, negative) and not vocabulary.mentions(header, f"{positive}|negative")


def _hemisphere_beside(table: Table, column: Column, letters: str) -> Bools:
    """The rows that a column of E and W, or N and S, to the right of this one marks as negative."""
    for beside in table.columns[column.position + 1 :][:1]:
        cells = {cell.upper() for cell in table.sample(beside)}
        is_named = vocabulary.mentions(beside.name, r"ns|ew|n s|e w|hemi\w*|dir|direction|ref|lat|lon|long")
        if cells <= set(letters) and (is_named or not beside.parts):
            return matching(table.text(beside), letters[1])
    return np.zeros(len(table.cells), dtype=bool)


def _refuse_split_angles(table: Table, column: Column, values: Floats) -> None:
    for beside in table.columns[column.position + 1 :][:1]:
        rest = vocabulary.other_words(beside.name, "m|min|minute[ns]?")
        is_minutes = rest is not None and set(rest) <= set(vocabulary.words(column.name))
        if is_minutes and not (values[np.isfinite(values)] % 1).any():
            raise InputError(
                f"{table.label}: {quoted(column.name)} holds whole degrees and {quoted(beside.name)} their "
                "minutes; join them in one column, such as 47 22 12 N."
            )


def _without_coordinates(table: Table, pair: Pair, xy: Floats) -> Bools:
    """Rows with both coordinates missing, footnotes in a coordinate column, and repeated headers."""
    result = np.asarray(np.isnan(xy).any(axis=1))
    cells = table.cells[result]
    if cells.empty:
        return result
    x, y, first = (as_text(cells[position]) for position in (pair.x.position, pair.y.position, 0))
    no_numbers = np.isnan(xy[result]).all(axis=1)
    missing = matching(x, vocabulary.MISSING) & matching(y, vocabulary.MISSING)
    alone = sum(np.array(as_text(cells[position]) != "", dtype=int) for position in cells) == 1
    is_prose = np.array(first.str.contains(r"[^0-9]{5}")) & alone
    is_remark = matching(first, vocabulary.REMARK) & (no_numbers | (0 in (pair.x.position, pair.y.position)))
    is_header = np.array(x.isin(pair.x.parts) & y.isin(pair.y.parts))
    result[result] = missing | (no_numbers & is_prose) | is_remark | is_header
    return result


def _look_like_degrees(xy: Floats) -> bool:
    return bool((could_be_degrees(xy).all() or could_be_degrees(xy[:, ::-1]).all()) and (xy % 1).any())
