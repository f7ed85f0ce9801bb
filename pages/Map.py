"""The chosen plan on a map, with its sites and its trips."""

import streamlit as st

from frontier.judge.faults import broken_rules
from frontier.output import sentences, tables
from frontier.output.figures.curves import trips_figure
from frontier.output.figures.maps import MOST_DRAWN, plan_map
from frontier.study.decision import chosen
from frontier.tradeoff.insights import trips
from frontier.ui import messages, plan_controls, shell, widgets
from frontier.ui.chart import chart
from frontier.ui.session import remembered

study = shell.page(__file__)
problem, decision = study.problem, chosen(study)
plan = decision.plan

widgets.headline(study, decision)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    widgets.sites_picker(None if decision.name else study.brief.p)
    plan_controls.setback_slider(study, plan)
    plan_controls.kept_picker(study)
    streets = problem.frame is not None and st.toggle(
        "Street map",
        help="Loads tiles from OpenStreetMap, which then sees the area.",
        **remembered("streets"),
    )
shell.solve_for([*decision.pending, *plan_controls.closing_question(study, plan)])
if plan is None:
    st.stop()

with st.container():
    messages.warnings([*broken_rules(problem, plan.sites, plan.D), *sentences.remarks(problem, plan)])
    plan_controls.closing_offer(study, plan)
left, right = st.columns([4, 1])
with left:
    chart(plan_map(problem, plan, streets=streets), "plan-map", "Map of the sites and the allowed land")
with right:
    widgets.plan_figures(study, plan, decision.baseline)
    plan_controls.keep_and_download(study, plan)

sample = f"The map draws a sample of {MOST_DRAWN:,}; all figures use every one."
st.caption(
    "Communities are sized by weight and coloured by the site that serves them. "
    + (sample if len(problem.demand) > MOST_DRAWN else "")
)
st.dataframe(tables.sites_table(problem, plan), hide_index=True)
st.caption(sentences.ROUNDED)
chart(trips_figure(problem, {"Trips": trips(problem, plan)}), "trips", "How far people travel")
