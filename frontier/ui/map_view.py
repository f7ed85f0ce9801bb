"""Maps on a page. A browser gets the base map once, and after that only what a plan changes."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import streamlit as st

from frontier.model.arrays import Floats
from frontier.output.figures.base import base_of
from frontier.output.figures.embedding import map_script, map_style
from frontier.output.figures.maps import Map

_mount = st.components.v2.component(
    "frontier_map",
    js=map_script() + Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
    css=map_style(),
    isolate_styles=False,
)


@dataclass(frozen=True)
class Edit:
    """A visitor put a `site` (None: a new one) `at` a point of the flat map, or chose an `action` for it.

    `pixel` is how wide a pixel then was, in the map's unit. An `area` that was drawn is given by its corners.
    """

    site: int | None
    at: Floats | None
    pixel: float
    action: str | None
    area: Floats | None = None


def show_map(figure: Map, key: str, description: str, on_edit: Callable[[Edit], None] | None) -> None:
    """Draw a map. A browser that lacks the base map after all asks for it."""
    base = base_of(figure.problem)
    is_new = st.session_state.get("base_sent") != base.key
    st.session_state.base_sent = base.key

    def edited() -> None:
        if on_edit and (edit := st.session_state[key].edit) and edit["base"] == base.key:
            at, area = (np.array(edit[name], np.float64) if name in edit else None for name in ("at", "area"))
            on_edit(Edit(edit["site"], at, edit.get("pixel", 0.0), edit.get("action"), area))

    def send_again() -> None:
        st.session_state.base_sent = None

    data = {
        "key": base.key,
        "base": base.text if is_new else None,
        "scene": figure.to_json(),
        "height": figure.height,
        "description": description,
    }
    _mount(key=key, data=data, on_edit_change=edited, on_lacking_change=send_again)
