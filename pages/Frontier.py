"""Cost against setback for each number of sites, beside the map of the plan that is picked."""

from functools import partial

import streamlit as st

from frontier.output import answers, sentences
from frontier.output.exports import frontier_csv
from frontier.output.figures.curves import frontier_figure
from frontier.output.figures.maps import data_map, plan_map
from frontier.study.decision import chosen, decide, shown_frontier
from frontier.ui import asking, messages, shell, widgets
from frontier.ui.chart import chart
from frontier.ui.downloads import download
from frontier.ui.session import bench, recalled, remembered

PURPOSE = "**Frontier** finds sites for facilities that everyone needs and nobody wants next door."
HEIGHT, FOOT = 430, 55  # pixels for the map, and for what stands under the curves

study = shell.page(__file__)
problem, frontier, decision = study.problem, shown_frontier(study), chosen(study)
asked = decide(study, study.brief.p) if decision.explored or decision.name else decision
asking.extend_curve(study, decision)

if study.scenario.is_example:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"{PURPOSE} This is an example.", width="content")
        if st.button("Use your own data", icon=":material/upload:"):
            shell.open_page("Data")
widgets.headline(study, decision)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    asking.question_controls(study)
    asking.way_back(study, decision)

left, right = st.columns(2)
with left:
    with st.container():
        if frontier.plans:
            others = {"On the map": decision.plan} if decision.plan and decision is not asked else {}
            curves = frontier_figure(
                problem, frontier, asked, relative=recalled("relative"), others=others, height=HEIGHT - FOOT
            )
            chart(curves, "frontier", "Cost against setback", lambda point: bench().explore(*point))
    shell.solve_for([*decision.pending, *asked.pending])
    with st.container(gap="xsmall"):
        if frontier.plans:
            st.caption("Click any point to see its plan. Your question stays as it is.")
        for ending in answers.curve_endings(problem, frontier):
            if ending != decision.reason:
                messages.say([ending])
with right:
    land = plan_map(problem, decision.plan, height=HEIGHT) if decision.plan else data_map(problem, 0, HEIGHT)
    chart(land, "frontier-map", "Map of the plan")
if frontier.plans:
    remarks = answers.curve_remarks(problem, frontier.curve(decision.p))
    messages.say([*remarks, *sentences.dropping_out(problem, frontier.last_setback)])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.toggle(
            "Show per cent above no setback",
            help="Each curve is drawn against the same number of sites with no setback.",
            **remembered("relative"),
        )
        is_ready = not (bench().awaits_sweep(study) or bench().awaits(decision.pending))
        rows = partial(frontier_csv, problem, frontier, chosen=decision.plan)
        download("Download frontier (CSV)", rows, "frontier.csv", is_ready)
