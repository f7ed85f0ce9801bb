"""The numbers of sites compared: what the budget buys with each, or what the required setback costs."""

from functools import partial

import streamlit as st

from frontier.output import answers, tables
from frontier.output.figures.maps import small_map
from frontier.study.decision import decide, next_step, open_questions, rival_questions
from frontier.ui import asking, messages, shell, widgets
from frontier.ui.chart import chart
from frontier.ui.session import bench, pressed

MAPS_ABREAST = 3

study = shell.page(__file__)
problem = study.problem
decisions = [decide(study, p) for p in study.brief.ps]
decision = decisions[study.brief.ps.index(study.brief.p)]
further, further_pending = next_step(study, decision)

widgets.headline(study, decision)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    asking.question_controls(study)
shell.solve_for([*open_questions(study), *rival_questions(study, decision)])

widgets.table(tables.options_table(study, decisions))
step = answers.next_step(problem, decision.plan, further) if decision.plan and further else None
reasons = dict.fromkeys(option.reason for option in decisions if option.reason != decision.reason)
with st.container():
    messages.say([answers.best_number(study, decision), None if further_pending else step, *reasons])

plans = [option.plan for option in decisions if option.plan]
for first in range(0, len(plans), MAPS_ABREAST):
    for k, (column, plan) in enumerate(zip(st.columns(MAPS_ABREAST), plans[first:], strict=False), first):
        with column:
            name = answers.plan_name(problem, plan)
            show = pressed(f"open-{k}", partial(bench().explore, plan.p, plan.D))
            if st.button(name, icon=":material/map:", type="tertiary", help="Open it on Map.", **show):
                shell.open_page("Map")
            chart(small_map(problem, plan), f"option-{k}", f"Map of {name}")
