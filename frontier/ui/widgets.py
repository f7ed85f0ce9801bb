"""Controls and displays that several pages use."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from frontier.model.layers import DEGREES
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import answers, tables
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.session import bench, pressed, remembered

PANEL_STYLE = """<style>@media (min-width: 641px) {
.st-key-map-and-panel > * > * > .stColumn:first-child { flex: 1 1 300px; min-width: 0 }
.st-key-map-and-panel > * > * > .stColumn:last-child { flex: 0 0 255px; min-width: 0 }
}</style>"""


def wgs84_toggle(problem: Problem) -> bool:
    """Whether to export in longitude and latitude. It is asked only where that makes a difference."""
    if problem.demand.given.crs in (None, DEGREES):
        return False
    meaning = "Longitude and latitude, in place of the system that the communities came in."
    return st.toggle("In WGS84", help=meaning, **remembered("wgs84"))


def table(rows: pd.DataFrame, height: int | None = None) -> None:
    """A table that shows every name in full. Beyond `height` pixels it scrolls."""
    limit = f"max-height: {height}px; " if height else ""
    frame = f'<div style="{limit}overflow: auto; font-size: .93rem">{tables.html_table(rows)}</div>'
    st.html(f"{frame}<style>{tables.TABLE_STYLE}</style>")


def map_and_panel() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Room for a map that fills the page, and for a narrow panel beside it or, on a phone, beneath."""
    st.html(PANEL_STYLE)
    room, panel = st.container(key="map-and-panel").columns(2)
    return room, panel


def headline(study: Study, decision: Decision) -> None:
    """The answer, what it is relative to, and what is proved about it."""
    messages.answer(answers.headline(study, decision))
    with st.container():  # so that the charts below keep their place, and with it their zoom
        messages.say(answers.notes(study, decision))
        messages.warnings(answers.decision_warnings(study.problem, decision))


def keep_form(plan: Plan, suggestion: str, key: str) -> None:
    """Keep the plan on show under a name, to compare it later."""

    def keep() -> None:
        name = bench().keep(st.session_state[f"{key}-name"].strip() or suggestion, plan)
        st.session_state.toast = f"Kept as '{name}'."

    with (
        st.form(key, border=False, clear_on_submit=True, width="content"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Name for this plan", placeholder=suggestion, max_chars=60, width=260, key=f"{key}-name"
        )
        meaning = "Kept plans can be compared under What if."
        st.form_submit_button("Keep", help=meaning, **pressed(f"{key}-submit", keep))
