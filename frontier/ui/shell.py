"""What surrounds every page: navigation, the sidebar, and the progress of solving."""

import threading
import time
from collections.abc import Iterable
from pathlib import Path

import streamlit as st

from frontier.compiled.kernels import COMPILING, is_compiling
from frontier.model.errors import FrontierError
from frontier.model.wording import without_options
from frontier.study.study import Study
from frontier.tradeoff.questions import Question
from frontier.tradeoff.runner import Progress
from frontier.ui import messages
from frontier.ui.downloads import deliver
from frontier.ui.session import bench, is_behind, recalled, remember, unseen_refusal
from frontier.ui.sidebar import sidebar
from frontier.ui.tabs import catch_up, link_tab
from frontier.ui.waiting import await_changes
from frontier.ui.watchdog import fell_silent

PAGES = {
    "Data": ("Data", "table"),
    "Frontier": ("Frontier", "show_chart"),
    "Budget": ("Budget", "payments"),
    "Map": ("Map", "map"),
    "What_if": ("What if", "compare"),
    "Share": ("Save and share", "save"),
}
ICON = (  # drawn here, because Streamlit fetches a named icon from the internet
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M1 13l7-2V7l7-4" fill="none" stroke="#0072B2" stroke-width="2.5"/></svg>'
)
STYLE = """
.stMainBlockContainer { padding: 4rem 2rem 2rem }
@media (max-width: 640px) { .stMainBlockContainer { padding-inline: .75rem } }
.st-key-unseen, [data-testid=stLayoutWrapper]:has(> .st-key-unseen) { position: absolute }
.stHorizontalBlock > :has(> [class*="st-key-refused-"]) { flex: 1 0 100% }
.st-key-changes p { text-align: left }
"""
SIDEBAR_PIXELS = 230
POLL_SECONDS = 0.3
REDRAW_SHARE, LONGEST_UNDRAWN = 0.4, 8.0  # of a sweep's age, and in seconds: its curves change ever less

_script = threading.local()


def main(root: Path) -> None:
    """Run the page that the visitor asked for. `root` holds `app.py` and `pages`."""
    st.set_page_config(
        page_title="Frontier", page_icon=ICON, layout="wide", initial_sidebar_state=SIDEBAR_PIXELS
    )
    st.html(f"<style>{STYLE}</style>")
    home = st.Page(lambda: open_page("Frontier"), title="Start", default=True, visibility="hidden")
    pages = [
        st.Page(root / "pages" / f"{name}.py", title=title, icon=f":material/{icon}:")
        for name, (title, icon) in PAGES.items()
    ]
    page = st.navigation([home, *pages], position="top")
    if st.session_state.get("page") != page.title:
        st.session_state.update(page=page.title, refused=None, wanted_file=None)
    with st.container():  # always there, so that what follows keeps its place
        await_changes()
    catch_up()
    unseen = st.container(key="unseen")
    with unseen:
        link_tab()
    sidebar()
    _script.inside = True
    try:
        page.run()
    except FrontierError as error:
        messages.error(str(error))
    finally:
        _script.inside = False
    with unseen:
        deliver()
    for message in filter(None, (st.session_state.pop("toast", None), unseen_refusal())):
        st.toast(messages.literal(without_options(message)), duration="long")


def page(script: str) -> Study:
    """Begin a page, and give the study that it shows.

    Streamlit runs a page without `app.py` if the first visit after a start goes straight to it.
    """
    if not getattr(_script, "inside", False):
        main(Path(script).resolve().parents[1])
        st.stop()
    st.session_state.drawn = bench().revision
    st.session_state.polls, st.session_state.drawn_at = 0, time.monotonic()
    st.session_state.drawn_sweep = _sweep_progress()
    study = bench().snapshot()
    # Always there, to keep what follows in place.
    with st.container(horizontal=True, vertical_alignment="center"):
        _warnings(study, always=Path(script).stem == "Data")
    return study


def _warnings(study: Study, always: bool) -> None:
    """Warnings about the data head every page, until the visitor has noted them."""
    about_data = [*study.warnings, *study.problem.warnings, *_weightless(study)]
    shown = about_data if always or recalled("noted", None) != about_data else []
    messages.warnings([*_storing_trouble(), *shown])
    if shown and not always:
        meaning = "It stays on Data, and in the report."
        st.button("Noted", type="tertiary", help=meaning, on_click=remember, args=("noted", about_data))


def _weightless(study: Study) -> list[str]:
    weights = study.problem.demand.given.weights
    if (none := int((weights == 0).sum())) <= len(weights) / 2:
        return []
    advice = "If that is wrong, pick another weight or layer under Communities, on Data."
    return [f"{none:,} of the {len(weights):,} communities have no weight. {advice}"]


def _storing_trouble() -> list[str]:
    store = bench().store
    unkept = (
        [f"This study would not survive a restart of the server. {store.trouble}"]
        if store and store.trouble
        else []
    )
    return [*st.session_state.get("lost", ()), *unkept]


def open_page(name: str) -> None:
    """Go to another page."""
    st.switch_page(f"pages/{name}.py")


def solve_for(questions: Iterable[Question]) -> None:
    """Have the frontier and these questions solved, show how that goes, and redraw as results arrive."""
    workbench, questions = bench(), list(questions)
    workbench.want(questions)
    for failure in {workbench.failures[key] for key in (None, *questions) if key in workbench.failures}:
        messages.error(failure)
    if workbench.runs or workbench.revision != st.session_state.drawn:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", icon=":material/stop:", on_click=workbench.stop)
            _progress()
    elif workbench.paused and (questions or not workbench.study.finished):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Resume", icon=":material/play_arrow:", on_click=workbench.resume)
            st.caption("Stopped. The plans shown are valid, but better ones may exist.")
    else:
        st.empty()  # so that the charts below keep their place, and with it their zoom


def _sweep_progress() -> Progress | None:
    sweep = bench().sweep
    return sweep.progress if sweep and sweep.board else None


def _has_grown() -> bool:
    """Whether a sweep has added enough to be worth a redraw, which takes time from all solving."""
    sweep, drawn, now = bench().sweep, st.session_state.drawn_sweep, time.monotonic()
    if sweep is None or _sweep_progress() is drawn:
        return False
    pause = min(REDRAW_SHARE * (now - sweep.started), LONGEST_UNDRAWN)
    return drawn is None or now - st.session_state.drawn_at > pause


@st.fragment(run_every=POLL_SECONDS)
def _progress() -> None:
    workbench = bench()
    st.session_state.polls += 1
    polls, run = st.session_state.polls, next(iter(workbench.runs), None)
    grown = _has_grown()
    silent = fell_silent()
    # The first call is part of the page's own run, which must finish drawing before another starts.
    if polls > 1 and (
        workbench.revision != st.session_state.drawn or grown or silent or is_behind() or not run
    ):
        st.rerun()
    if run:
        progress = run.progress
        label = COMPILING if is_compiling() else f"{progress.stage}: {progress.done} of {progress.total}"
        st.progress(progress.done / max(progress.total, 1), label)
