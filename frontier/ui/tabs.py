"""Keep a browser's tab in step with its visitor's study: over other tabs' changes, restarts and deletion."""

from pathlib import Path

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from frontier.ui.session import bench, mark_drawn
from frontier.ui.visitors import cookie

OUTLAST_DELETION = ("bench", "secret", "tab", "page")

_link = st.components.v2.component(
    "frontier_tab", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
)


def catch_up() -> None:
    """Begin to draw the study as it now is. If it was deleted, this tab drops all that it holds of it."""
    state, erasures = st.session_state, bench().erasures
    if state.setdefault("erasures", erasures) != erasures:
        for key in set(state) - set(OUTLAST_DELETION):
            del state[key]
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_session_files(context.session_id)
        state.update(erasures=erasures, toast="Your study was deleted.")
    mark_drawn()


def link_tab() -> None:
    """Leave the visitor's cookie, and have the browser ask for a new run whenever this tab is behind."""
    data = {"cookie": cookie(), "edition": st.session_state.edition, "era": st.session_state.era}
    _link(key="tab", data=data, on_behind_change=lambda: None)
