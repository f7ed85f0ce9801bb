"""Checks on the numbers that a question carries."""

from numbers import Integral, Real

from frontier.model.errors import InputError
from frontier.model.limits import MAX_P


def whole_number(value: object, what: str, least: int, most: int) -> int:
    """`value` as an integer from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value}.")
    return int(value)


def amount(value: object, what: str) -> float:
    """`value` as a finite number, zero or more."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1e100:
        raise InputError(f"{what} must be a finite number, zero or more, not {value}.")
    return float(value) + 0.0  # minus zero becomes zero


def site_count(p: object) -> int:
    """p as an integer."""
    return whole_number(p, "The number of sites p", 1, MAX_P)
