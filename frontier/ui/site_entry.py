"""Sites that a planner types, pastes or copies from a plan."""

import re

import numpy as np
import streamlit as st

from frontier.judge.faults import ground_sites
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.results import Plan
from frontier.output.rows import as_given, axes, from_given
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.session import recalled, remember, remembered


def sites_box(study: Study, plan: Plan | None, role: str = "own", label: str = "Your sites") -> Floats:
    """Sites typed or pasted one to a line, or copied from the chosen plan."""
    problem = study.problem
    key = f"{role}-{hash(problem.demand.given.xy.tobytes())}"  # other communities get an empty box
    order = "longitude, latitude" if axes(problem)[0] == "lon" else "x, y"

    def copy(sites: Floats) -> None:
        lines = [f"{x!r}, {y!r}" for x, y in as_given(problem, sites).tolist()]
        remember(key, "\n".join([*recalled(key, "").splitlines(), *lines]).strip())

    typed = st.text_area(
        f"{label}, one to a line ({order})",
        help="Two columns pasted from a spreadsheet work too.",
        **remembered(key, ""),
    )
    if plan:
        options = ["All", *range(1, plan.p + 1)]

        def picked() -> None:
            choice = st.session_state[f"copy-{role}"]
            copy(plan.sites if choice == "All" else plan.sites[[choice - 1]])

        st.menu_button(
            "Copy from the plan",
            options,
            format_func=lambda k: "All sites" if k == "All" else f"Site {k}",
            key=f"copy-{role}",
            on_click=picked,
        )
    try:
        return ground_sites(problem, from_given(problem, parse_sites(typed)))
    except InputError as error:
        messages.error(str(error))
        return np.empty((0, 2))


def parse_sites(typed: str) -> Floats:
    """Rows of two numbers. Commas are decimal marks when something else separates the two."""
    rows = []
    for number, line in enumerate(map(str.strip, typed.splitlines()), 1):
        words = re.split(r"\s*;\s*|,?\s+", line)
        try:
            x, y = (float(word.replace(",", ".")) for word in (words if len(words) > 1 else line.split(",")))
            rows.append((x, y))
        except ValueError:
            if line:
                raise InputError(f"Line {number} must be two numbers, not '{line[:60]}'.") from None
    return np.array(rows, dtype=np.float64).reshape(-1, 2)
