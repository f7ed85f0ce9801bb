"""The Map page's ways to choose, keep and download a plan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.land.clearance import too_close
from frontier.model import wording
from frontier.model.results import Plan
from frontier.output import answers, quantities
from frontier.output.exports import plan_csv, plan_geojson, plan_geopackage
from frontier.output.glossary import GLOSSARY
from frontier.study.decision import Decision, decide
from frontier.study.study import Study
from frontier.study.workbench import Workbench
from frontier.tradeoff.questions import Question
from frontier.ui import asking, messages
from frontier.ui.data.changes import attempted
from frontier.ui.downloads import download
from frontier.ui.session import bench, bound, bound_list, pressed
from frontier.ui.waiting import News, begin
from frontier.ui.widgets import keep_form, wgs84_toggle

EXPORTS = (
    ("GeoPackage, with the land", plan_geopackage, "plan.gpkg"),
    ("GeoJSON, for a GIS", plan_geojson, "plan.geojson"),
    ("CSV, for a spreadsheet", plan_csv, "plan.csv"),
)


def plan_pickers(study: Study, decision: Decision) -> None:
    """Choose the number of sites, a setback along its curve, or a kept plan."""
    explored = study.brief.explored if decision.explored else None
    asking.sites_picker(
        None if decision.name else decision.p,
        lambda p: bench().explore(p, explored[1]) if explored else asking.ask(p=p),
    )
    _setback_slider(study, decision)
    if study.kept:
        choice = bound_list(
            "kept", ["", *study.kept], decision.name or "", lambda name: bench().ask(kept=name or None)
        )
        st.selectbox("Kept plan", format_func=lambda name: name or "(none)", **choice)


def keep_and_download(study: Study, plan: Plan) -> None:
    """Keep the plan for comparing, or take it to a GIS or a spreadsheet."""
    problem = study.problem
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Keep plan"):
            keep_form(plan, answers.plan_name(problem, plan), "keep-chosen")
        menu = st.popover("Export plan", key="export", on_change="rerun")
    if menu.open:
        with menu:
            wgs84 = wgs84_toggle(problem)
            for label, write, name in EXPORTS:
                download(label, partial(write, problem, plan, wgs84=wgs84), name)


def closing_question(study: Study, plan: Plan | None) -> list[Question]:
    """The question of what the plan costs without the existing facilities that break its setback."""
    if plan is None or not too_close(study.problem, plan.D).any():
        return []
    return [Question("closing", plan.p, plan.D)]


def closing_offer(study: Study, plan: Plan) -> None:
    """What closing those facilities would cost, and a button to do it."""
    for question in closing_question(study, plan):
        found = study.answers.get(question)
        if found and found.plan:
            noun = quantities.cost_noun(study.problem, study.prices)
            cost = quantities.cost(study.problem, study.prices, found.plan.priced(study.prices).cost)
            messages.say([f"With them closed, the least {noun} is {cost}, not {wording.about(plan.cost)}."])
            close = partial(begin, partial(_close, plan))
            st.button("Close them", help="Reopen them on the Data page.", **pressed("close", close))
        elif found:
            messages.say(["With them closed:", found.reason])


def _setback_slider(study: Study, decision: Decision) -> None:
    """Its stops are the curve's, the answer to the question, and the plan on show."""
    p = study.brief.p if decision.name else decision.p
    own = decide(study, p).plan if decision.explored or decision.name else None
    label = partial(quantities.kept, study.problem)
    plans = [*reversed(study.frontier.curve(p)), own, decision.plan]
    stops = {label(plan.D): plan.D for plan in plans if plan}
    if len(stops) > 1:
        labels = sorted(stops, key=stops.__getitem__)
        value = label(decision.plan.D) if decision.plan else labels[0]
        st.select_slider(
            f"Setback ({quantities.setback_unit(study.problem).name})",
            labels,
            help=f"{GLOSSARY['Setback']} Sliding leaves your question as it is.",
            **bound("slide", value, lambda stop: bench().explore(p, stops[stop]) if stop in stops else None),
        )


def _close(plan: Plan, workbench: Workbench) -> News:
    news = attempted(workbench, lambda scenario: replace(scenario, close_within=plan.D))
    if plan.p in workbench.study.brief.ps:
        workbench.explore(plan.p, plan.D)
    return news
