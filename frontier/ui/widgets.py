"""Controls and displays that several pages use."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.results import Plan
from frontier.model.settings import NO_PRICES
from frontier.output import answers, quantities
from frontier.output.glossary import GLOSSARY
from frontier.study.decision import Decision, decide
from frontier.study.study import Study
from frontier.tradeoff.insights import rise, trips
from frontier.ui import messages
from frontier.ui.session import bench, bound
from frontier.ui.shell import open_page

ASK_NAMES = {"percent": "% more cost", "amount": "An amount", "setback": "A required setback"}


def download(label: str, make: Callable[[], bytes], name: str, ready: bool = True, **style: Any) -> None:
    """A button for a file, which is made now if it is `ready`.

    Streamlit would delete a file that is made on the click after the next two runs of any visitor, and those
    can come before the browser fetches it.
    """
    look: dict[str, Any] = {
        "icon": ":material/download:",
        "help": None if ready else "Ready when the solving has ended.",
    } | style
    st.download_button(label, make() if ready else b"", name, disabled=not ready, on_click="ignore", **look)


def sites_picker(current: int | None) -> None:
    """Choose the number of sites."""
    st.segmented_control(
        "Sites",
        bench().study.brief.ps,
        required=True,
        help="The number of new facilities. Add other numbers in the sidebar.",
        **bound("p", current, lambda p: bench().ask(p=p, kept=None) if p else None, "default"),
    )


def question_row(study: Study) -> None:
    """Choose the number of sites and a budget or a required setback, and go to the plan that answers."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        sites_picker(study.brief.p)
        if len(study.problem.protected):
            _limit_picker(study)
        if st.button("See the map", icon=":material/map:", type="primary"):
            bench().ask(kept=None)
            open_page("Map")


def _limit_picker(study: Study) -> None:
    workbench, brief = bench(), study.brief
    st.segmented_control(
        "Limit",
        list(ASK_NAMES),
        format_func=ASK_NAMES.__getitem__,
        required=True,
        help="Set a budget and get the largest setback that it buys, or set the setback and get its cost.",
        **bound("ask", brief.ask, _switch_question, "default"),
    )
    label, meaning = {
        "percent": (
            "Extra cost (%)",
            "Per cent above what the chosen number of sites costs with no setback.",
        ),
        "amount": (
            f"Budget ({quantities.cost_unit(study.problem, study.prices)})",
            "The most that a plan may cost.",
        ),
        "setback": (f"Setback ({quantities.distance_unit(study.problem)})", GLOSSARY["Setback"]),
    }[brief.ask]
    value, ask = getattr(brief, brief.ask) or 0.0, brief.ask
    step = 1.0 if ask == "percent" or not value else float(f"1e{int(f'{value:e}'.partition('e')[2]) - 1}")
    store = bound(f"limit-{ask}", value, lambda value: workbench.ask(**{ask: value}, kept=None))
    st.number_input(label, min_value=0.0, step=step, format="%.12g", help=meaning, width=190, **store)


def _switch_question(ask: str) -> None:
    """Start the new question from the answer on screen."""
    workbench = bench()
    decision, start = decide(workbench.snapshot(), workbench.study.brief.p), {}
    if ask == "amount" and workbench.study.brief.amount is None:
        if cost := decision.ceiling or (decision.plan and decision.plan.cost):
            start = {"amount": float(wording.typed(wording.up(cost)))}
    elif ask == "setback" and decision.plan:
        start = {"setback": float(wording.typed(quantities.kept(workbench.study.problem, decision.plan.D)))}
    workbench.ask(ask=ask, kept=None, **start)


def headline(study: Study, decision: Decision) -> None:
    """The answer, and what is proved about it."""
    messages.answer(answers.headline(study, decision))
    messages.say(answers.proofs(study.problem, decision))


def plan_figures(study: Study, plan: Plan, baseline: Plan | None) -> None:
    """A plan's main figures in a column."""
    problem, travel = study.problem, trips(study.problem, plan)
    unit = quantities.distance_unit(problem)
    more = quantities.percent(rise(baseline, plan)) if baseline and baseline.cost else "–"
    figures = [
        (f"Cost ({quantities.cost_unit(problem, plan.prices)})", wording.about(plan.cost), GLOSSARY["Cost"]),
        ("Above no setback", more, "Against the same number of sites placed with no setback."),
        (f"Mean trip ({unit})", wording.about(travel.mean, 3), "The weighted mean distance to a facility."),
        (f"Longest trip ({unit})", wording.about(travel.worst, 3), "The farthest that anybody travels."),
    ]
    with st.container(gap="xsmall"):
        for label, value, meaning in figures:
            st.metric(label, value, help=meaning)


def keep_form(plan: Plan, suggestion: str, key: str) -> None:
    """Keep a plan under a name, to compare it later."""
    with (
        st.form(key, border=False, clear_on_submit=True, width="content"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = (
            st.text_input("Name for this plan", placeholder=suggestion, max_chars=60, width=260).strip()
            or suggestion
        )
        if st.form_submit_button("Keep", help="Kept plans can be compared under What if."):
            taken = bench().study.kept
            name = next(
                free
                for k in range(1, len(taken) + 2)
                if (free := f"{name} ({k})" if k > 1 else name) not in taken
            )
            bench().keep(name, plan.priced(NO_PRICES))
            st.session_state.toast = f"Kept as '{name}'."
            st.rerun()
