"""Cost against setback, for each number of sites."""

from functools import partial

import streamlit as st

from frontier.output import answers
from frontier.output.exports import frontier_csv
from frontier.output.figures.curves import frontier_figure
from frontier.study.decision import decide
from frontier.ui import messages, shell, widgets
from frontier.ui.chart import chart
from frontier.ui.session import bench, recalled, remembered

study = shell.page(__file__)
problem, frontier, decision = study.problem, study.frontier.priced(study.prices), decide(study, study.brief.p)

widgets.headline(study, decision)
widgets.question_row(study)
shell.solve_for(decision.pending)

if not frontier.plans:
    st.stop()

figure = frontier_figure(problem, frontier, decision, relative=recalled("relative"), height=370)
if point := chart(figure, "frontier", "Cost against setback", clickable=True):
    p, D = point
    if p in study.brief.ps:
        bench().ask(p=int(p), ask="setback", setback=D, kept=None)
        shell.open_page("Map")

messages.say(
    [*answers.curve_remarks(problem, frontier.curve(decision.p)), "Click any point to open its plan."]
)
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    st.toggle(
        "Show per cent above no setback",
        help="Each curve is drawn against the cost of the same number of sites with no setback.",
        **remembered("relative"),
    )
    content = partial(frontier_csv, problem, frontier)
    widgets.download("Download frontier (CSV)", content, "frontier.csv", not bench().awaits_sweep(study))
