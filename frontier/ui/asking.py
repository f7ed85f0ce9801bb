"""The controls for the planner's question, and for exploring other plans without losing it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.settings import NO_PRICES
from frontier.output import answers, quantities
from frontier.output.glossary import GLOSSARY
from frontier.study.decision import Decision, chosen, needed_reach
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.session import bench, bound, is_behind, mark_drawn

ASK_NAMES = {
    "percent": "% more cost",
    "amount": "An amount",
    "travel": "So much travel",
    "setback": "A required setback",
}


def ask(**changes: Any) -> None:
    """Change the question, and show its answer."""
    bench().ask(kept=None, explored=None, **changes)


def way_back(study: Study, decision: Decision) -> None:
    """While another plan is on show, a button that returns to the question."""
    if decision.explored or decision.name:
        question = answers.question(replace(study, brief=replace(study.brief, kept=None, explored=None)))
        meaning = messages.literal(question)
        st.button("Back to your question", icon=":material/undo:", help=meaning, on_click=ask, type="primary")


def extend_curve(study: Study, decision: Decision) -> None:
    """Have the frontier go as far as the plan on show. Call it before solving."""
    if (reach := needed_reach(study, decision)) != study.brief.reach:
        was_current = not is_behind()
        bench().ask(reach=reach)
        if was_current:
            mark_drawn()


def sites_picker(current: int | None, store: Callable[[int], None] = lambda p: ask(p=p)) -> None:
    """Choose the number of sites."""
    st.segmented_control(
        "Sites",
        bench().study.brief.ps,
        required=True,
        help="The number of new facilities. Add other numbers in the sidebar.",
        **bound("p", current, lambda p: store(p) if p else None, "default"),
    )


def question_controls(study: Study) -> None:
    """Choose the number of sites, and a budget or a required setback."""
    problem, brief = study.problem, study.brief
    sites_picker(brief.p)
    if len(problem.protected) == 0:
        return
    noun = quantities.cost_noun(problem, study.prices)
    names = ASK_NAMES if noun == "cost" else ASK_NAMES | {"percent": "% longer", "amount": f"A {noun}"}
    st.segmented_control(
        "Limit",
        [name for name in names if name != "travel" or study.prices.is_money or brief.ask == name],
        format_func=names.__getitem__,
        required=True,
        help="Set a budget and get the largest setback that it buys, or set the setback and get its cost.",
        **bound("ask", brief.ask, _switch_question, "default"),
    )
    label, meaning = _limit_labels(study, noun)[brief.ask]
    value = getattr(brief, brief.ask) or 0.0
    step = 1.0 if brief.ask == "percent" or not value else 10.0 ** (math.floor(math.log10(value)) - 1)
    store = bound(f"limit-{brief.ask}", value, lambda value: ask(**{brief.ask: value}))
    label = messages.literal(label) if study.prices.is_money else label
    st.number_input(label, min_value=0.0, step=step, format="%.12g", help=meaning, width=190, **store)


def _limit_labels(study: Study, noun: str) -> dict[str, tuple[str, str]]:
    problem = study.problem
    return {
        "percent": (
            "Extra cost (%)" if noun == "cost" else "Longer by (%)",
            f"Per cent above the {noun} of the chosen number of sites with no setback.",
        ),
        "amount": (
            f"Budget ({quantities.cost_unit(problem, study.prices)})",
            f"The most that the {noun} may be.",
        ),
        "travel": (f"Budget ({quantities.cost_unit(problem, NO_PRICES)})", "The most travel, at any price."),
        "setback": (f"Setback ({quantities.distance_unit(problem)})", GLOSSARY["Setback"]),
    }


def _switch_question(kind: str) -> None:
    """Start the new question from the plan on screen."""
    study = bench().snapshot()
    decision, start = chosen(study), None
    plan = decision.plan
    if kind == "setback" and plan:
        start = quantities.kept(study.problem, plan.D)
    elif (
        kind == "amount" and study.brief.amount is None and (cost := decision.ceiling or (plan and plan.cost))
    ):
        start = wording.up(cost)
    elif kind == "travel" and study.brief.travel is None and plan:
        start = wording.up(plan.travel)
    ask(ask=kind, **({kind: float(wording.typed(start))} if start else {}))
