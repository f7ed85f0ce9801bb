"""What if: some sites stay where the planner puts them, and the rest are solved for."""

from dataclasses import replace

import numpy as np
import streamlit as st

from frontier.judge.faults import site_faults
from frontier.model.arrays import Floats, Ints
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import answers, quantities, sentences, tables
from frontier.output.figures.editing import editable_map
from frontier.study.decision import Decision
from frontier.study.numbering import numbered_like, partners
from frontier.study.study import Study
from frontier.tradeoff.questions import Question
from frontier.ui import messages, site_entry, widgets
from frontier.ui.chart import chart
from frontier.ui.map_view import Edit
from frontier.ui.shell import solve_for

PIN, UNPIN = "Pin", "Unpin"


def pin(study: Study, decision: Decision) -> None:
    """A map to pin sites on, and the best plan that contains them."""
    problem, free = study.problem, decision.plan
    if free is None:
        messages.answer(answers.headline(study, decision))
        solve_for(decision.pending)
        return
    pins, ground, refusal = site_entry.entered(study, "pins")
    faults = _faults(problem, free, ground)
    question = Question("plan", free.p, free.D, study.brief.prove, tuple(map(tuple, ground.tolist())))
    found = study.answers.get(question)
    solved = numbered_like(free, found.plan).priced(study.prices) if pins and found and found.plan else None
    sites, places = _with_pins(problem, solved or free, ground)

    def edit(edit: Edit) -> None:
        k = places.tolist().index(edit.site) if edit.site in places else None
        if edit.action == PIN:
            site_entry.store("pins", [*pins, *site_entry.exactly(problem, sites[[edit.site]])])
        elif pins or not refusal:
            site_entry.store("pins", site_entry.edited(problem, pins, k, edit))

    hint = "Click a site to pin it, or the map to pin one there."
    messages.answer(answers.pinned_sentence(problem, solved, free, len(pins)) if solved else hint)
    left, right = widgets.map_and_panel()
    with left:
        names = dict(zip(places.tolist(), (pin.name for pin in pins), strict=True))
        figure = editable_map(
            problem,
            free.D,
            sites,
            solved if pins else free,
            names=[names.get(k, "") for k in range(len(sites))],
            actions=[UNPIN if k in names else PIN for k in range(len(sites))],
            pinned=names,
        )
        chart(figure, "pinned-map", "Map of the plan with its pinned sites", edit)
    with right:
        messages.warnings([*faults, *([found.reason] if found and found.reason else [])])
        if solved:
            messages.warnings(sentences.plan_warnings(problem, solved))
            messages.say([sentences.gap(solved, "with these pins")])
            widgets.keep_form(replace(solved, travel_bound=None), "With pinned sites", "keep-pinned")
        st.caption(
            f"Pinned sites are square, and stay where they are. The rest of the {free.p} are placed anew, "
            f"with a setback of {quantities.setback(problem, free.D)}."
        )
        if pins:
            st.button("Unpin all", on_click=site_entry.store, args=("pins", []))
        site_entry.sites_form(study, "pins", refusal)
        solve_for(decision.pending or ([question] if pins and not (found or faults) else []))
    if solved:
        widgets.table(tables.sites_table(problem, solved), 420)


def _with_pins(problem: Problem, plan: Plan, pins: Floats) -> tuple[Floats, Ints]:
    """The plan's sites with each pin in place of the one that it is nearest to, and the pins' places."""
    fitting = min(len(pins), plan.p)
    places = np.concatenate(
        [partners(problem.to_flat(pins[:fitting]), plan.flat), np.arange(fitting, len(pins))]
    )
    sites = np.vstack([plan.sites, pins[fitting:]])
    sites[places] = pins
    return sites, places


def _faults(problem: Problem, plan: Plan, pins: Floats) -> list[str]:
    """Why these pins cannot be solved for, under the numbers that they have on the map."""
    if len(pins) > plan.p:
        return [f"{len(pins)} sites are pinned, but the plan has only {plan.p}."]
    if not site_faults(problem, pins, plan.D):
        return []
    return [
        "A pinned site must keep the rules.",
        *site_faults(problem, _with_pins(problem, plan, pins)[0], plan.D),
    ]
