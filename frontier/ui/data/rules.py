"""The table of rules: a row for each layer that decides where a site may be."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.land.coast import COARSENESS
from frontier.model.units import SETBACK, Quantity, is_setback
from frontier.reading import Source
from frontier.study.layers import ROLES, Layer, read_layer
from frontier.study.replacing import with_new_layer
from frontier.study.scenario import Scenario
from frontier.study.starting import NEVER_LAW
from frontier.ui import messages
from frontier.ui.data.changes import Draft, attempt, change, offer, remove, take_files
from frontier.ui.data.parts import layer_name, remove_button, typed_option
from frontier.ui.session import bound, bound_list, remembered
from frontier.ui.uploads import FORMATS, uploader

RULES = {"away": "Stay away", "near": "Stay near", "boundary": "Stay inside", "exclude": "Stay outside"}
FOR_COMMUNITIES = {True: "Stay away", False: "No setback"}
NO_BOUNDARY = (
    "With no boundary, sites may lie anywhere within the outline round the communities, even across a "
    "border. Add yours as a rule to stay inside."
)
USUAL_NEAR = "500 m"
DISTANCE = "D for the setback that the frontier sweeps, or a distance such as 300 m, 2 km, 500 ft or 1 mi."
RULE_WIDTH, DISTANCE_WIDTH, BUTTON_WIDTH = 135, 80, 15
PHONE_STYLE = """<style>@media (max-width: 640px) {
[class*="st-key-rule-row-"] > :first-child { flex: 1 0 100% }
.st-key-rule-row-titles { display: none }
}</style>"""


def rules_form(scenario: Scenario) -> None:
    """The rules, a way to add one, and what holds for every site."""
    if any(getattr(layer.data, "theme", None) for layer in scenario.layers):
        st.caption(NEVER_LAW)
    st.html(PHONE_STYLE)
    with st.container(gap="xsmall"):
        with _row("titles"):
            st.caption("Layer and filter", width="stretch")
            st.caption("Sites must", width=RULE_WIDTH)
            st.caption("Distance", help=DISTANCE, width=DISTANCE_WIDTH + BUTTON_WIDTH + 8)
        for k, layer in enumerate(scenario.layers):
            if layer.role == "communities":
                _communities_row(layer)
            elif layer.role in (*RULES, "protect"):
                _rule_row(f"layer-{k}", layer, scenario)
        if scenario.box:
            with _row("box"):
                st.text("The box", width="stretch")
                st.text(RULES["boundary"], width=RULE_WIDTH + DISTANCE_WIDTH + 8)
                remove_button("box", "the box", partial(change, box=None))
        if not (scenario.layers_in("boundary") or scenario.box):
            st.caption(NO_BOUNDARY)
        if len(scenario.layers_in("boundary")) > 1:
            st.caption("Sites may lie inside any one of the layers that they must stay inside.")
    with st.expander("Add a rule", icon=":material/add:"):
        _new_rule(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        meaning = (
            "Such as 20 ha or 50 ac. All of it must lie on allowed land, and distances count from its fence."
        )
        typed_option(
            "Area of a site", "site_area", scenario.site_area, "a point", meaning, _area_unit(scenario)
        )
        if scenario.communities.crs:
            st.toggle(
                "Stay off the sea",
                help=COARSENESS,
                **bound("on-land", scenario.stays_on_land, lambda on: change(on_land=on)),
            )
    if scenario.stays_on_land:
        st.caption(messages.literal(COARSENESS))


def _area_unit(scenario: Scenario) -> str | None:
    if scenario.communities.crs is None:
        return None
    return "ac" if scenario.units in ("mi", "ft") else "ha"


def _row(key: str) -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"rule-row-{key}")


def _communities_row(layer: Layer) -> None:
    def protect(on: bool) -> None:
        _replace(layer, distance=SETBACK if on else None)

    with _row("communities"):
        st.text("The centres of the communities", width="stretch")
        choice = bound_list("protect-communities", FOR_COMMUNITIES, layer.distance is not None, protect)
        st.selectbox(
            "Rule for the communities",
            format_func=FOR_COMMUNITIES.__getitem__,
            width=RULE_WIDTH,
            label_visibility="collapsed",
            **choice,
        )
        _distance_box("communities", layer, layer.distance)
        st.space(BUTTON_WIDTH)


def _rule_row(key: str, layer: Layer, scenario: Scenario) -> None:
    role, distance = ("away", SETBACK) if layer.role == "protect" else (layer.role, layer.distance)
    with _row(key):
        layer_name(key, layer)
        choice = bound_list(
            f"{key}-rule",
            RULES,
            role,
            lambda role: _replace(layer, role=role, distance=_usual(role, distance, scenario)),
        )
        st.selectbox(
            messages.literal(f"Rule for {layer.label}"),
            format_func=RULES.__getitem__,
            width=RULE_WIDTH,
            label_visibility="collapsed",
            **choice,
        )
        _distance_box(key, layer, distance)
        remove_button(key, layer.label, partial(remove, layer))


def _distance_box(key: str, layer: Layer, distance: Quantity | None) -> None:
    def store(typed: str) -> None:
        _replace(layer, role="away" if layer.role == "protect" else layer.role, distance=typed.strip())

    if distance is None:
        st.space(DISTANCE_WIDTH)
        return
    entry = bound(f"{key}-distance", str(distance), store)
    label = messages.literal(f"Distance for {layer.label}")
    st.text_input(label, width=DISTANCE_WIDTH, label_visibility="collapsed", **entry)


def _usual(role: str, distance: Quantity | None, scenario: Scenario) -> Quantity | None:
    """The distance that a rule starts with, which is the one that it had if that can be."""
    if ROLES[role].second != "distance":
        return None
    if role == "away":
        return distance or SETBACK
    usual = USUAL_NEAR if scenario.communities.crs else "1"
    return usual if distance is None or is_setback(distance) else distance


def _replace(old: Layer, *, distance: Quantity | None, role: str | None = None) -> None:
    """A layer in another role is read anew, as a closed line may then enclose land."""

    def changed(scenario: Scenario) -> Scenario:
        new = replace(old, role=role or old.role, distance=distance)
        if new.role != old.role and old.source:
            new = read_layer(new.role, old.source, old.choices, distance)
        return with_new_layer(scenario, new, old)

    attempt(changed)


def _new_rule(scenario: Scenario) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        role = (
            st.segmented_control(
                "Sites must",
                RULES,
                format_func=RULES.__getitem__,
                required=True,
                **remembered("new-rule", "away", "default"),
            )
            or "away"
        )
        distance = _usual(role, None, scenario)
        if distance is not None:
            distance = st.text_input(
                "Distance", help=DISTANCE, width=DISTANCE_WIDTH, **remembered(f"new-{role}", distance)
            )
    meaning = f"Homes, schools, rivers, a county: points, lines or polygons. {FORMATS}"
    uploader("Upload the rule's layer", "rule", partial(take_files, role, distance), meaning, several=True)
    if files := _files_in(scenario):
        st.menu_button(
            "Or use a file that is here already",
            files,
            key="reuse",
            format_func=messages.literal,
            on_click=lambda: offer(Draft(role, files[st.session_state.reuse], distance=distance)),
        )


def _files_in(scenario: Scenario) -> dict[str, Source]:
    return {layer.source.name: layer.source for layer in scenario.layers if layer.source}
