"""Checks on the values that a question carries."""

from collections.abc import Hashable, Iterable
from numbers import Integral, Real
from typing import TypeVar

from frontier.model.errors import InputError
from frontier.model.limits import MAX_P

T = TypeVar("T")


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


def one_of(value: object, known: Iterable[str], what: str) -> str:
    """`value`, if it is one of the `known` words."""
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{what} must be one of {', '.join(known)}, not '{value}'.")
    return value


def flag(value: object, argument: str) -> bool:
    """`value` as True or False."""
    if not isinstance(value, Hashable) or value not in (True, False):
        raise InputError(f"`{argument}` must be True or False, not {value!r}.")
    return bool(value)


def instance(value: object, kind: type[T], argument: str) -> T:
    """`value`, if it is of that class."""
    if not isinstance(value, kind):
        raise InputError(f"`{argument}` must be a {kind.__name__}, not a {type(value).__name__}.")
    return value
