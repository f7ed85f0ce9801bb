"""Which column is the weight: by its header, and by its numbers, as a total is at least its parts."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frontier.model.arrays import Floats
from frontier.model.wording import quoted
from frontier.reading import vocabulary
from frontier.reading.choices import Choices
from frontier.reading.columns import find_column, holds_numbers, plain_numbers
from frontier.reading.numbers import mark_of_people, read_numbers, usual_mark
from frontier.reading.sheet import Column, Sheet
from frontier.reading.vocabulary import mentions, other_words

_KINDS = (vocabulary.WEIGHT, vocabulary.POPULATION, vocabulary.OTHER_COUNT)
_NO_WEIGHT = f"{vocabulary.CODE}|{vocabulary.NOT_A_COUNT}"
_AGES = re.compile(
    r"(?<!\d)(\d\d?)(?:_|-|a|to| to |bis| bis )(\d\d?)(?!\d)|(?<!\d)(0\d|[1-8][58])(\d[49])(?!\d)"
)
_LARGEST_PART = 0.8  # of the total; a larger share is rather the same count in another year
_ROWS_COMPARED = 300
_COLUMNS_COMPARED = 100


@dataclass(frozen=True)
class Guess:
    """The column to use, if any, those that came close, and a doubt about it."""

    column: Column | None = None
    others: tuple[Column, ...] = ()
    warnings: tuple[str, ...] = ()


class _Rank(NamedTuple):
    """Lower is likelier: a plain weight, then whole populations, the latest first."""

    is_part: bool
    says_more: bool
    kind: int
    is_qualified: bool
    age: int
    extra_words: int


def weight_column(sheet: Sheet, choices: Choices, taken: tuple[Column, ...]) -> Guess:
    if choices.weight is not None:
        return Guess(find_column(sheet, choices.weight, "--weight") if choices.weight else None)
    ranks = {
        column: rank for column in sheet.columns if column not in taken and (rank := _rank(sheet, column))
    }
    ranked = sorted(ranks, key=ranks.__getitem__)
    if ranked and not ranks[ranked[0]].is_qualified:
        return Guess(ranked[0], tuple(ranked[1:]))
    numeric = plain_numbers(sheet, taken)
    if len(numeric) == 1 and not any(column.parts for column in sheet.columns):
        return Guess(numeric[0])
    counts = [column for column in numeric if column not in ranks and not mentions(column.name, _NO_WEIGHT)]
    values = _some_values(sheet, [*ranked[:_COLUMNS_COMPARED], *counts[:_COLUMNS_COMPARED]])
    best = next((column for column in ranked if not _has_a_whole(column, ranks, values)), None)
    if best is None or ranks[best].is_part:
        best = _sum_of_others(values, best) or best
    if best is None or (best in ranks and _may_be_a_part(best, ranks[best])):
        best = _called_total(values, best) or best
    others = tuple(column for column in ranked or numeric if column != best)
    return Guess(best, others, _doubts(sheet, best))


def _rank(sheet: Sheet, column: Column) -> _Rank | None:
    own = column.parts[-1] if column.parts else ""
    for header in (own, column.name):
        for kind, pattern in enumerate(_KINDS):
            rest = other_words(header, pattern)
            if rest is None:
                continue
            if mentions(header, _NO_WEIGHT):
                return None
            has_digits = any(re.search(r"\d", cell) for cell in sheet.sample(column))
            is_plain = not rest and not mentions(header, vocabulary.PLACE)
            if not (holds_numbers(sheet, column) or (is_plain and has_digits)):
                return None
            extra = [word for word in rest if not word.isdigit() and not mentions(word, vocabulary.WHOLE)]
            return _Rank(
                is_part=mentions(header, vocabulary.PART) or _names_ages(header),
                says_more=bool(extra),
                kind=kind,
                is_qualified=bool(rest),
                age=-max(map(_year, rest), default=0),
                extra_words=len(extra),
            )
    return None


def _year(word: str) -> int:
    """The year that a word may stand for, as 2021 or 21, or else 0."""
    if re.fullmatch(r"(1[89]|20)\d\d", word):
        return int(word)
    return int(word) + (2000 if word < "40" else 1900) if re.fullmatch(r"\d\d", word) else 0


def _names_ages(header: str) -> bool:
    """As in 0_14, 15-64 or 0014. Two years that follow each other are a season."""
    spans = ([int(age) for age in found if age] for found in _AGES.findall(header))
    return any(last > first + 1 for first, last in spans)


def _some_values(sheet: Sheet, columns: list[Column]) -> dict[Column, Floats]:
    """The numbers of some rows from all along the sheet, in the order of its columns."""
    count = len(sheet.cells)
    some = sheet.subset(np.arange(count) % max(1, count // _ROWS_COMPARED) == 0)
    in_order = sorted(columns, key=lambda column: column.position)
    usual = usual_mark(some)
    marks = {column: mark_of_people(some, column) or usual for column in in_order}
    return {column: np.nan_to_num(read_numbers(some, column, mark).values) for column, mark in marks.items()}


def _has_a_whole(column: Column, ranks: dict[Column, _Rank], values: dict[Column, Floats]) -> bool:
    """Whether another count of the same kind is far larger, and nowhere smaller."""
    rank = ranks[column]
    return column in values and any(
        _is_part_of(values[column], values[other])
        for other, its in ranks.items()
        if other in values
        and its.kind == rank.kind
        and (rank.is_part or not its.is_part)
        and not mentions(other.name, vocabulary.LARGER_AREA)
        and _without_years(other.name) != _without_years(column.name)
    )


def _without_years(header: str) -> str:
    return re.sub(r"(1[89]|20)\d\d", "", header)


def _is_part_of(part: Floats, whole: Floats) -> bool:
    return bool((part <= whole).all() and part.sum() < _LARGEST_PART * whole.sum())


def _sum_of_others(values: dict[Column, Floats], part: Column | None) -> Column | None:
    """The largest column of whole numbers that is the sum of neighbouring others, such as men and women."""
    counts = {column: cells for column, cells in values.items() if cells.any() and not (cells % 1).any()}
    for column in sorted(counts, key=lambda column: -counts[column].sum()):
        whole = counts[column]
        if len(set(whole.tolist())) < 3 or (part and not _is_part_of(values[part], whole)):
            continue
        parts = [cells for cells in counts.values() if cells is not whole and (cells <= whole).all()]
        running = np.cumsum([np.zeros_like(whole), *parts], axis=0)
        if any(
            (running[start + 2 :] - running[start] == whole).all(axis=1).any() for start in range(len(parts))
        ):
            return column
    return None


def _may_be_a_part(column: Column, rank: _Rank) -> bool:
    return rank.is_part or rank.says_more or bool(re.search(r"\d", _without_years(column.name)))


def _called_total(values: dict[Column, Floats], guess: Column | None) -> Column | None:
    """A column such as "Total" or "TOT_2021" that exceeds the guess, or else the counts by sex or age."""
    parts = [guess] if guess else [column for column in values if _counts_some(column.name)]
    for column, whole in values.items():
        rest = other_words(column.name, vocabulary.WHOLE)
        is_bare = rest is not None and all(word.isdigit() or len(word) == 1 for word in rest)
        if is_bare and parts and all(part in values and _is_part_of(values[part], whole) for part in parts):
            return column
    return None


def _counts_some(header: str) -> bool:
    return (mentions(header, vocabulary.SEX_OR_AGE) or _names_ages(header)) and not mentions(
        header, "all|both"
    )


def _doubts(sheet: Sheet, column: Column | None) -> tuple[str, ...]:
    if column is None or not _counts_some(column.name):
        return ()
    return (
        f"{sheet.label}: the weight is {quoted(column.name)}, which seems to count only some of the people. "
        "Choose it or another column (--weight).",
    )
