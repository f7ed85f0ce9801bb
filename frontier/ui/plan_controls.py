"""The Map page's ways to choose, keep and download a plan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.land.clearance import too_close
from frontier.model import wording
from frontier.model.results import Plan
from frontier.output import answers, quantities
from frontier.output.exports import plan_csv, plan_geojson
from frontier.output.glossary import GLOSSARY
from frontier.study.study import Study
from frontier.tradeoff.questions import Question
from frontier.ui import messages
from frontier.ui.session import bench, bound, bound_list
from frontier.ui.widgets import download, keep_form


def setback_slider(study: Study, plan: Plan | None) -> None:
    """Slide along the frontier."""
    label = partial(quantities.kept, study.problem)
    stops = {label(point.D): point.D for point in reversed(study.frontier.curve(study.brief.p))}
    if plan:
        stops[label(plan.D)] = plan.D
    if len(stops) > 1:
        labels = sorted(stops, key=stops.__getitem__)
        value = label(plan.D) if plan else labels[0]
        st.select_slider(
            f"Setback ({quantities.distance_unit(study.problem)})",
            labels,
            help=GLOSSARY["Setback"],
            **bound(
                "slide", value, lambda stop: bench().ask(ask="setback", setback=stops.get(stop), kept=None)
            ),
        )


def kept_picker(study: Study) -> None:
    """Show a kept plan."""
    if study.kept:
        current = study.brief.kept if study.brief.kept in study.kept else ""
        choice = bound_list("kept", ["", *study.kept], current, lambda name: bench().ask(kept=name or None))
        st.selectbox("Kept plan", format_func=lambda name: name or "(none)", width=180, **choice)


def keep_and_download(study: Study, plan: Plan) -> None:
    """Keep the plan for comparing, or take it to a GIS or a spreadsheet."""
    with st.container(gap="xsmall"):
        with st.popover("Keep plan", icon=":material/bookmark:", width="stretch"):
            keep_form(plan, answers.plan_name(study.problem, plan), "keep-chosen")
        menu = st.popover(
            "Export plan", icon=":material/download:", width="stretch", key="export", on_change="rerun"
        )
        if menu.open:
            with menu:
                download("GeoJSON, for a GIS", partial(plan_geojson, study.problem, plan), "plan.geojson")
                download("CSV, for a spreadsheet", partial(plan_csv, study.problem, plan), "plan.csv")


def closing_question(study: Study, plan: Plan | None) -> list[Question]:
    """The question of what the plan costs without the existing facilities that break its setback."""
    if plan is None or not too_close(study.problem, plan.D).any():
        return []
    return [Question("closing", plan.p, plan.D)]


def closing_offer(study: Study, plan: Plan) -> None:
    """What closing those facilities would cost, and a button to do it."""
    for question in closing_question(study, plan):
        if found := study.answers.get(question):
            cost = quantities.cost(study.problem, study.prices, found.plan.priced(study.prices).cost)
            with st.container(horizontal=True, vertical_alignment="center"):
                messages.say(
                    [f"With them closed, the cheapest plan costs {cost}, not {wording.about(plan.cost)}."]
                )
                st.button("Close them", help="Reopen them on the Data page.", on_click=_close, args=(plan.D,))


def _close(D: float) -> None:
    bench().ask(ask="setback", setback=D)
    bench().use(replace(bench().study.scenario, close_within=D))
