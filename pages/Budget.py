"""What a budget buys, or what a required setback costs, for every number of sites."""

import streamlit as st

from frontier.output import answers, tables
from frontier.output.figures.curves import frontier_figure
from frontier.study.decision import decide, next_step, open_questions
from frontier.ui import messages, shell, widgets
from frontier.ui.chart import chart

study = shell.page(__file__)
problem = study.problem
decisions = [decide(study, p) for p in study.brief.ps]
decision = decisions[study.brief.ps.index(study.brief.p)]
further, further_pending = next_step(study, decision)

widgets.headline(study, decision)
widgets.question_row(study)
shell.solve_for(open_questions(study))

if any(option.plan or option.ceiling for option in decisions):
    st.dataframe(tables.options_table(study, decisions), hide_index=True)
if decision.plan and further and not further_pending:
    messages.say([answers.next_step(problem, decision.plan, further)])
if not study.frontier.plans:
    st.stop()
figure = frontier_figure(problem, study.frontier.priced(study.prices), decision, height=300)
chart(figure, "budget-chart", "The budget against the frontier")
