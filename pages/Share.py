"""The report, and saving and opening studies."""

import streamlit as st

from frontier.output import answers
from frontier.output.report import report_html
from frontier.study.decision import chosen, open_questions
from frontier.study.saving import SUFFIX, study_bytes
from frontier.ui import messages, shell, uploads, widgets
from frontier.ui.session import bench

study = shell.page(__file__)
decision = chosen(study)
pending, swept = open_questions(study), not bench().awaits_sweep(study)

messages.answer(answers.headline(study, decision))
shell.solve_for(pending)
report, save, load = (column.container(border=True, height="stretch") for column in st.columns(3))
with report:
    st.markdown("**Report**")
    st.write("The question, assumptions, frontier and this plan, on one page that opens offline and prints.")
    ready = swept and not pending
    widgets.download("Download report", lambda: report_html(study), "report.html", ready, type="primary")
with save:
    st.markdown("**Save this study**")
    st.write(
        "The data, land, settings, frontier and kept plans, as one file. Save before you reload the page."
    )
    widgets.download("Download study", lambda: study_bytes(study), f"study{SUFFIX}", swept)
with load:
    st.markdown("**Open a study**")
    uploads.study_form()
