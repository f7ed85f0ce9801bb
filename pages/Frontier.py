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
HEIGHT, FOOT, NEIGHBOURS = 430, 55, 110  # pixels for the map, under the curves, and for who lives near

study = shell.page(__file__)
problem, frontier, decision = study.problem, shown_frontier(study), chosen(study)
asked = decide(study, study.brief.p) if decision.explored or decision.name else decision
within, shows_neighbours = answers.counting_distance(study, asked), recalled("neighbours")
height = HEIGHT + NEIGHBOURS * shows_neighbours
asking.extend_curve(study, decision)

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    if study.scenario.is_example:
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
            curves = frontier_figure(
                problem,
                frontier,
                asked,
                relative=recalled("relative"),
                others={"On the map": decision.plan} if decision.plan and decision is not asked else {},
                within=within if shows_neighbours else None,
                height=height - FOOT,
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
    land = plan_map(problem, decision.plan, height=height) if decision.plan else data_map(problem, 0, height)
    chart(land, "frontier-map", "Map of the plan")

if frontier.plans:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.toggle(
            "Show per cent above no setback",
            help="Each curve is drawn against the same number of sites with no setback.",
            **remembered("relative"),
        )
        if st.toggle("Show who lives near", help="It is what a setback buys.", **remembered("neighbours")):
            asking.counting_field(study, within)
        is_ready = not (bench().awaits_sweep(study) or bench().awaits(asked.pending))
        rows = partial(frontier_csv, problem, frontier, chosen=decision.plan, within=within)
        download("Download frontier (CSV)", rows, "frontier.csv", is_ready)
    remarks = answers.curve_remarks(problem, frontier.curve(decision.p))
    bought = None if decision.pending else answers.what_the_setback_buys(study, decision)
    messages.say([bought, *remarks, *sentences.dropping_out(problem, frontier.last_setback)])
