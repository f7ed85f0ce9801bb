"""Controls that the Data page's forms share."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from frontier.model.options import VALUES
from frontier.model.units import Quantity, is_bare
from frontier.model.wording import with_unit
from frontier.study.layers import ROLES, Layer, relabelled
from frontier.study.scenario import Scenario
from frontier.ui import messages
from frontier.ui.data.changes import attempt, change, draft_of, remove, revise, take, take_files, waiting_at
from frontier.ui.data.reading import reading_form
from frontier.ui.session import bound, pressed
from frontier.ui.uploads import FORMATS, uploader

FORM_PIXELS, FIELD_PIXELS = 520, 170


def layer_uploader(
    label: str, role: str, meaning: str, second: Quantity | None = None, place: str = ""
) -> None:
    """An uploader of layers for a role, and beneath it any file that was refused."""
    place = place or role
    taking = partial(take_files, place, role, second)
    uploader(label, place, taking, f"{meaning} {FORMATS}", several=ROLES[role].several)
    waiting_draft(place)


def waiting_draft(place: str) -> None:
    """Why a file that was given here is not in the study yet, and the choices that may mend it."""
    waiting = waiting_at(place)
    if waiting is None:
        return
    with st.container(border=True):
        if waiting.cause:
            messages.error(f"{waiting.cause} The study is as it was.")
        if alone := waiting.alone:
            start_afresh = pressed("draft-alone", partial(attempt, lambda _: alone))
            st.button("Drop the old layers, and use this file", type="primary", **start_afresh)
        else:
            reading_form("draft", waiting.draft)
        if not waiting.cause:
            st.button("Add as it is", type="primary", **pressed("draft-add", partial(take, waiting.draft)))
        st.button("Cancel", on_click=st.session_state.pop, args=("waiting", None))


def layer_name(key: str, layer: Layer) -> None:
    """A layer's label. It opens the label for editing and, for a file, the filter and the reading choices."""
    draft, label = draft_of(key, layer), layer.label.replace("::", " › ")
    with st.container(width="stretch"):
        menu = st.popover(
            messages.literal(label if layer.is_own else label[:1].upper() + label[1:]),
            type="tertiary",
            key=f"{key}-open",
            on_change="rerun",
        )
    if menu.open:
        with menu, st.container(width=FORM_PIXELS):
            naming = bound(
                f"{key}-label", layer.label, lambda text: revise(layer, partial(relabelled, label=text))
            )
            st.text_input(
                "Label", help="What it is called on every page and in the report.", max_chars=80, **naming
            )
            if (waiting := waiting_at(key)) and waiting.cause:
                messages.error(waiting.cause)
            if draft:
                reading_form(key, draft)


def layer_row(key: str, layer: Layer) -> None:
    """A layer that has no rule, and a button to remove it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        layer_name(key, layer)
        remove_button(key, layer.label, partial(remove, layer))
    waiting_draft(key)


def layer_rows(scenario: Scenario, role: str) -> None:
    """A row for each layer in a role."""
    for k, layer in enumerate(scenario.layers_in(role)):
        layer_row(f"{role}-{k}", layer)


def remove_button(key: str, label: str, action: Callable[[], None]) -> None:
    """A small cross."""
    meaning = messages.literal(f"Remove {label}")
    st.button("", icon=":material/close:", type="tertiary", help=meaning, **pressed(f"{key}-remove", action))


def typed_option(scenario: Scenario, name: str, usual: str, meaning: str, unit: str | None = None) -> None:
    """An option of the scenario. Empty gives what is `usual`, and a bare number gets the `unit`, if any."""

    def store(typed: str) -> None:
        change(**{name: with_unit(typed.strip(), unit if is_bare(typed) else None) or None})

    value = getattr(scenario, name)
    entry = bound(name, "" if value is None else str(value), store)
    st.text_input(VALUES[name].label, placeholder=usual, help=meaning, width=FIELD_PIXELS, **entry)


def spoken(label: str) -> str:
    """A hidden label for a screen reader, which would spell out Markdown's escapes. It has no markup."""
    return " ".join(re.sub(r"[^\w.,'-]|_|www(?=\.)", " ", label).split())
