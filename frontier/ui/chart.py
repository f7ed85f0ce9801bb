"""Plotly figures that are updated in place.

`st.plotly_chart` builds a changed figure from nothing, several times over. That is slow, and loses the zoom
whenever a control moves.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from frontier.output.figures.maps import Map
from frontier.output.figures.style import CONFIG, Chart
from frontier.ui.map_view import show_map
from frontier.ui.session import acting, show_refusal

_mount = st.components.v2.component(
    "frontier_chart", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"), isolate_styles=False
)


def chart(
    figure: Chart | Map, key: str, description: str, on_click: Callable[[Any], None] | None = None
) -> None:
    """Draw a figure or a map, described for screen readers.

    `on_click` gets the `customdata` of a point that is clicked, or a map's `Edit`.
    """
    show_refusal(key)
    on_click = on_click and acting(key, on_click)
    if isinstance(figure, Map):
        show_map(figure, key, description, on_click)
        return

    def clicked() -> None:
        if on_click and (point := st.session_state[key].click):
            on_click(point)

    # This has Streamlit serve the plotly.js that the Python package carries, so no internet is needed.
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data")).name
    data = {
        "figure": figure.to_json(),
        "height": figure.height,
        "config": CONFIG,
        "description": description,
        "clickable": on_click is not None,
        "library": f"component/{folder}/plotly.min.js?version={plotly.__version__}",
    }
    _mount(key=key, data=data, on_click_change=clicked)
