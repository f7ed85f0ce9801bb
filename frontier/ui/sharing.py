"""The forms of the page Save and share."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.output.report import default_date, default_title, report_html
from frontier.reading import Source
from frontier.study.saving import SUFFIX, read_study, study_bytes
from frontier.study.storing import KEPT_DAYS, Store
from frontier.study.study import Study
from frontier.study.workbench import Workbench
from frontier.ui.downloads import download
from frontier.ui.session import bench, bound, pressed
from frontier.ui.uploads import uploader
from frontier.ui.visitors import the_opening
from frontier.ui.waiting import News, begin

REPORT = "report.html"


def report_form(study: Study, ready: bool) -> None:
    """The report's title, author and date, and its download."""
    st.markdown("**Report**")
    st.write(
        "The recommendation, its alternatives and a sheet for each site, in one file that opens offline and "
        "prints. It comes once the alternatives are worked out, or without them if you press Stop."
    )
    for name, usual in (("title", default_title(study)), ("author", ""), ("date", default_date())):
        entry = bound(f"cover-{name}", getattr(study.cover, name), partial(_write_cover, name))
        st.text_input(name.capitalize(), placeholder=usual, max_chars=200, **entry)
    download("Download report", partial(report_html, study), REPORT, ready, type="primary")


def study_form(study: Study, ready: bool) -> None:
    """Save the study, open another, or delete what the server keeps."""
    st.markdown("**Study**")
    st.write("The data, rules, settings, results and kept plans, as one file to archive or pass on.")
    download("Download study", partial(study_bytes, study), f"study{SUFFIX}", ready)
    meaning = "Undo in the sidebar brings back the one that is open now."
    uploader("Open a study. It replaces this one.", "study", _open, meaning, suffixes=[SUFFIX])
    if (store := bench().store) and store.has_replaced:
        back = pressed("replaced", partial(_bring_back, store))
        st.button("Bring back the study from before", icon=":material/history:", type="tertiary", **back)
    st.caption(
        f"This server keeps your study for {KEPT_DAYS} days after your last visit, while it has room, "
        "for this browser only."
    )
    with st.popover("Delete my study", icon=":material/delete:", key=f"delete-{bench().erasures}"):
        st.write("This removes your data and plans from the server, and cannot be undone.")
        st.button("Delete for good", type="primary", **pressed("delete-for-good", _delete))


def _write_cover(name: str, text: str) -> None:
    bench().edit(lambda now: replace(now, cover=replace(now.cover, **{name: text.strip()})))


def _open(sources: list[Source]) -> None:
    opening = the_opening()

    def opened(workbench: Workbench) -> News:
        workbench.open(opening.adopted(read_study(sources[0].data)))
        return {"toast": f"Opened {sources[0].name}."}

    begin(opened)


def _bring_back(store: Store) -> None:
    opening = the_opening()
    begin(lambda workbench: workbench.open(opening.adopted(store.load_replaced())))


def _delete() -> None:
    bench().erase(the_opening().study)
