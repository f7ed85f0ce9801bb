"""Numbers and lists as people read them. A number is rounded to the side on which a statement stays true."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

from frontier.model.options import CLOSING, LOADING, PROBLEM, READING

LONGEST_QUOTE = 60
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
FLAGS_ASIDE = re.compile(r" \(((::)?--[a-z][^()]*|name one as .*::LAYER)\)")
FLAG = re.compile(r"(?<![\w-])(?:::)?(--[a-z][a-z-]*)")
LABELS = {each.flag: each.label for each in (READING | PROBLEM | LOADING | CLOSING).values()}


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


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 site" or "1,200 sites"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[object], most: int = 5) -> str:
    """Such as "1, 2 and 3", or "1, 2 and 40 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def quoted(value: object) -> str:
    """A value from a file, on one line and cut to a readable length."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)[:500]).split())
    return f'"{text[:LONGEST_QUOTE]}..."' if len(text) > LONGEST_QUOTE else f'"{text}"'


def printable(text: str) -> str:
    """A text on one line, without the characters that would steer a terminal."""
    return CONTROL.sub(" ", text)


def named(names: Iterable[str], most: int = 5) -> str:
    """A list of names in quotation marks."""
    return listed([quoted(name) for name in names], most)


def without_options(text: str) -> str:
    """A message for readers with no command line: flags in parentheses go, and others become labels."""
    return FLAG.sub(_label, FLAGS_ASIDE.sub("", text))


def _label(flag: re.Match[str]) -> str:
    return f'"{LABELS[flag[1]]}"' if flag[1] in LABELS else flag[0]
