"""Another layer from a file that is in the study already."""

import streamlit as st

from frontier.model.units import Quantity
from frontier.study.scenario import Scenario
from frontier.ui import messages
from frontier.ui.data.changes import Draft, offer


def reuse_menu(scenario: Scenario, place: str, role: str, second: Quantity | None = None) -> None:
    """A menu of the study's files. The chosen one waits at `place` for its layer and its filter."""
    files = {layer.source.name: layer.source for layer in scenario.layers if layer.source}
    key = f"reuse-{place}"
    if files:
        st.menu_button(
            "Or use a file that is here already",
            files,
            key=key,
            format_func=messages.literal,
            on_click=lambda: offer(Draft(place, role, files[st.session_state[key]], second=second)),
        )
