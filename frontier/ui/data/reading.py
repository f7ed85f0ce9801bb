"""The choices that a file can need: layer, rows, columns, coordinate system and text."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from frontier.model.errors import InputError
from frontier.model.options import READING
from frontier.reading import Choices, Preview, column_values, filter_text, layer_names, preview
from frontier.reading.osm import is_extract
from frontier.reading.rasters import is_raster
from frontier.ui import messages
from frontier.ui.data.changes import Draft, take
from frontier.ui.data.classes import cell_picker, classes_of
from frontier.ui.session import bound, bound_list, pressed, recalled, remember

NONE = "(none)"
WIDTH, WIDE, LONG_TITLE = 150, 460, 14
MOST_VALUES = 500
PARTNERS = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}
MARKS = {"": "As guessed", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
GATHERED = "(gathered from the homes)"
SPEED_UNITS = {"kmh": "km/h", "mph": "mph"}
SIGNS = {"=": "is one of", "!=": "is not", ">=": "is at least", "<=": "is at most"}


@dataclass(frozen=True)
class _Form:
    """A draft, what its file looks like, and the key that its widgets begin with."""

    key: str
    draft: Draft
    seen: Preview

    def choose(self, **changes: Any) -> None:
        take(replace(self.draft, choices=replace(self.draft.choices, **changes)))

    def column(self, label: str, field: str, meaning: str, optional: bool = False) -> None:
        guess = self.seen.guess

        def store(column: str | None) -> None:
            partner = {PARTNERS[field]: getattr(guess, PARTNERS[field])} if field in PARTNERS else {}
            self.choose(**{field: "" if column == NONE else column}, **partner)

        value = getattr(guess, field) or (NONE if optional else None)
        options = [*([NONE] if optional else []), *self.seen.columns]
        width = WIDTH if max(map(len, self.seen.columns), default=0) <= LONG_TITLE else WIDE
        st.selectbox(
            label, help=meaning, width=width, **bound_list(f"{self.key}-{field}", options, value, store)
        )

    def text(self, label: str, field: str, meaning: str, usual: str = "as the file says") -> None:
        def store(typed: str) -> None:
            overrules = {"crs_overrules": bool(typed.strip())} if field == "crs" else {}
            self.choose(**{field: typed.strip() or None}, **overrules)

        entry = bound(f"{self.key}-{field}", getattr(self.draft.choices, field) or "", store)
        st.text_input(label, placeholder=usual, help=meaning, width=WIDTH, **entry)


def reading_form(key: str, draft: Draft) -> None:
    """The controls for one file, and its first rows."""
    _layer_picker(key, draft)
    if is_raster(draft.source):
        _raster_form(key, draft)
        return
    seen = _preview(key, draft)
    if seen is None or not seen.columns:
        return
    form = _Form(key, draft, seen)
    with st.container(horizontal=True, gap="xsmall"):
        _meaning_pickers(form)
    _filters(form)
    with st.expander("Coordinates, numbers and text", expanded=draft.old is None).container(
        horizontal=True, gap="xsmall"
    ):
        _coordinate_pickers(form)
        mark = bound_list(
            f"{key}-decimal",
            MARKS,
            draft.choices.decimal or "",
            lambda mark: form.choose(decimal=mark or None),
        )
        st.selectbox("Decimal mark", format_func=MARKS.__getitem__, width=WIDTH, **mark)
        form.text(
            "Encoding",
            "encoding",
            "If names look garbled: such as cp1253 or shift-jis.",
        )
    st.caption(messages.literal(f"The first rows of {draft.source.name}"))
    st.dataframe(seen.head, hide_index=True, height=180)


def _raster_form(key: str, draft: Draft) -> None:
    form = _Form(key, draft, Preview((), (), pd.DataFrame(), draft.choices, has_geometry=True, pairs={}))
    if draft.role not in ("communities", "elevation"):
        classes = _looked_up(key, "classes", draft, partial(classes_of, draft)) or []
        cell_picker(key, classes, draft.choices.filters, lambda filters: form.choose(filters=filters))
    with st.container(horizontal=True, gap="xsmall"):
        form.text(READING["crs"].label, "crs", "Such as EPSG:25832. It overrules the file.")
        if draft.role == "elevation":
            form.text("Unit of heights", "height_unit", "m or ft")


def _looked_up(key: str, what: str, draft: Draft, look: Callable[[], Any]) -> Any:
    """What a look at the file gives, or None if it fails. It is remembered until the draft changes."""
    looks = st.session_state.setdefault("looks", {})
    source, choices, found = looks.get((key, what), (None, None, None))
    if source is not draft.source or choices != draft.choices:
        try:
            found = look()
        except InputError:
            found = None  # reading the file has told the cause already
        looks[key, what] = draft.source, draft.choices, found
    return found


def _layer_picker(key: str, draft: Draft) -> None:
    def store(name: str) -> None:
        take(replace(draft, choices=Choices(sheet=None if name == GATHERED else name)))

    names = list(_looked_up(key, "layers", draft, lambda: layer_names(draft.source)) or ())
    if len(names) > 1:
        seen = _preview(key, draft)
        current = seen.guess.sheet if seen else draft.choices.sheet
        if draft.role == "communities" and is_extract(draft.source):
            names, current = [GATHERED, *names], current or GATHERED
        st.selectbox(
            READING["sheet"].label, width=2 * WIDTH, **bound_list(f"{key}-sheet", names, current, store)
        )


def _preview(key: str, draft: Draft) -> Preview | None:
    role: Any = draft.role
    seen: Preview | None = _looked_up(
        key, "preview", draft, lambda: preview(draft.source, draft.choices, role=role)
    )
    return seen


def _meaning_pickers(form: _Form) -> None:
    role = form.draft.role
    if role == "trips":
        _trip_pickers(form)
    elif role == "roads":
        _road_pickers(form)
    else:
        form.column("Name", "name", "What to call each one.", optional=True)
    if role == "communities":
        form.column(
            "Weight", "weight", "Population, tonnes of waste or any other measure of demand.", optional=True
        )
        form.column(
            "Protected (yes/no)",
            "protect_column",
            "Limits the setback to the rows marked yes.",
            optional=True,
        )
    if role in ("existing", "candidates"):
        form.column(
            "Capacity",
            "capacity_column",
            "The most weight that each takes. Empty is no limit.",
            optional=True,
        )


def _trip_pickers(form: _Form) -> None:
    for label, field in (("Community", "from_column"), ("Candidate", "to_column"), ("Cost", "weight")):
        form.column(label, field, "For a file with a row for each pair.", optional=True)
    form.text(
        "Code for no route", "no_route", "The cost that stands for a trip that cannot be made, such as 0."
    )


def _road_pickers(form: _Form) -> None:
    for label, field, meaning in (
        ("One-way", "oneway_column", "Which way a road may be driven."),
        ("Class", "class_column", "Such as primary or path. It sets the speed, and closes trails."),
        ("Level", "level_column", "Roads on different levels cross without joining."),
        ("Speed", "speed_column", "The posted speed."),
    ):
        form.column(label, field, meaning, optional=True)
    unit = form.draft.choices.speed_unit or "kmh"
    choice = bound_list(
        f"{form.key}-speed-unit", SPEED_UNITS, unit, lambda unit: form.choose(speed_unit=unit)
    )
    st.selectbox("Speeds are in", format_func=SPEED_UNITS.__getitem__, width=WIDTH, **choice)
    form.text("Join loose ends within", "snap", "How far a loose end joins another road, such as 5 m.", "1 m")


def _filters(form: _Form) -> None:
    """The filters in force, and a new one picked from a column's values."""
    key, draft = form.key, form.draft
    filters = draft.choices.filters
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        picked = recalled(f"{key}-column", None)
        choice = bound_list(f"{key}-column", form.seen.columns, picked, partial(remember, f"{key}-column"))
        column = st.selectbox("Keep only rows where", placeholder="pick a column", width=WIDTH, **choice)
        if column is not None:
            _new_filter(form, column)
    for k, text in enumerate(filters):
        others = filters[:k] + filters[k + 1 :]
        st.button(
            messages.literal(text),
            icon=":material/close:",
            help="Remove this filter",
            **pressed(f"{key}-filter-{k}", partial(form.choose, filters=others)),
        )


def _new_filter(form: _Form, column: str) -> None:
    key, draft = f"{form.key}-{len(form.draft.choices.filters)}-{column}", form.draft
    sign = st.selectbox(
        "Test",
        SIGNS,
        format_func=SIGNS.__getitem__,
        key=f"{key}-sign",
        width=115,
        label_visibility="collapsed",
    )
    if sign in ("=", "!="):
        role: Any = draft.role
        look = partial(column_values, draft.source, draft.choices, column, role=role)
        counts = dict((_looked_up(form.key, f"values of {column}", draft, look) or [])[:MOST_VALUES])
        values = st.multiselect(
            "Values",
            counts,
            format_func=lambda value: f"{value or '(empty)'} ({counts[value]:,})",
            key=f"{key}-values",
            width=200,
            label_visibility="collapsed",
        )
        text = filter_text(column, values, keep=sign == "=") if values else None
    else:
        number = st.number_input(
            "Number",
            value=None,
            format="%.10g",
            key=f"{key}-number",
            width=WIDTH,
            label_visibility="collapsed",
        )
        text = None if number is None else f"{column}{sign}{number:.15g}"

    def add() -> None:
        remember(f"{form.key}-column", None)
        form.choose(filters=(*draft.choices.filters, text))

    st.button("Filter", type="primary", disabled=text is None, **pressed(f"{key}-add", add))


def _coordinate_pickers(form: _Form) -> None:
    if form.draft.role == "trips":
        return
    seen, guess = form.seen, form.seen.guess
    kinds = {"lon": "Degrees", "x": "x and y"} | ({"shapes": "Its shapes"} if seen.has_geometry else {})
    if guess.lon or guess.lat:
        kind = "lon"
    elif guess.x or guess.y or not seen.has_geometry:
        kind = "x"
    else:
        kind = "shapes"
    switch = bound_list(f"{form.key}-kind", kinds, kind, partial(_switch_coordinates, form))
    st.selectbox("Coordinates", format_func=kinds.__getitem__, width=WIDTH, **switch)
    if kind == "lon":
        form.column("Longitude", "lon", "Degrees east.")
        form.column("Latitude", "lat", "Degrees north.")
        return
    if kind == "x":
        form.column("x", "x", "Easting.")
        form.column("y", "y", "Northing.")
    meaning = "What x and y are, such as EPSG:26916. It overrules the file."
    form.text("Coordinate system", "crs", meaning)


def _switch_coordinates(form: _Form, kind: str) -> None:
    """Use the file's other pair of columns if it has one, and else read the same pair the other way."""
    changes: dict[str, Any] = dict.fromkeys((*PARTNERS, "crs")) | {"crs_overrules": False}
    if kind != "shapes":
        guess = form.seen.guess
        pair = form.seen.pairs.get(kind) or (guess.x or guess.lon, guess.y or guess.lat)
        columns = pair if all(pair) else form.seen.columns[:2]
        changes |= zip((kind, PARTNERS[kind]), columns, strict=False)
    form.choose(**changes)
