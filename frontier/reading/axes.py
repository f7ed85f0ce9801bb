"""Which coordinate points east. Surveyors in many countries call the northing X."""

import re
from dataclasses import dataclass

from frontier.earth.plausibility import lists_north_first, metres_outside
from frontier.earth.systems import coordinate_system
from frontier.model.arrays import Floats
from frontier.model.wording import quoted
from frontier.reading.choices import Choices
from frontier.reading.pairs import Pair, chooses_coordinates
from frontier.reading.sheet import Sheet
from frontier.reading.vocabulary import mentions

_PLAINLY_OUTSIDE = 100_000.0  # metres beyond a system's area of use
_AS_GOOD_AS_INSIDE = 10_000.0
_EAST_BY_NAME = r"(?i)east|\bost|rechts|este|lon|^e\b|^e_|point_x|centroid"


@dataclass(frozen=True)
class Order:
    """Whether the coordinates must change places, and what to tell the user."""

    swap: bool = False
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def axis_order(sheet: Sheet, xy: Floats, system: str | None, pair: Pair | None, choices: Choices) -> Order:
    """Swap where only that order lies in the system's area of use, unless the user chose the columns."""
    if system is None or not len(xy) or (pair and pair.degrees and coordinate_system(system).is_geographic):
        return Order()
    given, swapped = metres_outside(xy, system), metres_outside(xy[:, ::-1], system)
    if given is None or swapped is None or swapped > _AS_GOOD_AS_INSIDE or chooses_coordinates(choices):
        return Order()
    name = coordinate_system(system).name
    if given > _PLAINLY_OUTSIDE:
        what = str(pair) if pair else "its coordinates"
        notice = f"{sheet.label}: {what} were swapped, since only then do they lie where {name} is used."
        return Order(swap=True, notices=(notice,))
    if pair is None or not lists_north_first(system) or _is_known_to_be_east(sheet, pair):
        return Order()
    x, y = quoted(pair.x.name), quoted(pair.y.name)
    warning = (
        f"{sheet.label}: {x} was read as the easting, but {name} lists the northing first, and the points "
        f"fit it either way. To swap them, choose {y} as x and {x} as y (--x, --y), as in "
        f"{sheet.label}::--x={pair.y.name}::--y={pair.x.name}; to confirm them, choose them as they are."
    )
    return Order(warnings=(warning,))


def _is_known_to_be_east(sheet: Sheet, pair: Pair) -> bool:
    """By its header, or because Frontier wrote the file."""
    is_a_plan = {"kind", "nearest_protected"} <= {column.name for column in sheet.columns}
    return is_a_plan or bool(re.search(_EAST_BY_NAME, pair.x.name)) or mentions(pair.x.name, "llc|mp")
