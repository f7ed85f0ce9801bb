"""Changes to a visitor's scenario. One that cannot be made leaves the study as it was, and says why."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.errors import FrontierError
from frontier.model.units import SETBACK, Quantity
from frontier.reading import Choices, Source
from frontier.reading.osm import is_extract
from frontier.study.layers import Layer, read_layer
from frontier.study.replacing import alone, with_communities, with_new_layer
from frontier.study.revising import losses
from frontier.study.scenario import Scenario
from frontier.study.starting import cut_to
from frontier.study.workbench import Workbench
from frontier.ui.session import bench
from frontier.ui.waiting import News, begin


@dataclass(frozen=True)
class Draft:
    """A file and the choices for it, on its way to becoming a layer in place of the `old` one."""

    role: str
    source: Source
    choices: Choices = field(default_factory=Choices)
    distance: Quantity | None = None
    old: Layer | None = None


@dataclass(frozen=True)
class Refusal:
    """Why a change was not made. Other choices may mend the `draft`, or its file may work `alone`.

    With no `cause`, the draft only waits for the planner's choices.
    """

    cause: str
    scenario: Scenario
    draft: Draft | None = None
    alone: Scenario | None = None


def draft_of(layer: Layer) -> Draft | None:
    """The draft that gave a layer, if it came from a file."""
    if layer.source is None:
        return None
    return Draft(layer.role, layer.source, layer.choices, layer.distance, layer)


def refusal() -> Refusal | None:
    """The last change, if it was refused and the study is still as it was then."""
    refused: Refusal | None = st.session_state.get("refusal")
    return refused if refused and refused.scenario is bench().study.scenario else None


def attempt(make: Callable[[Scenario], Scenario]) -> None:
    """Use the scenario that `make` gives for the present one."""
    begin(lambda workbench: attempted(workbench, make))


def attempted(workbench: Workbench, make: Callable[[Scenario], Scenario], draft: Draft | None = None) -> News:
    """Make a change now, and give its refusal or what it cost."""
    before = workbench.study
    try:
        workbench.use(make(before.scenario))
    except FrontierError as error:
        fallback = _alone(draft, before.scenario.units) if draft and draft.role == "communities" else None
        return {"refusal": Refusal(str(error), before.scenario, draft, fallback)}
    lost = losses(before, workbench.study)
    return {"toast": " ".join([*lost, "Undo in the sidebar takes it all back."])} if lost else {}


def change(**changes: Any) -> None:
    """Change options of the scenario."""
    attempt(lambda scenario: replace(scenario, **changes))


def remove(*layers: Layer) -> None:
    """Take layers out of the study, with the options that only they gave a meaning."""

    def without(scenario: Scenario) -> Scenario:
        scenario = scenario.without(*layers)
        if not scenario.layers_in("roads") and scenario.is_by_road:
            scenario = replace(scenario, travel=None)
        if not scenario.layers_in("candidates"):
            scenario = scenario.without(*scenario.layers_in("trips"))
        return scenario if scenario.layers_in("existing") else replace(scenario, close_within=0.0)

    attempt(without)


def take(draft: Draft) -> None:
    """Read a file into the study."""
    begin(partial(_taken, [draft]))


def offer(draft: Draft) -> None:
    """Show a file's choices before anything is read from it."""
    st.session_state.refusal = Refusal("", bench().study.scenario, draft)


def take_files(role: str, distance: Quantity | None, sources: list[Source]) -> None:
    """Read new files into the study, up to the first that is refused."""
    begin(partial(_taken, [Draft(role, source, distance=distance) for source in sources]))


def _taken(drafts: list[Draft], workbench: Workbench) -> News:
    news: News = {}
    for k, draft in enumerate(drafts):
        news |= attempted(workbench, partial(_with_draft, draft), draft)
        if "refusal" in news:
            if waiting := [other.source.name for other in drafts[k + 1 :]]:
                news["toast"] = f"Not read yet, so please add them again: {wording.listed(waiting)}."
            break
    return news


def _with_draft(draft: Draft, scenario: Scenario) -> Scenario:
    if draft.role == "communities" and draft.old is None:
        own = [layer for layer in scenario.layers_in("boundary") if layer.is_own]
        source = cut_to(draft.source, own) if is_extract(draft.source) else draft.source
        return with_communities(scenario, read_layer(draft.role, source, draft.choices, SETBACK))
    layer = read_layer(draft.role, draft.source, draft.choices, draft.distance)
    return with_new_layer(scenario, layer, draft.old)


def _alone(draft: Draft, units: str) -> Scenario | None:
    """The scenario of a file of communities without the old layers, if that one is sound."""
    try:
        scenario = alone(read_layer(draft.role, draft.source, draft.choices, SETBACK), units)
        scenario.problem()
    except FrontierError:
        return None
    return scenario
