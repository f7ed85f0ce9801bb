"""Distances and areas as planners write them, such as 300m or 20 ha."""

import re

from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.wording import listed, quoted

METRES = {"km": 1000.0, "mi": 1609.344, "m": 1.0, "ft": 0.3048}
SQUARE_METRES = {"ha": 10_000.0, "ac": 4046.8564224, "km2": 1_000_000.0, "m2": 1.0}
SETBACK = "D"  # stands for a distance that the frontier sweeps

Quantity = float | str

QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z]+[2²]?)?\s*", re.IGNORECASE)


def is_setback(value: object) -> bool:
    """Whether a rule's distance is the setback D."""
    return isinstance(value, str) and value.strip().upper() == SETBACK


def distance_in(units: str | None, value: object, what: str) -> float:
    """A distance in `units`, which a bare number is in already. None stands for a bare plane's own unit."""
    number, unit = _parts(value, what, METRES)
    return number if unit in (None, units) else number * METRES[str(unit)] / _metres(units, value, what)


def area_in(units: str | None, value: object, what: str) -> float:
    """An area in `units` squared, which a bare number is in already."""
    number, unit = _parts(value, what, SQUARE_METRES)
    return number if unit is None else number * SQUARE_METRES[unit] / _metres(units, value, what) ** 2


def has_unit(value: Quantity) -> bool:
    """Whether a quantity names its own unit."""
    match = QUANTITY.fullmatch(value) if isinstance(value, str) else None
    return bool(match and match[2])


def _parts(value: object, what: str, known: dict[str, float]) -> tuple[float, str | None]:
    if not isinstance(value, str):
        return amount(value, what), None
    match = QUANTITY.fullmatch(value)
    unit = match[2].lower().replace("²", "2") if match and match[2] else None
    if match is None or (unit is not None and unit not in known):
        raise InputError(
            f"{what} must be a number, alone or with one of {listed(list(known))}, not {quoted(value)}."
        )
    return amount(float(match[1]), what), unit


def _metres(units: str | None, value: object, what: str) -> float:
    if units is None:
        raise InputError(
            f"{what} is {quoted(value)}, but the communities' x and y have no known unit: name their system "
            "(--crs), or give a bare number."
        )
    return METRES[units]
