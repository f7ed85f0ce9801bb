"""Where a study starts: a file of communities, an extract, or an example."""

from functools import partial

import streamlit as st

from frontier.model import wording
from frontier.model.units import METRES
from frontier.output.tables import communities_table
from frontier.reading import Source
from frontier.study.examples.catalogue import EXAMPLES, example
from frontier.study.replacing import layers_elsewhere
from frontier.study.revising import in_units
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.data.changes import attempt, draft_of, refusal, remove, take, take_files
from frontier.ui.data.reading import reading_form
from frontier.ui.session import bound, bound_list
from frontier.ui.uploads import FORMATS, uploader


def start_form(study: Study) -> None:
    """The main upload, and what became of the last change."""
    meaning = (
        "A row for each place, with coordinates and perhaps a "
        "population and a name. An OpenStreetMap extract "
        f"(.osm.pbf) gives communities, starting rules and roads at once. {FORMATS}"
    )
    uploader("Upload your communities, or an OpenStreetMap extract", "communities", _take, meaning)
    _refused_change()
    if elsewhere := layers_elsewhere(study.scenario):
        messages.say(
            [
                "These layers lie far from the communities: "
                f"{wording.listed([layer.label for layer in elsewhere])}."
            ]
        )
        st.button("Drop them", icon=":material/delete:", on_click=remove, args=elsewhere)


def communities_form(study: Study) -> None:
    """The examples, the unit, and how the communities are read."""
    scenario = study.scenario
    current = next(
        (name for name, title in EXAMPLES.items() if scenario.is_example and title == scenario.title), None
    )
    with st.container(horizontal=True):
        choice = bound_list(
            "example", EXAMPLES, current, lambda name: attempt(lambda _: example(name)) if name else None
        )
        st.selectbox("Use an example", format_func=EXAMPLES.__getitem__, **choice)
        if scenario.communities.crs:
            units = bound(
                "units", scenario.units, lambda units: attempt(partial(in_units, units=units)), "default"
            )
            st.segmented_control(
                "Unit of distance", list(METRES), required=True, help="For setbacks and trips.", **units
            )
    if draft := draft_of(scenario.layers_in("communities")[0]):
        reading_form("communities", draft)
    else:
        st.caption("The first communities")
        st.dataframe(communities_table(study.problem), hide_index=True, height=220)


def _take(sources: list[Source]) -> None:
    take_files("communities", None, sources)


def _refused_change() -> None:
    refused = refusal()
    if refused is None:
        return
    with st.container(border=True):
        if refused.cause:
            messages.error(f"{refused.cause} The study is as it was.")
        if alone := refused.alone:
            st.button(
                "Drop the old layers, and use this file",
                type="primary",
                on_click=attempt,
                args=(lambda _: alone,),
            )
        elif refused.draft:
            reading_form("draft", refused.draft)
            if not refused.cause:
                st.button("Add as it is", type="primary", on_click=take, args=(refused.draft,))
        st.button("Cancel", on_click=st.session_state.pop, args=("refusal", None))
