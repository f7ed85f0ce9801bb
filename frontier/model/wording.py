"""Numbers as people read them, rounded to the side on which a statement stays true."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal


def down(value: float, digits: int = 4) -> str:
    """Rounded down to so many significant digits, for setbacks and lower bounds."""
    return _rounded(value, digits, ROUND_FLOOR)


def up(value: float, digits: int = 4) -> str:
    """Rounded up, for gaps, limits and the least cost."""
    return _rounded(value, digits, ROUND_CEILING)


def about(value: float, digits: int = 5) -> str:
    """Rounded to the nearest."""
    return _rounded(value, digits, ROUND_HALF_EVEN)


def _rounded(value: float, digits: int, mode: str) -> str:
    """Digits before the decimal point are all kept."""
    if not math.isfinite(value):
        return "unlimited"
    if abs(value) >= 1e20:
        return f"{value:.17g}"
    exact = Decimal(repr(float(value)))
    step = Decimal(1).scaleb(min(exact.adjusted() - digits + 1, 0))
    return f"{exact.quantize(step, mode).normalize():,f}"


def typed(number: str) -> str:
    """A rounded number as it would be typed, without thousands separators."""
    return number.replace(",", "")


def with_unit(number: str, units: str | None) -> str:
    """A distance with its unit, where it has one."""
    return f"{number} {units}" if units else number


def count(number: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 site" or "3 sites"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
