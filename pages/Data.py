"""Load communities, rules, roads and facilities, and see the land that is left."""

from functools import partial

import streamlit as st

from frontier.ui import shell
from frontier.ui.data.communities import communities_form, start_form
from frontier.ui.data.costs import costs_form
from frontier.ui.data.facilities import facilities_form
from frontier.ui.data.land import land_panel
from frontier.ui.data.rules import rules_form
from frontier.ui.data.sites import sites_form
from frontier.ui.data.travel import travel_form

study = shell.page(__file__)
subjects = {
    "Rules": [partial(rules_form, study.scenario), partial(sites_form, study.scenario)],
    "Communities": [partial(communities_form, study)],
    "Travel": [partial(travel_form, study)],
    "Facilities": [partial(facilities_form, study)],
    "Costs": [partial(costs_form, study.scenario)],
}

# Where the two columns would each be too narrow for a row of the rules, the map goes beneath the forms.
st.html("<style>.st-key-data > * > * > .stColumn { min-width: min(420px, 100%) }</style>")
form, view = st.container(key="data").columns(2, gap="medium")
with form:
    with st.container():
        start_form(study)
    tabs = st.tabs(list(subjects), key="data-tab", on_change="rerun")
    # Each control slows every run, so a tab is drawn once it is opened. It stays, as it may be uploading.
    opened = st.session_state.setdefault("opened-tabs", set())
    for tab, (name, forms) in zip(tabs, subjects.items(), strict=True):
        if tab.open or name in opened:
            opened.add(name)
            with tab:
                for draw in forms:
                    draw()
with view:
    land_panel(study)
