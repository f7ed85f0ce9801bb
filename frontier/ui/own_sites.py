"""What if: one's own sites, with their cost, the rules that they break, and their place on the frontier."""

import math
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from frontier.judge.faults import assess
from frontier.model.errors import FrontierError
from frontier.model.results import Plan
from frontier.output import answers, quantities, sentences, tables
from frontier.output.figures.curves import frontier_figure
from frontier.output.figures.editing import editable_map
from frontier.study.decision import Decision, plan_at, shown_frontier
from frontier.study.study import Study
from frontier.study.typed_sites import TypedSite
from frontier.tradeoff.questions import Question
from frontier.ui import messages, site_entry, widgets
from frontier.ui.chart import chart
from frontier.ui.map_view import Edit
from frontier.ui.session import pressed
from frontier.ui.shell import solve_for


def own_sites(study: Study, decision: Decision) -> None:
    """A map to place sites on, and the verdict on them."""
    problem, D = study.problem, decision.plan.D if decision.plan else study.brief.setback or 0.0
    sites, lonlat, refusal = site_entry.entered(study, "own")
    plan, faults = None, list[str]()
    try:
        plan, faults = assess(problem, lonlat, D, prices=study.prices) if sites else (None, [])
    except FrontierError as error:
        refusal = str(error)

    def edit(edit: Edit) -> None:
        old = None if edit.site is None else sites[edit.site]
        site_entry.revise("own", lambda now: site_entry.edited(problem, now, old, edit))

    messages.answer(answers.own_sentence(problem, plan) if plan else "Click the map to place a site.")
    left, right = widgets.map_and_panel()
    with left:
        names = [site.name for site in sites]
        figure = editable_map(problem, D, lonlat, plan, names=names, actions=["Remove"] * len(sites))
        chart(figure, "own-map", "Map of your sites", edit)
    with right:
        pending = _verdict(study, plan, faults, D) if plan else []
        _buttons(study, decision, sites)
        site_entry.sites_form(study, "own", refusal)
        solve_for([*pending, *decision.pending])
    if plan:
        _details(study, decision, _at_own_setback(plan), sites)


def _verdict(study: Study, plan: Plan, faults: list[str], D: float) -> Sequence[Question]:
    """Say what the sites break and how they compare. Returns what that comparison still needs solved."""
    problem = study.problem
    messages.warnings([*faults, *sentences.plan_warnings(problem, plan)])
    if not faults:
        st.success(f"They keep every rule at the chosen setback of {quantities.setback(problem, D)}.")
    best, pending = plan_at(study, plan.p, _at_own_setback(plan).D, prove=False)
    if best and not pending and math.isfinite(plan.cost):
        messages.say([answers.against_best(plan, best)])
    return pending


def _buttons(study: Study, decision: Decision, sites: list[TypedSite]) -> None:
    st.caption("Drag a site to move it, or click it and then its new place.")
    with st.container(horizontal=True, gap="xsmall"):
        if decision.plan and not sites:
            copies = site_entry.exactly(study.problem, decision.plan.sites)
            st.button(
                "Start from the plan",
                **pressed("own-from-plan", lambda: site_entry.revise("own", lambda now: [*now, *copies])),
            )
        if sites:
            st.button(
                "Remove all",
                **pressed(
                    "own-none",
                    lambda: site_entry.revise("own", lambda now: [site for site in now if site not in sites]),
                ),
            )


def _details(study: Study, decision: Decision, plan: Plan, sites: list[TypedSite]) -> None:
    problem = study.problem
    rows = tables.sites_table(problem, plan)
    rows.loc[: plan.p - 1, "Site"] = [f"{k} {site.name}".strip() for k, site in enumerate(sites, 1)]
    widgets.table(rows, 420)
    left, right = st.columns(2)
    with left:
        plans = {"Your sites": plan} | ({"Chosen plan": decision.plan} if decision.plan else {})
        widgets.table(tables.neighbours_table(problem, plans))
        if math.isfinite(plan.cost):
            widgets.keep_form(plan, "My own sites", "keep-own")
    with right:
        figure = frontier_figure(
            problem, shown_frontier(study), decision, others={"Your sites": plan}, height=340
        )
        chart(figure, "own-frontier", "Your sites against the frontier")


def _at_own_setback(plan: Plan) -> Plan:
    return replace(plan, D=plan.clearance) if math.isfinite(plan.clearance) else plan
