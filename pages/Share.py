"""The report, and saving and opening studies."""

import streamlit as st

from frontier.files.decision import chosen, open_questions
from frontier.files.study_file import SUFFIX, study_bytes
from frontier.plots import phrases
from frontier.plots.report import report_html
from frontier.ui import shell, text, uploads
from frontier.ui.session import bench

study = shell.page(__file__)
decision = chosen(study)
pending = open_questions(study)

text.answer(phrases.headline(study, decision))
shell.solve_for(pending)
report, save, load = (column.container(border=True, height="stretch") for column in st.columns(3))
with report:
    st.markdown("**Report**")
    st.write("The question, assumptions, frontier and this plan, on one page that opens offline and prints.")
    st.download_button(
        "Download report",
        lambda: report_html(study),
        "report.html",
        "text/html",
        type="primary",
        icon=":material/description:",
        disabled=bool(pending) or bench().sweep is not None,
        on_click="ignore",
    )
with save:
    st.markdown("**Save this study**")
    st.write(
        "The data, land, settings, frontier and kept plans, as one file. Save before you reload the page."
    )
    st.download_button(
        "Download study",
        lambda: study_bytes(study),
        f"study{SUFFIX}",
        "application/zip",
        icon=":material/save:",
        on_click="ignore",
    )
with load:
    st.markdown("**Open a study**")
    uploads.study_form()
