"""Colours and layout that all figures share.

The palette is Okabe and Ito's, which people with any common colour blindness can tell apart. Fills are
translucent, so they suit light and dark pages alike.
"""

import html
from dataclasses import dataclass
from typing import Any

from plotly.io.json import to_json_plotly

Trace = dict[str, Any]

BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
GREY = "#8A8A8A"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY)
# Dark enough for a white number, and unlike the green of allowed land.
SITE_COLOURS = (
    BLUE, VERMILION, "#7B4FC4", "#C2307A", "#9C7A00", "#00858F", "#8C4A2F", "#3F51B5", "#C62828", "#5B7F1E",
)  # fmt: skip
EXISTING = "#707070"
BARRIER = {"stroke": "#B3261E", "width": 1.2, "opacity": 0.7}
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down")
CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}


def tint(colour: str, opacity: float) -> str:
    """A hex colour made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def literal(text: str) -> str:
    """A user's text, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure as plotly.js takes it. Plotly's own classes would check it anew on every run."""

    traces: list[Trace]
    layout: dict[str, Any]
    height: int

    def to_json(self) -> str:
        """The figure without a theme, which the page gives."""
        return str(to_json_plotly({"data": self.traces, "layout": self.layout}))


def figure(traces: list[Trace], height: int, **layout: Any) -> Chart:
    """A chart with slim margins and its legend above."""
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
    usual = {"margin": {"l": 10, "r": 10, "t": 30, "b": 10}, "legend": legend, "hovermode": "closest"}
    return Chart(traces, usual | layout, height)
