"""Facilities that already serve, the shortlist, and capacities."""

from functools import partial

import streamlit as st

from frontier.output import quantities
from frontier.study.study import Study
from frontier.ui.data.changes import change, take_files
from frontier.ui.data.parts import layer_row
from frontier.ui.session import bound
from frontier.ui.uploads import FORMATS, uploader


def facilities_form(study: Study) -> None:
    """A layer's own capacities are chosen with its other columns."""
    scenario, problem = study.scenario, study.problem
    st.number_input(
        f"Capacity of a new site ({quantities.weight_unit(problem)})",
        min_value=0.0,
        format="%.12g",
        placeholder="no limit",
        help="A community may then be split among sites.",
        width=260,
        **bound("capacity", scenario.capacity, lambda most: change(capacity=most or None)),
    )
    meaning = f"They keep serving. The number of sites counts new ones only. {FORMATS}"
    uploader("Existing facilities", "existing", partial(take_files, "existing", None), meaning, several=True)
    for k, layer in enumerate(scenario.layers_in("existing")):
        layer_row(f"existing-{k}", layer)
    if scenario.layers_in("existing"):
        st.number_input(
            f"Close those that break a setback of ({quantities.distance_unit(problem)})",
            min_value=0.0,
            format="%.10g",
            help=f"{len(problem.existing):,} are open.",
            width=260,
            **bound("close", scenario.close_within, lambda D: change(close_within=D)),
        )
    meaning = f"A shortlist of points or parcels. Sites are then chosen among them. {FORMATS}"
    uploader("Candidates", "candidates", partial(take_files, "candidates", None), meaning)
    for layer in scenario.layers_in("candidates"):
        layer_row("candidates", layer)
