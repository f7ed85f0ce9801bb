"""Charts and maps in an HTML page that needs no network."""

import json
from functools import cache
from html import escape
from importlib.resources import files

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from frontier.model.problem import Problem
from frontier.output.figures.base import base_of
from frontier.output.figures.maps import Map
from frontier.output.figures.style import Chart

SCRIPTS = (
    "shapes.js",
    "painting.js",
    "nearness.js",
    "streets.js",
    "gestures.js",
    "panels.js",
    "outlining.js",
    "map.js",
)
STILL = {"staticPlot": True}  # no toolbar, and a swipe scrolls the page
SHOW_STILL = """
window.showMap = (figure, scene) => {
  figure.map = new SiteMap(figure, { still: true })
  figure.map.show(BASE, scene)
}"""


@cache
def map_script() -> str:
    """The script that defines `SiteMap`."""
    return "\n".join(map(_text, SCRIPTS))


def map_style() -> str:
    """The style sheet of maps."""
    return _text("map.css")


def scripts(problem: Problem) -> str:
    """What the head of a page needs for all the charts and maps of one problem."""
    maps = f"{{{map_script()}\nconst BASE = {_inert(base_of(problem).text)}\n{SHOW_STILL}}}"
    return f"<style>{map_style()}</style><script>{get_plotlyjs()}</script><script>{maps}</script>"


def figure_html(figure: Chart | Map, description: str) -> str:
    """A chart or a map as wide as its parent, described for screen readers."""
    if isinstance(figure, Map):
        show = f"showMap(figure, {_inert(figure.to_json())})"
    else:
        themed = go.Figure(
            figure.traces, figure.layout | {"height": figure.height, "template": "plotly_white"}
        ).to_json()
        show = f"Plotly.newPlot(figure, {{...{_inert(themed)}, config: {json.dumps(STILL)}}})"
    opening = f'<figure aria-label="{escape(description)}" style="height: {figure.height}px; margin: 0">'
    script = f"{{const figure = document.currentScript.previousSibling; {show}}}"
    return f"{opening}</figure><script>{script}</script>"


def _inert(text: str) -> str:
    """JSON in which no user's text can end the script."""
    return text.replace("<", "\\u003c")


def _text(name: str) -> str:
    return (files("frontier.output.figures") / "browser" / name).read_text(encoding="utf-8")
