"""The chosen plan on a map that fills the page, or where else its sites could go."""

import streamlit as st

from frontier.output import answers, sentences, tables
from frontier.output.figures.maps import data_map, plan_map
from frontier.study.decision import chosen
from frontier.ui import asking, messages, plan_controls, plan_details, shell, where_else, widgets
from frontier.ui.chart import chart
from frontier.ui.session import recalled, remembered

THIS_PLAN, WHERE_ELSE = "This plan", "Where else"
CLOSE_UP = "Click a site for its close-up."
NO_AREA = "A site is a mere point until you give it an area on Data."

study = shell.page(__file__)
problem, decision = study.problem, chosen(study)
plan = decision.plan
asking.extend_curve(study, decision)

messages.answer(answers.headline(study, decision))
room, panel = widgets.map_and_panel()
with panel:
    view = remembered("view", THIS_PLAN, "default")
    st.segmented_control("View", [THIS_PLAN, WHERE_ELSE], required=True, label_visibility="collapsed", **view)
    with st.container():
        asking.way_back(study, decision)
        messages.warnings(answers.decision_warnings(problem, decision))

if plan and recalled("view") == WHERE_ELSE:
    found = where_else.found_so_far(study, decision)
    with room:
        where_else.choice_map(study, plan, found)
    with panel:
        where_else.choice_panel(study, decision, plan, found)
    where_else.choice_tables(study, decision, found)
else:
    with room:
        figure = plan_map(problem, plan, height=None) if plan else data_map(problem, height=None)
        chart(figure, "plan-map", "Map of the sites and the allowed land")
    with panel:
        plan_controls.plan_pickers(study, decision)
        if plan:
            within = answers.counting_distance(study, decision)
            widgets.table(tables.plan_table(problem, plan, decision.baseline, within))
            plan_controls.keep_and_download(study, plan)
            messages.say(sentences.remarks(problem, plan))
            plan_controls.closing_offer(study, plan)
            hints = [CLOSE_UP, *([NO_AREA] if problem.setback_rules and not problem.site_radius else [])]
            st.caption(messages.literal(" ".join([*answers.notes(study, decision), *hints])))
        questions = [
            *plan_controls.closing_question(study, plan),
            *plan_details.detail_questions(study, plan),
        ]
        shell.solve_for([*decision.pending, *questions])
    if plan:
        plan_details.details(study, decision, plan)
