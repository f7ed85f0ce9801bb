"""What a site costs where it stands, and where its load goes next."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.study.layers import Layer
from frontier.study.scenario import Scenario
from frontier.ui.data.changes import draft_of, remove, revise, take
from frontier.ui.data.parts import (
    FIELD_PIXELS,
    layer_name,
    layer_rows,
    layer_uploader,
    remove_button,
    spoken,
    waiting_draft,
)
from frontier.ui.data.reuse import reuse_menu
from frontier.ui.session import bound, remembered

PRICE = (
    "What a new site in one of the layer's shapes costs more, such as 40,000; below zero for land that you "
    'prefer. Or the name of a column of prices, which for a raster is "value".'
)


def costs_form(scenario: Scenario) -> None:
    """The layers that add to a plan's cost. Their prices are for the same period as the sidebar's."""
    st.caption("Land that costs more, or less. Within a layer the largest price counts, and layers add up.")
    for k, layer in enumerate(scenario.layers_in("site_cost")):
        _priced_row(f"site_cost-{k}", layer)
    price = st.text_input(
        "Price, or its column", help=PRICE, width=FIELD_PIXELS, **remembered("new-price", "0")
    ).strip()
    layer_uploader("Upload site costs", "site_cost", "Parcels, zones or a raster of land values.", price)
    reuse_menu(scenario, "site_cost", "site_cost", price)
    meaning = "Plants to which every facility sends its load on. Set the price of that haul under Money."
    layer_uploader("Onward destinations", "onward", meaning)
    layer_rows(scenario, "onward")


def _priced_row(key: str, layer: Layer) -> None:
    def store(typed: str) -> None:
        if draft := draft_of(key, layer):
            take(replace(draft, second=typed.strip()))
        else:
            revise(layer, lambda old: replace(old, price=typed.strip()))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        layer_name(key, layer)
        st.text_input(
            spoken(f"Price for {layer.label}"),
            width=FIELD_PIXELS,
            label_visibility="collapsed",
            **bound(f"{key}-price", str(layer.price), store),
        )
        remove_button(key, layer.label, partial(remove, layer))
    waiting_draft(key)
