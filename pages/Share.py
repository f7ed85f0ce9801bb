"""The report, and saving, opening and deleting studies."""

import streamlit as st

from frontier.study.choosing import choice_questions
from frontier.study.decision import chosen, report_questions
from frontier.ui import asking, sharing, shell, widgets
from frontier.ui.downloads import is_wanted
from frontier.ui.session import bench

study = shell.page(__file__)
decision = chosen(study)
asking.extend_curve(study, decision)
pending, swept = report_questions(study), not bench().awaits_sweep(bench().study)
if is_wanted(sharing.REPORT):
    pending = pending or choice_questions(study)

widgets.headline(study, decision)
shell.solve_for(pending)
report, files = (column.container(border=True, height="stretch") for column in st.columns(2))
with report:
    sharing.report_form(study, ready=swept and not bench().awaits(pending))
with files:
    sharing.study_form(study, ready=swept)
