"""Amounts as planners type them, such as 300m, 1,500 m, 4 acres, 15% or £26,500."""

import math
import re

from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.options import Quantity as Quantity
from frontier.model.wording import listed, quoted

METRES = {"km": 1000.0, "mi": 1609.344, "m": 1.0, "ft": 0.3048}
SQUARE_METRES = {"ha": 10_000.0, "ac": 4046.8564224, "km2": 1_000_000.0, "m2": 1.0}
TONNES = {"t": 1.0, "kg": 0.001, "lb": 0.00045359237}
SLOPES = ("%", "deg")
SETBACK = "D"  # stands for a distance that the frontier sweeps

SPELLINGS = {
    "km": r"kms|kilomet(re|er)s?",
    "mi": r"miles?",
    "m": r"met(re|er)s?",
    "ft": r"feet|foot",
    "ha": r"hectares?",
    "ac": r"acres?",
    "km2": r"km\^2|sq km|square kilomet(re|er)s?",
    "m2": r"m\^2|sq ?m|square met(re|er)s?",
    "t": r"tonnes?",
    "lb": r"lbs",
    "%": r"per ?cent",
    "deg": r"°|degrees?",
}
COUNTED_IN_THOUSANDS = ("m", "ft", "m2", "kg", "lb")  # nobody gives these to three decimals
MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}

TYPED = re.compile(
    r"\s*([-+]?[.,]?\d[\d.,'’ \u00a0\u202f]*(?:e[-+]?\d+)?)\s*([^\d.,\s].*?)?\s*", re.IGNORECASE
)
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<mark>[.,'’ \u00a0\u202f])\d{3}(?:(?P=mark)\d{3})*(?P<rest>[.,]\d+)?"
)


def is_setback(value: object) -> bool:
    """Whether a rule's distance is the setback D."""
    return isinstance(value, str) and value.strip().upper() == SETBACK


def distance_in(units: str | None, value: object, what: str) -> float:
    """A distance in `units`, which a bare number is in already. None stands for a bare plane's own unit."""
    number, unit = _parts(value, what, list(METRES), units)
    return number if unit in (None, units) else number * METRES[str(unit)] / _metres(units, value, what)


def area_in(units: str | None, value: object, what: str) -> float:
    """An area in `units` squared, which a bare number is in already."""
    number, unit = _parts(value, what, list(SQUARE_METRES), units and f"{units}2")
    return number if unit is None else number * SQUARE_METRES[unit] / _metres(units, value, what) ** 2


def tonnes_of(value: object, what: str) -> float:
    """A mass in tonnes, which a bare number is in already."""
    number, unit = _parts(value, what, list(TONNES), "t")
    return number * TONNES[unit or "t"]


def slope_of(value: object, what: str) -> float:
    """A slope as a rise over a run. It needs its unit, as 10% and 10 degrees are both usual limits."""
    number, unit = _parts(value, what, list(SLOPES), None)
    if unit is None:
        raise InputError(f"{what} needs its unit: write {number:g}% or {number:g}deg.")
    if unit == "deg" and number >= 90:
        raise InputError(f"{what} must be under 90 degrees, not {quoted(value)}.")
    return number / 100 if unit == "%" else math.tan(math.radians(number))


def money_of(typed: str, what: str) -> float:
    """An amount of either sign, such as 26,500, -£1.2 million or 40k. Its currency's sign is dropped."""
    match = TYPED.fullmatch(re.sub(r"[£$€¥]", "", typed))
    word = (match[2] or "").lower() if match else ""
    number = _number(match[1], what, in_thousands=not word) if match else None
    if number is None or (word and word not in MULTIPLES) or not math.isfinite(number):
        raise InputError(f"{what} must be a number, such as 26,500 or 1.2 million, not {quoted(typed)}.")
    return number * MULTIPLES.get(word, 1.0)


def is_bare(value: Quantity) -> bool:
    """Whether a quantity is a number with no unit."""
    match = TYPED.fullmatch(str(value))
    return bool(match and not match[2])


def _parts(value: object, what: str, known: list[str], usual: str | None) -> tuple[float, str | None]:
    if not isinstance(value, str):
        return amount(value, what), None
    match = TYPED.fullmatch(value)
    unit = _unit(match[2]) if match and match[2] else None
    number = _number(match[1], what, (unit or usual) in COUNTED_IN_THOUSANDS) if match else None
    if number is None or (unit is not None and unit not in known):
        raise InputError(
            f"{what} must be a number, alone or with one of {listed(known)}, not {quoted(value)}."
        )
    return amount(number, what), unit


def _unit(word: str) -> str:
    word = " ".join(word.lower().replace("²", "2").split())
    return next((unit for unit, spellings in SPELLINGS.items() if re.fullmatch(spellings, word)), word)


def _number(digits: str, what: str, in_thousands: bool) -> float | None:
    """A lone point is a decimal mark. So is a lone comma, unless three digits follow it."""
    digits = digits.strip()
    grouped = GROUPED.fullmatch(digits)
    is_lone = grouped is not None and not grouped["rest"] and digits.count(grouped["mark"]) == 1
    if grouped and is_lone and grouped["mark"] == "," and not in_thousands:
        readings = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise InputError(f"{what} is ambiguous: for {digits} write {readings}.")
    if grouped and not (is_lone and grouped["mark"] == "."):
        if (grouped["rest"] or "").startswith(grouped["mark"]):
            return None
        digits = digits.replace(grouped["mark"], "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return None


def _metres(units: str | None, value: object, what: str) -> float:
    if units is None:
        raise InputError(
            f"{what} is {quoted(value)}, but the communities' x and y have no known unit: name their system "
            "(--crs), or give a bare number."
        )
    return METRES[units]
