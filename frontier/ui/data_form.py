"""The Data page's controls: communities, land, protected points and existing facilities."""

from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.layers import Areas, Points
from frontier.model.units import METRES
from frontier.output.tables import communities_table
from frontier.reading import (
    AREA_SUFFIXES,
    LAYER_MARK,
    POINT_SUFFIXES,
)
from frontier.study.examples.catalogue import EXAMPLES
from frontier.ui.columns_form import columns_form
from frontier.ui.session import bench, bound, bound_list
from frontier.ui.uploads import (
    attempt,
    change,
    change_units,
    other_layers,
    take_boundary,
    take_example,
    take_exclusions,
    take_layer,
    take_points,
    upload_of,
    uploader,
)


def communities_form() -> None:
    """Choose an example, or upload a file and choose its columns."""
    uploader(
        "Upload your communities",
        "communities",
        POINT_SUFFIXES,
        partial(take_points, "communities"),
        "A row for each place, with coordinates and perhaps a population and a name.",
    )
    scenario = bench().study.scenario
    current = next((name for name, title in EXAMPLES.items() if title == scenario.title), None)
    with st.container(horizontal=True):
        st.selectbox(
            "Or use an example",
            format_func=EXAMPLES.__getitem__,
            **bound_list("example", EXAMPLES, current, take_example),
        )
        if scenario.communities.crs:
            units = bound(
                "units", scenario.units, lambda units: attempt(partial(change_units, units)), "default"
            )
            st.segmented_control(
                "Unit of distance", list(METRES), required=True, help="For setbacks and trips.", **units
            )

    if upload_of("communities"):
        columns_form("communities")
    else:
        st.caption("The first communities")
        st.dataframe(communities_table(bench().study.problem), hide_index=True, height=220)


def land_form() -> None:
    """Where sites must be, and where they must not."""
    scenario = bench().study.scenario
    inside = "A boundary, such as a county. Without one, sites stay within the communities' outline."
    uploader("Sites must be INSIDE", "boundary", AREA_SUFFIXES, take_boundary, inside)
    if scenario.boundary or scenario.box:
        _layer_row(f"Inside {bench().study.problem.region_label}", "boundary", boundary=None, box=None)
    if scenario.boundary:
        _layer_picker(scenario.boundary, "boundary")
    outside = "Lakes, parks or any other land where no site may lie. Add as many files as you like."
    uploader("Sites must be OUTSIDE", "exclude", AREA_SUFFIXES, take_exclusions, outside)
    for k, areas in enumerate(scenario.exclude):
        _layer_row(
            f"Outside {areas.label}",
            f"exclude-{k}",
            exclude=tuple(a for a in scenario.exclude if a is not areas),
        )
        _layer_picker(areas, f"exclude-{k}")


def protected_form() -> None:
    """Which points the setback applies to."""
    study = bench().study
    meaning = "Homes, schools, wells. They replace the communities as the points that the setback applies to."
    uploader("Protected points", "protect", POINT_SUFFIXES, partial(take_points, "protect"), meaning)
    columns_form("protect")
    applies = f"The setback applies to {wording.counted(len(study.problem.protected), 'point')}"
    if study.scenario.protect is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            which = (
                "every community" if study.problem.protected is study.problem.demand else "those marked yes"
            )
            st.text(f"{applies}: {which}.")
            st.button("Protect none", on_click=attempt, args=(partial(change, protect=Points([])),))
    else:
        _layer_row(applies, "protect", protect=None)


def existing_form() -> None:
    """Facilities that already serve."""
    study = bench().study
    meaning = "They keep serving the communities nearest to them. The number of sites counts new ones only."
    uploader("Existing facilities", "existing", POINT_SUFFIXES, partial(take_points, "existing"), meaning)
    columns_form("existing")
    if study.scenario.existing is not None:
        standing, total = len(study.problem.existing), len(study.scenario.existing)
        _layer_row(f"{standing} of {total} are open", "existing", existing=None, close_within=0.0)
        st.number_input(
            f"Close those nearer than this to a protected point ({study.problem.units or 'map units'})",
            min_value=0.0,
            format="%.10g",
            **bound("close", study.scenario.close_within, lambda D: attempt(partial(change, close_within=D))),
        )


def _layer_picker(areas: Areas, key: str) -> None:
    if LAYER_MARK in areas.label and (names := other_layers(areas)):
        current = areas.label.partition(LAYER_MARK)[2]
        choice = bound_list(
            f"layer-{key}", names, current, lambda layer: attempt(partial(take_layer, areas, layer))
        )
        st.selectbox("Layer", help="To use several layers of a file, upload it once for each.", **choice)


def _layer_row(label: str, role: str, **removal: Any) -> None:
    def remove() -> None:
        st.session_state.setdefault("uploads", {}).pop(role, None)
        attempt(partial(change, **removal))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.text(label, width="stretch")
        st.button("Remove", key=f"remove-{role}", icon=":material/close:", type="tertiary", on_click=remove)
