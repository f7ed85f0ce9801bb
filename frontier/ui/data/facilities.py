"""Facilities that already serve, the shortlist, and capacities."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.model.layers import TripTable
from frontier.model.options import CLOSING
from frontier.output import quantities
from frontier.study.layers import Layer
from frontier.study.study import Study
from frontier.ui import messages
from frontier.ui.amounts import amount_field, setback_field
from frontier.ui.data.changes import change, draft_of, take
from frontier.ui.data.parts import layer_row, layer_uploader
from frontier.ui.session import pressed

CAPACITY = re.compile(r"[ck]apa[cz]i|^cap$", re.IGNORECASE)


def facilities_form(study: Study) -> None:
    """A layer's own capacities are chosen with its other columns."""
    scenario, problem = study.scenario, study.problem
    amount_field(
        f"Capacity of a new site ({quantities.weight_unit(problem)})",
        "capacity",
        scenario.capacity,
        lambda most: change(capacity=most or None),
        placeholder="no limit",
        help="A community may then be split among sites.",
        width=260,
    )
    layer_uploader(
        "Existing facilities", "existing", "They keep serving. The number of sites counts new ones only."
    )
    for k, layer in enumerate(scenario.layers_in("existing")):
        layer_row(f"existing-{k}", layer)
        _capacity_offer(f"existing-{k}", layer)
    if scenario.layers_in("existing"):
        setback_field(
            problem,
            CLOSING["close_within"].label,
            "close",
            scenario.close_within or None,
            lambda D: change(close_within=D or 0.0),
            placeholder="close none",
            help=f"{len(problem.existing):,} are open.",
            width=260,
        )
    layer_uploader(
        "Candidates", "candidates", "A shortlist of points or parcels. Sites are then chosen among them."
    )
    for layer in scenario.layers_in("candidates"):
        layer_row("candidates-0", layer)
        _capacity_offer("candidates-0", layer)


def _capacity_offer(key: str, layer: Layer) -> None:
    """A column that seems to hold capacities is never guessed, as its unit may not be the weight's."""
    draft = draft_of(key, layer)
    if draft is None or draft.choices.capacity_column or isinstance(layer.data, TripTable):
        return
    for title in [title for title in layer.data.columns if CAPACITY.search(title)][:1]:
        limited = replace(draft, choices=replace(draft.choices, capacity_column=title))
        st.button(
            messages.literal(f'Limit their loads by the column "{title}"'),
            help="Until then they take any load. The column must count what the communities' weight does.",
            **pressed(f"{key}-capacities", partial(take, limited)),
        )
