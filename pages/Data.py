"""Load communities, rules, roads and facilities, and see the land that is left."""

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

# Where the two columns would each be too narrow for a row of the rules, the map goes beneath the forms.
st.html("<style>.st-key-data > * > * > .stColumn { min-width: min(420px, 100%) }</style>")
form, view = st.container(key="data").columns(2, gap="medium")
with form:
    with st.container():
        start_form(study)
    rules, communities, travel, facilities, costs = st.tabs(
        ["Rules", "Communities", "Travel", "Facilities", "Costs"]
    )
    with rules:
        rules_form(study.scenario)
        sites_form(study.scenario)
    with communities:
        communities_form(study)
    with travel:
        travel_form(study)
    with facilities:
        facilities_form(study)
    with costs:
        costs_form(study.scenario)
with view:
    land_panel(study)
