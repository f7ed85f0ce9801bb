"""Where each row lies, from its coordinate columns or from its shape."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from frontier.model.arrays import Bools, Floats, Ints
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.wording import counted, quoted
from frontier.reading import vocabulary
from frontier.reading.angles import read_angles
from frontier.reading.axes import axis_order
from frontier.reading.choices import Choices
from frontier.reading.crs import chosen_system, could_be_degrees, is_degrees
from frontier.reading.geometry import points_of
from frontier.reading.locating import located
from frontier.reading.numbers import decimal_mark, read_numbers, sheet_decimal_mark, unsure_notices
from frontier.reading.pairs import Pair
from frontier.reading.sheet import Column, Sheet, as_text, matching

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
    warnings: tuple[str, ...]

    def rows(self, sheet: Sheet, marked: Bools | None = None) -> Bools:
        """Mark the rows that have a marked point, or any point."""
        return (
            np.bincount(self.owners if marked is None else self.owners[marked], minlength=len(sheet.cells))
            > 0
        )


def places_from_shapes(sheet: Sheet, choices: Choices) -> Places:
    sheet = located(replace(sheet, notices=(), warnings=()), choices)
    shapes, notices = sheet.shapes, list(sheet.notices)
    assert shapes is not None
    xy, owners = points_of(shapes)
    dimensions = shapely.get_dimensions(shapes)
    for marked, noun, outcome in (
        (dimensions == 2, "polygon", "one interior point each"),
        (dimensions == 1, "line", "one point on each"),
        (np.bincount(owners) > 1, "multipoint", "separate points, which share the weight of their feature"),
    ):
        if marked.any():
            notices.append(f"{sheet.label}: {counted(int(marked.sum()), noun)} became {outcome}.")
    return Places(xy, owners, sheet.crs, tuple(notices), sheet.warnings)


def places_from_columns(sheet: Sheet, pair: Pair, choices: Choices, skipped: Bools) -> Places:
    """Read the coordinates of all rows but the `skipped` ones."""
    system, notices = chosen_system(choices.crs), []
    if pair.degrees and not is_degrees(system) and not (system and _hold_metres(sheet, pair)):
        if system:
            notices.append(
                f"{sheet.label}: {pair} are degrees, so {choices.crs} (--crs) was not applied to them."
            )
        system = DEGREES
    degrees = is_degrees(system)
    xy, remarks = _degrees(sheet, pair) if degrees else _planar(sheet, pair)
    placed = ~skipped & ~_without_coordinates(sheet, pair, xy)
    for values, column, letters in zip(xy.T, (pair.x, pair.y), _HINTS, strict=True):
        if degrees:
            _refuse_lost_marks(sheet, column, placed & ~(np.abs(values) <= 360))
        sheet.refuse(placed & np.isnan(values), column, _HINTS[letters] if degrees else "is not a number")
        sheet.refuse(placed & (np.abs(values) > MAX_MAGNITUDE), column, "is too large for a coordinate")
    if system is None and _look_like_degrees(xy[placed]):
        remarks.append(
            f"{sheet.label}: {pair} were read as positions on a plane; if they are longitude and latitude, "
            "say so (--lon, --lat)."
        )
    order = axis_order(sheet, xy[placed], system, pair, choices)
    xy = xy[placed][:, ::-1] if order.swap else xy[placed]
    return Places(xy, np.flatnonzero(placed), system, (*notices, *remarks, *order.notices), order.warnings)


def _hold_metres(sheet: Sheet, pair: Pair) -> bool:
    """Whether columns that are called longitude and latitude hold numbers that no degrees reach."""
    x, y = (np.abs(read_numbers(sheet, column, ".").values) for column in (pair.x, pair.y))
    return bool(np.mean(np.fmax(x, y) > 1000) > 0.5)


def _refuse_lost_marks(sheet: Sheet, column: Column, unusable: Bools) -> None:
    """A spreadsheet that takes the point in 51.8456 for a thousands separator saves 518.456 or 51.845.600."""
    if unusable.any():
        sheet.refuse(
            unusable & matching(sheet.text(column), r"-?\d{1,3}(?:(?:\.\d{3})+|(?:,\d{3})+)"),
            column,
            "has lost its decimal mark, as happens when a spreadsheet takes it for a thousands separator; "
            "export the file again from its source",
        )


def _planar(sheet: Sheet, pair: Pair) -> tuple[Floats, list[str]]:
    cells = sheet.sample(pair.x) + sheet.sample(pair.y)
    has_commas = any("," in cell for cell in cells)
    known = decimal_mark(cells) or ("." if sheet.separator == "," else sheet_decimal_mark(sheet))
    x, y = (read_numbers(sheet, column, known or ("," if has_commas else ".")) for column in (pair.x, pair.y))
    is_plain = known == "." and not has_commas
    notices = [] if is_plain else (unsure_notices(sheet, pair.x, x) or unsure_notices(sheet, pair.y, y))
    return np.column_stack([x.values, y.values]), notices


def _degrees(sheet: Sheet, pair: Pair) -> tuple[Floats, list[str]]:
    axes, notices = [], []
    for column, letters in ((pair.x, "EW"), (pair.y, "NS")):
        values = read_angles(sheet, column, letters)
        _refuse_split_angles(sheet, column, values)
        negative = _hemisphere_beside(sheet, column, letters)
        if _header_says_negative(column.name, letters) and not (values < 0).any():
            negative[:] = True
        if negative.any():
            values = np.where(negative, -np.abs(values), values)
            notices.append(
                f"{sheet.label}: {quoted(column.name)} was made negative in {sheet.rows(negative)}, "
                f"which the file marks as {letters[1]}."
            )
        axes.append(values)
    return np.column_stack(axes), notices


def _header_says_negative(header: str, letters: str) -> bool:
    """As in "Longitude (°W)", but not "Longitude (E/W)" or "Latitude (d m s)"."""
    positive, negative = {"EW": ("e|east", "w|west"), "NS": ("n|north|m|min", "s|south")}[letters]
    return vocabulary.mentions(header, negative) and not vocabulary.mentions(header, f"{positive}|negative")


def _hemisphere_beside(sheet: Sheet, column: Column, letters: str) -> Bools:
    """The rows that a column of E and W, or N and S, to the right of this one marks as negative."""
    for beside in sheet.columns[column.position + 1 :][:1]:
        cells = {cell.upper() for cell in sheet.sample(beside)}
        is_named = vocabulary.mentions(beside.name, r"ns|ew|n s|e w|hemi\w*|dir|direction|ref|lat|lon|long")
        if cells <= set(letters) and (is_named or not beside.parts):
            return matching(sheet.text(beside), letters[1])
    return np.zeros(len(sheet.cells), dtype=bool)


def _refuse_split_angles(sheet: Sheet, column: Column, values: Floats) -> None:
    for beside in sheet.columns[column.position + 1 :][:1]:
        rest = vocabulary.other_words(beside.name, "m|min|minute[ns]?")
        is_minutes = rest is not None and set(rest) <= set(vocabulary.words(column.name))
        if is_minutes and not (values[np.isfinite(values)] % 1).any():
            raise InputError(
                f"{sheet.label}: {quoted(column.name)} holds whole degrees and {quoted(beside.name)} their "
                "minutes; join them in one column, such as 47 22 12 N."
            )


def _without_coordinates(sheet: Sheet, pair: Pair, xy: Floats) -> Bools:
    """Rows with both coordinates missing, footnotes in a coordinate column, and repeated headers."""
    result = np.asarray(np.isnan(xy).any(axis=1))
    cells = sheet.cells[result]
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
