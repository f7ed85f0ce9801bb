"""The controls for the planner's question, and for exploring other plans without losing it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.errors import InputError
from frontier.output import answers, quantities
from frontier.output.glossary import GLOSSARY
from frontier.study.decision import Decision, chosen, needed_reach
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.amounts import amount_field, percentage, setback_field
from frontier.ui.session import bench, bound, is_behind, mark_drawn, pressed

FIELD_PIXELS = 190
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
        st.button(
            "Back to your question",
            icon=":material/undo:",
            help=meaning,
            type="primary",
            **pressed("back", ask),
        )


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
    is_travel_alone = study.prices.is_money and not (problem.site_costs or problem.onward)
    st.segmented_control(
        "Limit",
        [name for name in names if name != "travel" or is_travel_alone or brief.ask == name],
        format_func=names.__getitem__,
        required=True,
        help="Set a budget and get the largest setback that it buys, or set the setback and get its cost.",
        **bound("ask", brief.ask, _switch_question, "default"),
    )
    label, meaning = _limit_labels(study, noun)[brief.ask]
    name, value = f"limit-{brief.ask}", getattr(brief, brief.ask)

    def store(number: float | None) -> None:
        if number is None:
            raise InputError("Type a number here.")
        ask(**{"ask": brief.ask, brief.ask: number})

    if brief.ask == "setback":
        setback_field(problem, label, name, value or 0.0, store, help=meaning, width=FIELD_PIXELS)
    else:
        unset, read = f"{brief.percent:g}% more", percentage if brief.ask == "percent" else None
        amount_field(label, name, value, store, read, help=meaning, placeholder=unset, width=FIELD_PIXELS)


def counting_field(study: Study, usual: float) -> None:
    """Choose the distance from a site within which its neighbours are counted."""
    setback_field(
        study.problem,
        "Count them within",
        "within",
        study.brief.within,
        lambda distance: bench().ask(within=distance or None),
        placeholder=quantities.kept(study.problem, usual),
        width=FIELD_PIXELS,
    )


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
        "travel": (f"Budget ({quantities.travel_unit(problem)})", "The most travel, at any price."),
        "setback": ("Setback", GLOSSARY["Setback"]),
    }


def _switch_question(kind: str) -> None:
    """Start the new question from the plan on screen."""
    study = bench().snapshot()
    decision, start = chosen(study), None
    plan, baseline = decision.plan, decision.baseline
    if kind == "setback" and plan:
        start = (
            _number(quantities.kept(study.problem, plan.D)) / quantities.setback_unit(study.problem).factor
        )
    elif kind == "amount" and study.brief.amount is None:
        usual = baseline and baseline.cost + baseline.base_cost * study.brief.percent / 100
        cost = decision.ceiling or (plan and plan.cost) or usual
        start = _number(wording.up(cost)) if cost and cost > 0 else None
    elif kind == "travel" and study.brief.travel is None and plan:
        start = _number(wording.up(plan.travel))
    ask(ask=kind, **({} if start is None else {kind: float(f"{start:.15g}")}))


def _number(rounded: str) -> float:
    return float(wording.typed(rounded))
