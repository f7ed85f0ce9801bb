"""The report, and saving, opening and deleting studies."""

import streamlit as st

from frontier.output import answers, sentences
from frontier.study.decision import chosen, open_questions
from frontier.ui import messages, sharing, shell
from frontier.ui.session import bench

study = shell.page(__file__)
decision = chosen(study)
pending, swept = open_questions(study), not bench().awaits_sweep(study)

messages.answer(answers.headline(study, decision))
with st.container():
    messages.warnings(sentences.plan_warnings(study.problem, decision.plan) if decision.plan else ())
shell.solve_for(pending)
report, files = (column.container(border=True, height="stretch") for column in st.columns(2))
with report:
    sharing.report_form(study, ready=swept and not pending)
with files:
    sharing.study_form(study, ready=swept)
