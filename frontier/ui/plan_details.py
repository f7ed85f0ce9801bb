"""What the Map page tells of a plan beneath its map, one subject at a time."""

import streamlit as st

from frontier.model.results import Plan
from frontier.output import answers, sentences, tables
from frontier.output.figures.curves import trips_figure
from frontier.study.decision import Decision, free_question
from frontier.study.study import Study
from frontier.tradeoff.insights import trips
from frontier.tradeoff.questions import Question
from frontier.ui import messages, widgets
from frontier.ui.chart import chart
from frontier.ui.session import recalled, remember, remembered

SITES, NEIGHBOURS, TRIPS, SHORTLIST = "Sites", "Who lives near", "Trips", "Shortlist"
TABLE_HEIGHT = 420


def detail_questions(study: Study, plan: Plan | None) -> list[Question]:
    """What the subject on show needs solved."""
    return free_question(study, plan) if recalled("details", SITES) == SHORTLIST else []


def details(study: Study, decision: Decision, plan: Plan) -> None:
    """The sites, their neighbours, the trips or the shortlist."""
    problem = study.problem
    subjects = [SITES, NEIGHBOURS, TRIPS, *([SHORTLIST] if problem.candidates else [])]
    if recalled("details", SITES) not in subjects:
        remember("details", SITES)
    subject = st.segmented_control(
        "Details",
        subjects,
        required=True,
        label_visibility="collapsed",
        **remembered("details", SITES, "default"),
    )
    if subject == NEIGHBOURS:
        plans = {"This plan": plan} | ({"With no setback": decision.baseline} if decision.baseline else {})
        widgets.table(tables.neighbours_table(problem, plans))
    elif subject == TRIPS:
        chart(trips_figure(problem, {"Trips": trips(problem, plan)}), "trips", "How far people travel")
        st.caption(messages.literal(f"Trips are measured {problem.travel.description}."))
    elif subject == SHORTLIST and problem.candidates:
        remark = answers.shortlist_remark(problem, problem.candidates, plan.D)
        messages.say([remark, answers.shortlist_cost(study, plan)])
        widgets.table(tables.shortlist_table(problem, problem.candidates, plan), TABLE_HEIGHT)
    else:
        widgets.table(tables.sites_table(problem, plan), TABLE_HEIGHT)
        st.caption(sentences.ROUNDED)
        if problem.has_capacities and len(splits := tables.splits_table(problem, plan)):
            widgets.table(splits, TABLE_HEIGHT)
