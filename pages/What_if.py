"""Compare kept plans, try sites of one's own, or pin some and solve for the rest."""

import streamlit as st

from frontier.study.decision import chosen
from frontier.ui import shell, what_if
from frontier.ui.session import remembered

study = shell.page(__file__)
titles = ("Compare two plans", "Try your own sites", "Pin and solve")
part = st.segmented_control(
    "What if",
    range(3),
    format_func=titles.__getitem__,
    required=True,
    label_visibility="collapsed",
    **remembered("what-if", 0, "default"),
)
(what_if.compare, what_if.own_sites, what_if.pin)[part or 0](study, chosen(study))
