"""How trips are measured, what is minimised, and the limit on trips."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.assembly.travel import BY_ROAD, GREATEST_POWER, LEAST_POWER
from frontier.model import wording
from frontier.output import quantities
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.travel.roads import SPEEDS
from frontier.travel.roads.speeds import TOP
from frontier.ui import messages
from frontier.ui.data.changes import attempt, change
from frontier.ui.data.parts import layer_rows, layer_uploader, typed_option
from frontier.ui.data.reuse import reuse_menu
from frontier.ui.session import bound, bound_list, recalled, remembered

USUAL_NORM = "lp:1.5"
KINDS = {
    "straight": "In a straight line",
    "road-distance": "By road: distance",
    "road-time": "By road: time",
    "rectilinear": "East-west plus north-south",
    USUAL_NORM: "By an lp norm",
}
OBJECTIVES = {
    "total": "Total travel",
    "longest": "The longest trip",
    "weighted-longest": "The largest weight × trip",
}
ADVANCED = ("rectilinear", USUAL_NORM, "weighted-longest")


def travel_form(study: Study) -> None:
    """The kind of travel with its own options, the objective, and the files that travel needs."""
    scenario, problem = study.scenario, study.problem
    with st.container(horizontal=True):
        if not scenario.layers_in("trips"):
            _kind_picker(scenario)
        objectives = _offered(OBJECTIVES, scenario.objective)
        objective = bound_list(
            "objective", objectives, scenario.objective, lambda name: change(objective=name)
        )
        st.selectbox("Make least", format_func=OBJECTIVES.__getitem__, width=220, **objective)
        meaning = (
            f"No community travels farther, or longer. A bare number is in {quantities.trip_unit(problem)}."
        )
        typed_option(
            scenario,
            "max_trip",
            "no limit",
            meaning,
            {"distance": problem.units, "time": "min"}.get(scenario.measure),
        )
        if scenario.is_by_road:
            meaning = "From a road to a site's fence, round any barriers."
            typed_option(scenario, "max_access", "1 km", meaning, problem.units)
            meaning = "Roads with a lower weight limit are closed, unless they admit deliveries."
            typed_option(scenario, "lorry_weight", "any", meaning, "t")
    st.caption(messages.literal(f"Trips are measured {problem.travel.description}."))
    if scenario.measure == "time":
        _speeds(scenario)
    layer_rows(scenario, "roads")
    layer_uploader("Upload roads", "roads", "Any layer of lines, or an extract.")
    if scenario.is_by_road:
        _barriers(scenario)
    if scenario.layers_in("candidates"):
        layer_rows(scenario, "trips")
        meaning = "Columns for community, candidate and cost, or candidates across and communities down."
        layer_uploader("Your own trip table", "trips", meaning)
    with st.expander("Advanced"):
        st.toggle("Also offer norms, and the largest weight × trip", **remembered("advanced-travel"))


def _offered(names: Iterable[str], current: str) -> list[str]:
    return [name for name in names if name not in ADVANCED or name == current or recalled("advanced-travel")]


def _barriers(scenario: Scenario) -> None:
    labels = wording.listed([layer.label for layer in scenario.layers_in("barrier")], 9) or "none"
    with st.expander(messages.literal(f"Barriers to access tracks: {labels}"), key="barriers"):
        layer_rows(scenario, "barrier")
        layer_uploader("Upload barriers", "barrier", "No track crosses these lines or enters these polygons.")
        reuse_menu(scenario, "barrier", "barrier")


def _kind_picker(scenario: Scenario) -> None:
    is_norm = scenario.travel_in_use.startswith("lp:")
    current = USUAL_NORM if is_norm else scenario.travel_in_use
    kinds = [kind for kind in _offered(KINDS, current) if kind not in BY_ROAD or scenario.layers_in("roads")]
    choice = bound_list("travel", kinds, current, lambda kind: change(travel=kind))
    st.selectbox(
        "Travel", format_func=KINDS.__getitem__, width=220, help="Upload roads to travel by road.", **choice
    )
    if is_norm:
        power = bound(
            "power", float(scenario.travel_in_use[3:]), lambda power: change(travel=f"lp:{power:g}")
        )
        st.number_input("Power", LEAST_POWER, GREATEST_POWER, step=0.1, width=120, **power)


def _speeds(scenario: Scenario) -> None:
    def store(name: str, speed: float) -> None:
        attempt(lambda now: replace(now, speeds={**now.speeds, name: speed}))

    with st.expander("Speeds in km/h, where none is posted"), st.container(horizontal=True, gap="xsmall"):
        for name, usual in SPEEDS.items():
            entry = bound(f"speed-{name}", float(scenario.speeds.get(name, usual)), partial(store, name))
            label = "top speed" if name == TOP else name.replace("_", " ")
            st.number_input(label, min_value=0.0, format="%g", width=115, **entry)
