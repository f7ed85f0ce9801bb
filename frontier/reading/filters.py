"""Keeping only some rows, as in `highway=primary,secondary` or `pop>=0`."""

import csv
import io
import operator
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from frontier.model.arrays import Bools, Floats
from frontier.model.errors import InputError
from frontier.model.wording import counted, named, quoted
from frontier.reading.columns import find_column
from frontier.reading.numbers import likely_mark, read_numbers
from frontier.reading.sheet import Column, Sheet

_SIGN = re.compile(r"!=|>=|<=|==?|>|<")
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_MOST_VALUES_SHOWN = 25


@dataclass(frozen=True)
class Filter:
    """A column, a sign and what follows it. `text` is all of that as it was typed."""

    text: str
    column: Column
    sign: str
    operand: str


def is_filter(text: str) -> bool:
    return _SIGN.search(text, 1) is not None


def filter_text(column: str, values: Sequence[str], *, keep: bool = True) -> str:
    """The filter that keeps, or else leaves out, the rows with these values."""
    line = io.StringIO()
    csv.writer(line).writerow(values)
    return f"{column}{'=' if keep else '!='}{line.getvalue().rstrip()}"


def parse_filter(sheet: Sheet, text: str) -> Filter:
    """Split at the first sign, unless a later one ends the name of a column, such as "Age>65"."""
    signs = list(_SIGN.finditer(text, 1))
    if not signs:
        raise InputError(f"The filter {quoted(text)} needs a column, one of =, !=, >= and <=, and a value.")
    names = {column.name for column in sheet.columns}
    sign = next((sign for sign in reversed(signs) if text[: sign.start()] in names), signs[0])
    column = find_column(sheet, text[: sign.start()].strip(), f"in the filter {quoted(text)}")
    return Filter(text, column, sign[0], text[sign.end() :].strip())


def filtered(sheet: Sheet, filters: Sequence[str]) -> Sheet:
    """The rows that pass every filter, with a notice for each."""
    for text in filters:
        rule = parse_filter(sheet, text)
        keep, remark = _in_range(sheet, rule) if rule.sign in _ORDERS else _with_values(sheet, rule)
        if not keep.any():
            raise InputError(
                f"{sheet.label}: the filter {quoted(text)} keeps no {sheet.row_word}; "
                f"{quoted(rule.column.name)} holds {_values_found(sheet, rule)}."
            )
        share = f"{int(keep.sum()):,} of {counted(len(keep), sheet.row_word)}"
        notice = f"{sheet.label}: the filter {quoted(text)} keeps {share}{remark}."
        sheet = replace(sheet.subset(keep), notices=(*sheet.notices, notice))
    return sheet


def value_counts(sheet: Sheet, column: Column) -> list[tuple[str, int]]:
    """A column's distinct values and how many rows have each, the commonest first."""
    counts = sheet.text(column).value_counts(sort=False).sort_values(ascending=False, kind="stable")
    return list(zip(counts.index.tolist(), counts.tolist(), strict=True))


def _with_values(sheet: Sheet, rule: Filter) -> tuple[Bools, str]:
    """Letter case does not count. A value that no cell spells that way is tried as a number."""
    owners, distinct = pd.factorize(sheet.text(rule.column))
    keys = np.array([_key(cell) for cell in distinct.tolist()], dtype=object)
    is_one_value = "," not in rule.operand or (keys == _key(rule.operand)).any()
    values = next(csv.reader([" ".join(rule.operand.splitlines())], skipinitialspace=True), None) or [""]
    if is_one_value and not rule.operand.startswith('"'):
        values = [rule.operand]
    found, absent = np.zeros(len(owners), dtype=bool), []
    for value in values:
        rows = (keys == _key(value))[owners]
        if not rows.any() and (number := _number(value)) is not None:
            rows = _numbers(sheet, rule.column) == number
        if not rows.any():
            absent.append(value)
        found |= rows
    return ~found if rule.sign == "!=" else found, f"; none has {named(absent)}" if absent else ""


def _in_range(sheet: Sheet, rule: Filter) -> tuple[Bools, str]:
    limit = _number(rule.operand)
    if limit is None:
        raise InputError(
            f"The filter {quoted(rule.text)} needs a plain number after {rule.sign}, such as 2.5."
        )
    numbers = _numbers(sheet, rule.column)
    unknown = int(np.isnan(numbers).sum())
    remark = f"; it leaves out {unknown:,} with no number there" if unknown else ""
    return _ORDERS[rule.sign](numbers, limit), remark


def _values_found(sheet: Sheet, rule: Filter) -> str:
    if rule.sign in _ORDERS and not np.isnan(numbers := _numbers(sheet, rule.column)).all():
        return f"numbers from {np.nanmin(numbers):.12g} to {np.nanmax(numbers):.12g}"
    return named((value for value, _ in value_counts(sheet, rule.column)), _MOST_VALUES_SHOWN) or "nothing"


def _numbers(sheet: Sheet, column: Column) -> Floats:
    return read_numbers(sheet, column, likely_mark(sheet, column)).values


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*", text) else None


def _key(cell: str) -> str:
    return unicodedata.normalize("NFKC", " ".join(cell.split())).casefold()
