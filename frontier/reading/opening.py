"""From a file and a user's choices to the one sheet, and the rows of it, that a role needs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import shapely

from frontier.model.errors import InputError
from frontier.model.wording import named, quoted
from frontier.reading.choices import Choices, Role
from frontier.reading.filters import filtered, parse_filter
from frontier.reading.formats import sheets_of
from frontier.reading.guards import refusing_damage
from frontier.reading.layer_text import LAYER_MARK, layer_label
from frontier.reading.packed import unpacked
from frontier.reading.pairs import chooses_coordinates, coordinate_pairs
from frontier.reading.sheet import LazySheet, Sheet
from frontier.reading.source import Source, stem
from frontier.reading.vocabulary import mentions

POINT_ROLES: tuple[Role, ...] = ("communities", "protect", "existing", "onward", "sites")
_DIMENSIONS: dict[Role | None, int] = {
    **dict.fromkeys(POINT_ROLES, 0),
    "roads": 1,
    "boundary": 2,
    "exclude": 2,
}
_LIKELY_NAMES: dict[Role | None, str] = {
    "communities": "^communities$",
    "protect": "^homes$|^communities$",
    "existing": "^sites$",
    "sites": "^sites$",
    "candidates": "candidates?|^sites$",
    "boundary": "^outline$|^boundary$",
    "roads": "roads?|streets?|highways?",
}
_OPTION = "--(?:x|y|lon|lat|name|crs|encoding)"
_OPTIONS = re.compile(rf"\({_OPTION}(?:(?:, or |, | and ){_OPTION})*\)")


@dataclass(frozen=True)
class Opened:
    """A sheet, its name, the names of all the file's sheets, and a label such as `land.gpkg::lakes`.

    `title` is what to call the layer: its plain name if it has one, and else the label.
    """

    sheet: Sheet
    name: str
    names: tuple[str, ...]
    label: str
    title: str


def open_layer(source: Source, choices: Choices, role: Role | None) -> Opened:
    """The rows that pass the filters, in the chosen sheet or else the first that suits the role."""
    opened = open_sheet(source, choices, role)
    if not len(opened.sheet.cells):
        return opened
    layer = opened.name if len(opened.names) > 1 else None
    label = layer_label(source.name, layer, choices.filters)
    kept = f" ({', '.join(choices.filters)})" if choices.filters else ""
    title = f"{opened.sheet.title}{kept}" if opened.sheet.title else label
    sheet = filtered(opened.sheet, choices.filters)
    if sheet.theme and choices.label:  # the label says what the filters keep
        sheet = replace(sheet, notices=opened.sheet.notices)
    if role in ("sites", "candidates"):
        sheet = _sites_of_a_plan(sheet)
    return replace(opened, sheet=sheet, label=label, title=title)


def open_sheet(source: Source, choices: Choices, role: Role | None) -> Opened:
    """The same before any filter."""
    with refusing_damage(source.name):
        sheets = sheets_of(source, choices.encoding)
        names = tuple(lazy.name for lazy in sheets if lazy.name)
        if choices.sheet and names:
            lazy = _find(source.name, sheets, choices.sheet)
            name, sheet = lazy.name, _load(lazy, choices, role)
        else:
            name, sheet = _best(sheets, choices, role)
            sheet = _with_choice_told(source, sheet, name, names, choices, role)
    label = layer_label(source.name, name if len(names) > 1 else None, ())
    return Opened(sheet, name, names, label, sheet.title or label)


def for_one_layer(text: str) -> str:
    """A message with its options spelt as they follow a layer's file, for all but the communities."""
    return _OPTIONS.sub(lambda found: found[0].replace("--", f"{LAYER_MARK}--"), text)


@contextmanager
def speaking_of(role: Role | None) -> Iterator[None]:
    """Spell the options in a refusal as this role takes them."""
    try:
        yield
    except InputError as error:
        if role != "communities":
            error.args = (for_one_layer(str(error)),)
        raise


def _sites_of_a_plan(sheet: Sheet) -> Sheet:
    """A plan that Frontier exported lists its communities, gates and routes too."""
    kinds = next((sheet.text(column) for column in sheet.columns if column.name == "kind"), None)
    if kinds is None or not {"site", "community"} <= set(kinds.unique()):
        return sheet
    return sheet.subset(np.array(kinds == "site")).noted(
        f"{sheet.label} is a plan, so only its sites are read."
    )


def _load(lazy: LazySheet, choices: Choices, role: Role | None) -> Sheet:
    sheet = replace(lazy.load(choices), decimal=choices.decimal)
    return unpacked(sheet, choices, prefer_shapes=role not in POINT_ROLES)


def _best(sheets: list[LazySheet], choices: Choices, role: Role | None) -> tuple[str, Sheet]:
    """The first that suits, those with a telling name first, or else the largest."""
    if likely := _LIKELY_NAMES.get(role):
        sheets = sorted(sheets, key=lambda lazy: not mentions(lazy.name.rpartition("/")[2], likely))
    largest: tuple[str, Sheet] | None = None
    for lazy in sheets:
        sheet = _load(lazy, choices, role)
        if len(sheets) == 1 or _suits(sheet, choices, role):
            return lazy.name, sheet
        if largest is None or _promise(sheet) > _promise(largest[1]):
            largest = lazy.name, sheet
    assert largest is not None
    return largest


def _suits(sheet: Sheet, choices: Choices, role: Role | None) -> bool:
    wanted = _DIMENSIONS.get(role)
    try:
        for text in choices.filters:
            parse_filter(sheet, text)
        if sheet.shapes is not None:
            dimensions = shapely.get_dimensions(sheet.shapes)
            return bool((dimensions >= 0 if wanted is None else dimensions == wanted).any())
        if wanted or not (any(column.parts for column in sheet.columns) or chooses_coordinates(choices)):
            return False
        return bool(len(sheet.cells) and coordinate_pairs(sheet, choices))
    except InputError:
        return False


def _promise(sheet: Sheet) -> tuple[bool, int]:
    return sheet.shapes is not None, len(sheet.cells)


def _find(label: str, sheets: list[LazySheet], name: str) -> LazySheet:
    """By its whole name, or by the last part of one such as `archive/lakes`."""
    key = name.strip().casefold()
    alike = [lazy for lazy in sheets if lazy.name.strip().casefold() == key]
    inner = [lazy for lazy in sheets if lazy.name.rpartition("/")[2].casefold() == key]
    if not alike and len(inner) != 1:
        names = named((lazy.name for lazy in sheets), 25)
        raise InputError(f"{label} has no sheet or layer {quoted(name)} (--sheet), only {names}.")
    return min(alike or inner, key=lambda lazy: lazy.name != name)


def _with_choice_told(
    source: Source, sheet: Sheet, name: str, names: tuple[str, ...], choices: Choices, role: Role | None
) -> Sheet:
    """Say which sheet was taken. Any layer suits a distance rule, so there the first is a mere guess."""
    if choices.sheet and choices.sheet.casefold() != stem(source.name).casefold():
        return sheet.warned(
            f"{source.name} has no sheets or layers, so all of it was read, and not {quoted(choices.sheet)}. "
            f"A filter has the form {LAYER_MARK}COLUMN=VALUE."
        )
    if len(names) < 2 or not name:
        return sheet
    others = named(other for other in names if other != name)
    how = "--sheet" if role == "communities" else f"name one as {source.name}{LAYER_MARK}LAYER"
    sentence = f"{source.name}: read {quoted(name)}, not {others} ({how})."
    if role in ("away", "near") and sheet.row_word == "feature" and not choices.filters:
        return sheet.warned(sentence)
    return replace(sheet, notices=(sentence, *sheet.notices))
