"""What holds for every site: its area, its distance from the next, and the ground under it."""

import streamlit as st

from frontier.land.coast import COARSENESS
from frontier.model.options import VALUES
from frontier.study.scenario import Scenario
from frontier.ui import messages
from frontier.ui.data.changes import change, waiting_at
from frontier.ui.data.parts import layer_rows, layer_uploader, typed_option
from frontier.ui.session import bound

NO_HEIGHTS = "Slope is not known, so a site may lie on a hillside. Add an elevation file to rule that out."


def sites_form(scenario: Scenario) -> None:
    """The options of a site, and the elevation tiles."""
    is_on_earth = scenario.communities.crs is not None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        meaning = "Such as 20 ha or 50 acres. All of it lies on allowed land. Distances count from its fence."
        area_unit = "ac" if scenario.units in ("mi", "ft") else "ha"
        typed_option(scenario, "site_area", "a point", meaning, area_unit if is_on_earth else None)
        meaning = "The least distance between the fences of two new sites. They never overlap."
        typed_option(scenario, "spacing", "none", meaning, scenario.units if is_on_earth else None)
        if scenario.layers_in("elevation"):
            meaning = "No part of a site lies on steeper ground. Such as 15% or 10 degrees."
            typed_option(scenario, "max_slope", "15%", meaning)
        if is_on_earth:
            staying = bound("on-land", scenario.stays_on_land, lambda on: change(on_land=on))
            st.toggle(VALUES["on_land"].label, help=COARSENESS, **staying)
    if scenario.stays_on_land:
        st.caption(messages.literal(COARSENESS))
    if is_on_earth:
        _elevation(scenario)


def _elevation(scenario: Scenario) -> None:
    has_tiles = bool(scenario.layers_in("elevation"))
    is_invited = not has_tiles and any(layer.is_from_extract for layer in scenario.layers)
    if is_invited:
        st.info(NO_HEIGHTS, icon=":material/landscape:")
    with st.expander(
        "Elevation", icon=":material/landscape:", expanded=is_invited or bool(waiting_at("elevation"))
    ):
        layer_rows(scenario, "elevation")
        layer_uploader("Upload elevation tiles", "elevation", "Heights as GeoTIFF, SRTM .hgt or Esri .asc.")
