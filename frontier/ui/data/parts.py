"""Controls that the Data page's forms share."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from frontier.model.units import Quantity, is_bare
from frontier.model.wording import with_unit
from frontier.study.layers import Layer
from frontier.ui import messages
from frontier.ui.data.changes import change, draft_of, remove
from frontier.ui.data.reading import reading_form
from frontier.ui.session import bound

FORM_PIXELS = 520


def layer_name(key: str, layer: Layer) -> None:
    """A layer's name. For one from a file it opens the filter and the other reading choices."""
    draft = draft_of(layer)
    if draft is None:
        label = layer.label
        st.text(label[:1].upper() + label[1:] if layer.built_in else label, width="stretch")
        return
    name = layer.label.replace("::", " › ")
    with st.container(width="stretch"):
        menu = st.popover(
            messages.literal(name),
            icon=":material/filter_alt:",
            type="tertiary",
            key=f"{key}-open",
            on_change="rerun",
        )
    if menu.open:
        with menu, st.container(width=FORM_PIXELS):
            reading_form(key, draft)


def layer_row(key: str, layer: Layer) -> None:
    """A layer that has no rule, and a button to remove it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        layer_name(key, layer)
        remove_button(key, layer.label, partial(remove, layer))


def remove_button(key: str, label: str, action: Callable[[], None]) -> None:
    """A small cross."""
    meaning = messages.literal(f"Remove {label}")
    st.button(
        "", key=f"{key}-remove", icon=":material/close:", type="tertiary", help=meaning, on_click=action
    )


def typed_option(
    label: str, option: str, value: Quantity | None, usual: str, meaning: str, unit: str | None = None
) -> None:
    """A quantity of the scenario. Empty gives what is `usual`, and a bare number gets the `unit`, if any."""

    def store(typed: str) -> None:
        change(**{option: with_unit(typed.strip(), unit if is_bare(typed) else None) or None})

    entry = bound(option, "" if value is None else str(value), store)
    st.text_input(label, placeholder=usual, help=meaning, width=170, **entry)
