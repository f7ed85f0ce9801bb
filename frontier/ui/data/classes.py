"""Choosing a raster's cells: by class where it has few values, and else by a range."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from frontier.model import wording
from frontier.model.rasters import VALUE, Raster
from frontier.reading import read_shapes
from frontier.study.classes import raster_classes
from frontier.ui.data.changes import Draft
from frontier.ui.session import bench, pressed

Classes = list[tuple[float, float]]
ORDERS = {">=": "At least", "<=": "At most"}


def classes_of(draft: Draft) -> Classes:
    """Each value of a raster with its square metres in the study area. Empty if there are too many."""
    raster = read_shapes(draft.source, replace(draft.choices, filters=()))
    assert isinstance(raster, Raster)
    return raster_classes(raster, bench().study.problem) or []


def cell_picker(
    key: str, classes: Classes, filters: tuple[str, ...], choose: Callable[[tuple[str, ...]], None]
) -> None:
    """`choose` gets the filters for the cells that the planner picks."""
    if classes:
        areas = {f"{value:.10g}": wording.about(area / 1e6, 3) for value, area in classes}
        chosen = [
            value
            for text in filters
            if text.startswith(f"{VALUE}=")
            for value in text.partition("=")[2].split(",")
        ]
        values = st.multiselect(
            "Classes, with their areas",
            areas,
            [value for value in chosen if value in areas],
            format_func=lambda value: f"{value} ({areas[value]} km²)",
            key=f"{key}-classes-{filters}",
        )
        picked: tuple[str, ...] = (f"{VALUE}={','.join(values)}",) if values else ()
    else:
        with st.container(horizontal=True):
            ends = {
                sign: st.number_input(label, value=None, format="%.10g", key=f"{key}{sign}")
                for sign, label in ORDERS.items()
            }
        picked = tuple(f"{VALUE}{sign}{end:.15g}" for sign, end in ends.items() if end is not None)
    st.button(
        "Use these cells",
        type="primary",
        disabled=not picked,
        **pressed(f"{key}-cells", lambda: choose(picked)),
    )
