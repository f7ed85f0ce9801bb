"""How trips are measured, what is minimised, and the limit on trips."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.assembly.travel import BY_ROAD, GREATEST_POWER, LEAST_POWER
from frontier.output import quantities
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.travel.roads import SPEEDS
from frontier.ui import messages
from frontier.ui.data.changes import attempt, change, take_files
from frontier.ui.data.parts import layer_row, typed_option
from frontier.ui.session import bound, bound_list
from frontier.ui.uploads import FORMATS, uploader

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


def travel_form(study: Study) -> None:
    """The kind of travel with its own options, the objective, and the files that travel needs."""
    scenario, problem = study.scenario, study.problem
    with st.container(horizontal=True):
        if not scenario.layers_in("trips"):
            _kind_picker(scenario)
        objective = bound_list(
            "objective", OBJECTIVES, scenario.objective, lambda name: change(objective=name)
        )
        st.selectbox("Make least", format_func=OBJECTIVES.__getitem__, width=220, **objective)
        label = f"Longest trip ({quantities.trip_unit(problem)})"
        typed_option(
            label, "max_trip", scenario.max_trip, "no limit", "No community travels farther, or longer."
        )
        if scenario.is_by_road:
            meaning = "From a road to a site's fence. It is a straight line that may cross anything."
            typed_option(
                "Longest access track", "max_access", scenario.max_access, "1 km", meaning, problem.units
            )
    st.caption(messages.literal(f"Trips are measured {problem.travel.description}."))
    if scenario.measure == "time":
        _speeds(scenario)
    for layer in (*scenario.layers_in("roads"), *scenario.layers_in("trips")):
        layer_row(layer.role, layer)
    uploader(
        "Upload roads",
        "roads",
        partial(take_files, "roads", None),
        f"Any layer of lines, or an extract. {FORMATS}",
    )
    if scenario.layers_in("candidates"):
        meaning = (
            "Costs by name: columns for community, candidate and cost, or "
            "candidates across and communities down."
        )
        uploader("Your own trip table", "trips", partial(take_files, "trips", None), meaning)


def _kind_picker(scenario: Scenario) -> None:
    kinds = [kind for kind in KINDS if kind not in BY_ROAD or scenario.layers_in("roads")]
    is_norm = scenario.travel_in_use.startswith("lp:")
    current = USUAL_NORM if is_norm else scenario.travel_in_use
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
            st.number_input(messages.literal(name), min_value=0.0, format="%g", width=115, **entry)
