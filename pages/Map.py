"""The chosen plan on a map, with its sites and its trips."""

from functools import partial

import streamlit as st

from frontier.files.decision import chosen
from frontier.files.exports import plan_csv, plan_geojson
from frontier.geometry.rules import broken_rules
from frontier.plots import phrases, sheets
from frontier.plots.curves import trips_figure
from frontier.plots.maps import MOST_DRAWN, plan_map
from frontier.tradeoff.insights import trips
from frontier.ui import plan_controls, shell, text, widgets
from frontier.ui.session import remembered

study = shell.page(__file__)
problem, decision = study.problem, chosen(study)
plan = decision.plan

widgets.headline(study, decision)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    widgets.sites_picker(study)
    plan_controls.setback_slider(study, plan)
    plan_controls.kept_picker(study)
    streets = problem.frame is not None and st.toggle(
        "Street map",
        help="Loads tiles from OpenStreetMap, which then sees the area.",
        **remembered("streets", False),
    )
closing = plan_controls.closing_question(study, plan)
shell.solve_for([*decision.pending, *closing])
if plan is None:
    st.stop()

text.warnings([*broken_rules(problem, plan.sites, plan.D), *phrases.remarks(problem, plan)])
plan_controls.closing_offer(study, plan)
widgets.chart(plan_map(problem, plan, streets=streets), "plan-map", "Map of the sites and the allowed land")
sample = (
    f" The map draws a sample of {MOST_DRAWN:,}; all figures use every one."
    if len(problem.demand) > MOST_DRAWN
    else ""
)
st.caption(f"Communities are sized by weight and coloured by the site that serves them.{sample}")
widgets.plan_figures(study, plan, decision.baseline)
st.dataframe(sheets.sites_sheet(problem, plan), hide_index=True)
widgets.chart(trips_figure(problem, {"Trips": trips(problem, plan)}), "trips", "How far people travel")

with st.container(horizontal=True, vertical_alignment="bottom"):
    widgets.keep_form(plan, phrases.plan_name(problem, plan), "keep-chosen")
    st.download_button(
        "Plan (GeoJSON)",
        partial(plan_geojson, problem, plan),
        "plan.geojson",
        "application/geo+json",
        icon=":material/download:",
        on_click="ignore",
    )
    st.download_button(
        "Plan (CSV)",
        partial(plan_csv, problem, plan),
        "plan.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
