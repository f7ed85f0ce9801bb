"""Sites as a planner types or pastes them: one to a line, with or without a name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.wording import quoted

# A comma is a decimal mark when something else separates the fields.
SEPARATORS = (r"\s*[;\t]\s*", r",\s+", r",?\s+", r",")
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
LONGEST_NAME = 60


class TypedSite(NamedTuple):
    """A site in the coordinates that the communities came in. Its name may be empty."""

    name: str
    x: float
    y: float


def parse_sites(typed: str) -> list[TypedSite]:
    """Lines of two numbers, with any name before or after them."""
    lines = enumerate(map(str.strip, typed.splitlines()), 1)
    return [_site(number, line) for number, line in lines if line]


def has_headings(typed: str) -> bool:
    """Whether the text is a table under a line of headings, which say which column is which."""
    lines = typed.strip().splitlines()
    return len(lines) > 1 and not any(map(str.isdigit, lines[0]))


def with_lines_added(typed: str, before: str, now: str) -> str:
    """A text that was typed over `before`, with the lines that have been added to that meanwhile."""
    if now == before:
        return typed
    known = {*before.splitlines(), *typed.splitlines()}
    return "\n".join([*typed.splitlines(), *(line for line in now.splitlines() if line not in known)])


def swapped(sites: Sequence[TypedSite]) -> list[TypedSite]:
    """The sites with their two numbers the other way round."""
    return [TypedSite(site.name, site.y, site.x) for site in sites]


def looks_swapped(sites: Sequence[TypedSite], communities: Floats) -> bool:
    """Whether some site lies far from these communities, and among them with its numbers swapped."""
    low, high = communities.min(axis=0), communities.max(axis=0)
    margin = (high - low).max()

    def is_near(x: float, y: float) -> bool:
        return bool(((low - margin <= (x, y)) & (high + margin >= (x, y))).all())

    return any(is_near(site.y, site.x) and not is_near(site.x, site.y) for site in sites)


def sites_text(sites: Sequence[TypedSite]) -> str:
    """Lines that `parse_sites` reads back with every digit."""
    return "\n".join(f"{_prefix(site.name)}{site.x!r}, {site.y!r}" for site in sites)


def _site(number: int, line: str) -> TypedSite:
    for separator in SEPARATORS:
        fields = re.split(separator, line)
        numeric = [bool(NUMBER.fullmatch(field)) for field in fields]
        if len(fields) < 2 or (len(fields) > 2 and all(numeric) and not _is_numbered(fields)):
            continue
        for pair, rest in ((slice(-2, None), slice(-2)), (slice(2), slice(2, None))):
            if all(numeric[pair]):
                x, y = (float(field.replace(",", ".")) for field in fields[pair])
                name = (" " if separator == SEPARATORS[2] else ", ").join(fields[rest])
                return TypedSite(name.strip()[:LONGEST_NAME], x, y)
    raise InputError(f"Line {number} must be two numbers, with or without a name, not {quoted(line)}.")


def _is_numbered(numbers: list[str]) -> bool:
    """Whether three numbers are plainly a site's number and its place. Else any two could be meant."""
    first, *place = (number.lstrip("+-") for number in numbers)
    are_finer = all(not each.isdigit() or len(each) > len(first) + 1 for each in place)
    return len(place) == 2 and numbers[0].isdigit() and are_finer


def _prefix(name: str) -> str:
    name = " ".join(name.replace(";", ",").split())
    if not name:
        return ""
    return f"No. {name}, " if all(map(NUMBER.fullmatch, name.split(", "))) else f"{name}, "
