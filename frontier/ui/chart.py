"""Plotly figures that are updated in place.

`st.plotly_chart` builds a changed figure from nothing, several times over. That is slow, and loses the zoom
whenever a control moves.
"""

from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from frontier.output.figures.style import CONFIG

_mount = st.components.v2.component(
    "frontier_chart", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"), isolate_styles=False
)


def chart(figure: go.Figure, key: str, description: str, clickable: bool = False) -> Any:
    """Draw a figure, described for screen readers. Returns the `customdata` of a point just clicked."""
    # This has Streamlit serve the plotly.js that the Python package carries, so no internet is needed.
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data")).name
    data = {
        "figure": figure.to_json(),
        "height": figure.layout.height,
        "config": CONFIG,
        "description": description,
        "clickable": clickable,
        "library": f"component/{folder}/plotly.min.js?version={plotly.__version__}",
    }
    return _mount(key=key, data=data, on_click_change=lambda: None).click
