"""Where a study starts: a file of communities, an extract, or an example."""

from functools import partial

import streamlit as st

from frontier.model import wording
from frontier.model.options import UNITS, VALUES
from frontier.output.tables import communities_table
from frontier.study.examples.catalogue import EXAMPLES, example
from frontier.study.replacing import layers_elsewhere
from frontier.study.revising import in_units
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.amounts import amount_field
from frontier.ui.data.changes import attempt, change, draft_of, remove
from frontier.ui.data.parts import FIELD_PIXELS, layer_uploader, typed_option, waiting_draft
from frontier.ui.data.reading import reading_form
from frontier.ui.session import bound, bound_list, pressed

PLACE = "the-communities"


def start_form(study: Study) -> None:
    """The main upload, and the layers that it leaves behind."""
    meaning = (
        "A row for each place, with coordinates and perhaps a population and a name, or a population grid. "
        "An OpenStreetMap extract (.osm.pbf) gives communities, starting rules and roads at once."
    )
    layer_uploader("Upload your communities, or an OpenStreetMap extract", "communities", meaning)
    if elsewhere := layers_elsewhere(study.scenario):
        labels = wording.listed([layer.label for layer in elsewhere])
        messages.say([f"These layers lie far from the communities: {labels}."])
        st.button("Drop them", icon=":material/delete:", **pressed("drop-far", partial(remove, *elsewhere)))


def communities_form(study: Study) -> None:
    """The examples, the units, and how the communities are read."""
    scenario = study.scenario
    with st.container(horizontal=True):
        _example_picker(scenario)
        if scenario.communities.crs:
            units = bound(
                "units", scenario.units, lambda units: attempt(partial(in_units, units=units)), "default"
            )
            st.segmented_control(
                VALUES["units"].label, UNITS, required=True, help="For setbacks and trips.", **units
            )
    with st.container(horizontal=True):
        amount_field(
            VALUES["weight_scale"].label,
            "weight_scale",
            scenario.weight_scale,
            lambda scale: change(weight_scale=1.0 if scale is None else scale),
            help="Multiplies every weight: such as 0.9, for 0.9 tonnes a home a year.",
            width=FIELD_PIXELS,
        )
        meaning = (
            "What the weights then count, such as tonnes. Loads, capacities and prices are in this unit."
        )
        typed_option(scenario, "weight_unit", "as in the file", meaning)
    layer = scenario.layers_in("communities")[0]
    waiting_draft(PLACE)
    if draft := draft_of(PLACE, layer):
        reading_form("communities", draft)
    if draft is None or (layer.is_from_extract and not layer.choices.sheet):
        st.caption("The first communities")
        st.dataframe(communities_table(study.problem), hide_index=True, height=220)


def _example_picker(scenario: Scenario) -> None:
    titles = {title: name for name, title in EXAMPLES.items()}
    current = titles.get(scenario.title) if scenario.is_example else None
    choice = bound_list(
        "example", EXAMPLES, current, lambda name: attempt(lambda _: example(name)) if name else None
    )
    st.selectbox("Use an example", format_func=EXAMPLES.__getitem__, **choice)
