"""Compare kept plans, try sites of one's own, or pin some and solve for the rest."""

import streamlit as st

from frontier.files.decision import chosen
from frontier.ui import shell, what_if
from frontier.ui.session import remembered

study = shell.page(__file__)
parts = {
    "Compare two plans": what_if.compare,
    "Try your own sites": what_if.own_sites,
    "Pin and solve": what_if.pin,
}
part = st.segmented_control(
    "What if",
    list(parts),
    required=True,
    label_visibility="collapsed",
    **remembered("what-if", "Compare two plans"),
)
parts[part](study, chosen(study))
