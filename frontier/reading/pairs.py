"""Which two columns hold the coordinates."""

from dataclasses import dataclass

from frontier.model.errors import InputError
from frontier.model.wording import quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.columns import find_column, holds_numbers, plain_numbers
from frontier.reading.crs import chosen_system, is_degrees
from frontier.reading.sheet import Column, Sheet

_PATTERNS = {True: (vocabulary.LONGITUDE, vocabulary.LATITUDE), False: (vocabulary.X, vocabulary.Y)}
_OPTIONS = {True: ("--lon", "--lat"), False: ("--x", "--y")}
_MOST_CANDIDATES = 10
_Candidates = dict[Column, tuple[str, ...]]


@dataclass(frozen=True)
class Pair:
    """Longitude and latitude if `degrees`, else x and y."""

    x: Column
    y: Column
    degrees: bool

    def __str__(self) -> str:
        return f"{quoted(self.x.name)} and {quoted(self.y.name)}"

    @property
    def options(self) -> str:
        return ", ".join(_OPTIONS[self.degrees])


def chooses_coordinates(choices: Choices) -> bool:
    return bool(choices.x or choices.y or choices.lon or choices.lat)


def coordinate_pairs(sheet: Sheet, choices: Choices) -> list[Pair]:
    """The pairs that could be the coordinates, likeliest first. A choice leaves at most one."""
    if (choices.x or choices.y) and (choices.lon or choices.lat):
        raise InputError(
            "Choose either x and y (--x, --y) or longitude and latitude (--lon, --lat), not both."
        )
    if choices.lon or choices.lat:
        return _chosen(sheet, (choices.lon, choices.lat), degrees=True)
    if choices.x or choices.y:
        return _chosen(sheet, (choices.x, choices.y), degrees=False)
    if not any(column.parts for column in sheet.columns):
        return _by_position(sheet)
    system = chosen_system(choices.crs)
    wants_degrees = system is None or is_degrees(system)
    pairs: list[Pair] = []
    for degrees in (wants_degrees, not wants_degrees):
        across, up = (_candidates(sheet, pattern) for pattern in _PATTERNS[degrees])
        taken = [{pair.x, pair.y} for pair in pairs]
        pairs += [pair for pair in _match(across, up, degrees) if {pair.x, pair.y} not in taken]
    return sorted(pairs, key=lambda pair: not (holds_numbers(sheet, pair.x) or holds_numbers(sheet, pair.y)))


def _chosen(sheet: Sheet, names: tuple[str | None, str | None], *, degrees: bool) -> list[Pair]:
    across, up = (
        _Candidates({find_column(sheet, name, option): ()}) if name else _candidates(sheet, pattern)
        for name, option, pattern in zip(names, _OPTIONS[degrees], _PATTERNS[degrees], strict=True)
    )
    if all(names) and across == up:
        raise InputError(f"{sheet.label}: column {quoted(names[0])} was chosen for both coordinates.")
    return _match(across, up, degrees)[:1]


def _candidates(sheet: Sheet, pattern: str) -> _Candidates:
    """The columns that a pattern names, each with the other words of its header."""
    found = {}
    for column in sheet.columns:
        rests = (vocabulary.other_words(part, pattern) for part in reversed(column.parts))
        rest = next((rest for rest in rests if rest is not None), None)
        if rest is not None and (not rest or holds_numbers(sheet, column)):
            found[column] = rest
    return dict(sorted(found.items(), key=lambda item: len(item[1]))[:_MOST_CANDIDATES])


def _match(across: _Candidates, up: _Candidates, degrees: bool) -> list[Pair]:
    """Pair up columns whose headers differ only in the axis, plainest headers first."""

    def unlikeness(pair: Pair) -> tuple[int, ...]:
        rest_x, rest_y = across[pair.x], up[pair.y]
        other_case = pair.x.name.isupper() != pair.y.name.isupper()
        gap = abs(pair.x.position - pair.y.position)
        return rest_x != rest_y, len(rest_x) + len(rest_y), other_case, gap, pair.x.position

    pairs: list[Pair] = []
    for pair in sorted((Pair(x, y, degrees) for x in across for y in up if x != y), key=unlikeness):
        if not any({pair.x, pair.y} & {earlier.x, earlier.y} for earlier in pairs):
            pairs.append(pair)
    return pairs


def _by_position(sheet: Sheet) -> list[Pair]:
    """With no header, the numbers are x, y and perhaps a weight, unless the first looks like a code."""
    numeric = [column for column in sheet.columns if holds_numbers(sheet, column)]
    if len(numeric) > 2:
        numeric = plain_numbers(sheet)
    if len(numeric) not in (2, 3):
        return []
    whole = [all(cell.lstrip("+-").isdigit() for cell in sheet.sample(column)) for column in numeric]
    return [] if whole == [True, False, False] else [Pair(numeric[0], numeric[1], degrees=False)]
