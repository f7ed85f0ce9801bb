"""Load communities, land and facilities, and check how they were read."""

import streamlit as st

from frontier.assembly.placing import DISTORTED
from frontier.output import sentences
from frontier.output.figures.maps import data_map
from frontier.ui import data_form, messages, shell, uploads
from frontier.ui.chart import chart

study = shell.page(__file__)
problem = study.problem

form, view = st.columns(2, gap="medium")
with form:
    communities, land, protected, existing = st.tabs(
        ["Communities", "Land", "Protected points", "Existing facilities"]
    )
    with communities:
        data_form.communities_form()
    with land:
        data_form.land_form()
    with protected:
        data_form.protected_form()
    with existing:
        data_form.existing_form()

with view:
    uploads.refusal()
    messages.say([sentences.overview(problem)])
    messages.warnings(notice for notice in problem.notices if notice.startswith(DISTORTED))
    chart(data_map(problem, 440), "data-map", "Map of the communities and the allowed land")
    messages.notices("How the files were read", [n for n in problem.notices if not n.startswith(DISTORTED)])
