"""Compare kept plans, try sites of one's own, or pin some and solve for the rest."""

import streamlit as st

from frontier.study.decision import chosen
from frontier.ui import shell
from frontier.ui.comparing import compare
from frontier.ui.own_sites import own_sites
from frontier.ui.pinning import pin
from frontier.ui.session import remembered

study = shell.page(__file__)
titles = ("Compare plans", "Try your own sites", "Pin and solve")
part = st.segmented_control(
    "What if",
    range(3),
    format_func=titles.__getitem__,
    required=True,
    label_visibility="collapsed",
    **remembered("what-if", 0, "default"),
)
(compare, own_sites, pin)[part or 0](study, chosen(study))
