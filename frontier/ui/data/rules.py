"""The table of rules: a row for each layer that decides where a site may be."""

from dataclasses import replace
from functools import partial

import streamlit as st

from frontier.model import wording
from frontier.model.units import SETBACK, Quantity, is_setback
from frontier.study.layers import ROLES, Layer, read_layer
from frontier.study.scenario import Scenario
from frontier.study.starting import NEVER_LAW, group_of
from frontier.ui import messages
from frontier.ui.data.changes import change, remove, revise
from frontier.ui.data.parts import layer_name, layer_uploader, remove_button, spoken, waiting_draft
from frontier.ui.data.reuse import reuse_menu
from frontier.ui.session import bound, bound_list, remembered

RULES = {"away": "Stay away", "near": "Stay near", "boundary": "Stay inside", "exclude": "Stay outside"}
FOR_COMMUNITIES = {True: "Stay away", False: "No setback"}
NO_BOUNDARY = (
    "With no boundary, sites may lie anywhere within the outline round the communities, even across a "
    "border. Add yours as a rule to stay inside."
)
USUAL_NEAR = "500 m"
DISTANCE = "D for the setback that the frontier sweeps, or a distance such as 300 m, 2 km, 500 ft or 1 mi."
RULE_WIDTH, DISTANCE_WIDTH, BUTTON_WIDTH = 135, 80, 15
NARROW_STYLE = """<style>.st-key-rules-table { container-type: inline-size }
@container (max-width: 400px) {
[class*="st-key-rule-row-"] > :first-child { flex: 1 0 100% }
[class*="st-key-rule-row-"] { flex-wrap: wrap }
.st-key-rule-row-titles { display: none }
}</style>"""


def rules_form(scenario: Scenario) -> None:
    """The rules, with those of a kind folded together, and a way to add one."""
    if any(getattr(layer.data, "theme", None) for layer in scenario.layers):
        st.caption(NEVER_LAW)
    st.html(NARROW_STYLE)
    groups: dict[str | None, dict[str, Layer]] = {None: {}}
    for k, layer in enumerate(scenario.layers):
        if layer.role in (*RULES, "protect") and layer in scenario.layers_in(layer.role):
            groups.setdefault(group_of(layer), {})[f"layer-{k}"] = layer
    with st.container(gap="xsmall", key="rules-table"):
        with _row("titles"):
            st.caption("Layer", width="stretch")
            st.caption("Sites must", width=RULE_WIDTH)
            st.caption("Distance", help=DISTANCE, width=DISTANCE_WIDTH + BUTTON_WIDTH + 8)
        _communities_row(scenario.layers_in("communities")[0])
        _rule_rows(groups.pop(None), scenario)
        _region_rows(scenario)
        for title, layers in groups.items():
            labels = wording.listed([layer.label for layer in layers.values()], 9)
            with st.expander(messages.literal(f"{title}: {labels}"), key=f"group-{title}"):
                _rule_rows(layers, scenario)
    with st.expander("Add a rule", icon=":material/add:"):
        _new_rule(scenario)


def _region_rows(scenario: Scenario) -> None:
    if scenario.box:
        with _row("box"):
            st.text("The box", width="stretch")
            st.text(RULES["boundary"], width=RULE_WIDTH + DISTANCE_WIDTH + 8)
            remove_button("box", "the box", partial(change, box=None))
    if not (scenario.layers_in("boundary") or scenario.box):
        st.caption(NO_BOUNDARY)
    if len(scenario.layers_in("boundary")) > 1:
        st.caption("Sites may lie inside any one of the layers that they must stay inside.")


def _rule_rows(layers: dict[str, Layer], scenario: Scenario) -> None:
    for key, layer in layers.items():
        _rule_row(key, layer, scenario)
        waiting_draft(key)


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
            spoken(f"Rule for {layer.label}"),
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
    label = spoken(f"Distance for {layer.label}")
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

    def changed(layer: Layer) -> Layer:
        if role in (None, layer.role):
            return replace(layer, distance=distance)
        if layer.source:
            return read_layer(str(role), layer.source, layer.choices, distance)
        return replace(layer, role=str(role), distance=distance, gives_way=False)

    revise(old, changed)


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
    meaning = "Homes, schools, rivers, a county: points, lines, polygons or a raster of classes."
    layer_uploader("Upload the rule's layer", role, meaning, distance, place="rule")
    reuse_menu(scenario, "rule", role, distance)
