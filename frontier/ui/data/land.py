"""The map of the land that the rules leave, and what each of them takes."""

import math
from functools import partial

import streamlit as st

from frontier.land.setback import largest_setback
from frontier.output import quantities
from frontier.output.assumptions import overview
from frontier.output.exports import land_geojson, land_geopackage
from frontier.output.figures.maps import data_map
from frontier.output.land import land_sentence, rules_table
from frontier.study.study import Study
from frontier.ui import messages, widgets
from frontier.ui.chart import chart
from frontier.ui.downloads import download
from frontier.ui.session import remembered
from frontier.ui.shell import open_page

DIGITS = (1, 1.5, 2, 3, 4, 5, 7.5)
LEAST_SHARE, FIRST_SHARE = 0.005, 0.06  # of the largest possible setback
EXPORTS = (("GeoPackage", land_geopackage, "land.gpkg"), ("GeoJSON", land_geojson, "land.geojson"))


def land_panel(study: Study) -> None:
    """The land at a setback of the planner's choice, which is only looked at here."""
    problem = study.problem
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        D = _setback_picker(study)
        if st.button("See the frontier", icon=":material/show_chart:", type="primary"):
            open_page("Frontier")
    chart(data_map(problem, D, 390), "data-map", "Map of the communities and the allowed land")
    messages.say([overview(problem), land_sentence(problem, D)])
    widgets.table(rules_table(problem, D))
    with st.expander("How the files were read", expanded=not study.scenario.is_example):
        messages.notices(problem.notices)
    menu = st.popover("Export the land", icon=":material/download:", key="export-land", on_change="rerun")
    if menu.open:
        with menu:
            wgs84 = widgets.wgs84_toggle(problem)
            for label, write, name in EXPORTS:
                download(label, partial(write, problem, D, wgs84=wgs84), name)


def _setback_picker(study: Study) -> float:
    problem = study.problem
    largest = largest_setback(problem)
    if not 0 < largest < math.inf:
        return 0.0
    unit = quantities.setback_unit(problem)
    stops = _stops(largest * unit.factor)
    usual = min(stops, key=lambda stop: abs(stop - FIRST_SHARE * largest * unit.factor))
    shown: float = st.select_slider(
        f"Land left at a setback of ({unit.name})",
        stops,
        format_func="{:,.10g}".format,
        **remembered(f"land-{stops[1]}-{stops[-1]}", usual),
    )
    return shown / unit.factor


def _stops(largest: float) -> list[float]:
    """Round setbacks, closer together where they are small."""
    top = math.floor(math.log10(largest))
    rounds = (float(f"{digits}e{power}") for power in range(top - 3, top + 1) for digits in DIGITS)
    return [0.0, *(D for D in rounds if LEAST_SHARE * largest <= D < largest)]
