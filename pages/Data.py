"""Load communities, land and facilities, and check how they were read."""

import streamlit as st

from frontier.plots import phrases
from frontier.plots.maps import data_map
from frontier.plots.sheets import communities_sheet
from frontier.ui import data_form, shell, text, uploads, widgets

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
    if refusal := st.session_state.get("data_error"):
        text.error(f"{refusal} The study shown is unchanged.")
    text.say([phrases.overview(problem)])
    widgets.chart(data_map(problem, 360), "data-map", "Map of the communities and the allowed land")
    if problem.notices:
        st.info(
            "\n".join(f"- {text.literal(notice)}" for notice in problem.notices),
            title="How the files were read",
        )

with form:
    upload = uploads.upload_of("communities")
    if upload:
        st.caption(text.literal(f"The first rows of {upload.source.name}"))
        st.dataframe(upload.preview.head, hide_index=True, height=220)
    else:
        st.caption("The first communities")
        st.dataframe(communities_sheet(problem), hide_index=True, height=220)
