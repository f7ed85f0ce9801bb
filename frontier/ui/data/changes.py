"""Changes to a visitor's scenario. One that cannot be made leaves the study as it was, and says why."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.errors import FrontierError, InputError
from frontier.model.units import SETBACK, Quantity
from frontier.reading import Choices, Source
from frontier.study.history import History
from frontier.study.layers import Layer, read_layer
from frontier.study.replacing import (
    alone,
    cut_for,
    with_communities,
    with_extracts_cut,
    with_new_layer,
    without_layers,
)
from frontier.study.revising import losses
from frontier.study.scenario import Scenario
from frontier.study.workbench import OVERTAKEN, Workbench
from frontier.ui.session import bench
from frontier.ui.waiting import News, begin


@dataclass(frozen=True)
class Draft:
    """A file and the choices for it, on its way to becoming a layer in place of the `old` one.

    `second` is its distance or its price. `place` names the spot on the page where it was given.
    """

    place: str
    role: str
    source: Source
    choices: Choices = field(default_factory=Choices)
    second: Quantity | None = None
    old: Layer | None = None


@dataclass(frozen=True)
class Waiting:
    """A draft that waits for other choices, because of a `cause` if it was tried. Its file may work `alone`.

    It lapses with the next change to the `history`.
    """

    draft: Draft
    history: History
    cause: str = ""
    alone: Scenario | None = None


def draft_of(place: str, layer: Layer) -> Draft | None:
    """The draft that gave a layer, if it came from a file."""
    if layer.source is None:
        return None
    return Draft(place, layer.role, layer.source, layer.choices, layer.second, layer)


def waiting_at(place: str) -> Waiting | None:
    """The draft that waits at a spot on the page."""
    waiting: Waiting | None = st.session_state.get("waiting")
    return (
        waiting if waiting and waiting.draft.place == place and waiting.history is bench().history else None
    )


def attempt(make: Callable[[Scenario], Scenario]) -> None:
    """Use the scenario that `make` gives for the present one."""
    begin(lambda workbench: attempted(workbench, make))


def change(**changes: Any) -> None:
    """Change options of the scenario."""
    attempt(lambda scenario: replace(scenario, **changes))


def remove(*layers: Layer) -> None:
    """Take layers out of the study."""
    attempt(lambda scenario: without_layers(scenario, *(_present(scenario, layer) for layer in layers)))


def revise(old: Layer, make: Callable[[Layer], Layer]) -> None:
    """Put what `make` gives for a layer in its place."""
    attempt(lambda scenario: with_new_layer(scenario, make(_present(scenario, old)), old))


def take(draft: Draft) -> None:
    """Read a file into the study."""
    begin(partial(_taken, [draft]))


def offer(draft: Draft) -> None:
    """Show a file's choices before anything is read from it."""
    st.session_state.waiting = Waiting(draft, bench().history)


def take_files(place: str, role: str, second: Quantity | None, sources: list[Source]) -> None:
    """Read new files into the study, up to the first that is refused."""
    begin(partial(_taken, [Draft(place, role, source, second=second) for source in sources]))


def attempted(workbench: Workbench, make: Callable[[Scenario], Scenario]) -> News:
    """Make a change now, and tell what it cost."""
    before = workbench.study
    workbench.use(lambda scenario: with_extracts_cut(make(scenario)))
    lost = losses(before, workbench.study)
    return {"toast": " ".join([*lost, "Undo in the sidebar takes it all back."])} if lost else {}


def _taken(drafts: list[Draft], workbench: Workbench) -> News:
    news: News = {"refused": None, "waiting": None}
    for k, draft in enumerate(drafts):
        try:
            news |= attempted(workbench, partial(_with_draft, draft))
        except FrontierError as error:
            units = workbench.study.scenario.units
            fallback = _alone(draft, units) if draft.role == "communities" else None
            news["waiting"] = Waiting(draft, workbench.history, str(error), fallback)
            if unread := [other.source.name for other in drafts[k + 1 :]]:
                news["toast"] = f"Not read yet, so please add them again: {wording.listed(unread)}."
            break
    return news


def _with_draft(draft: Draft, scenario: Scenario) -> Scenario:
    source = cut_for(scenario, draft.source)
    if draft.role == "communities" and draft.old is None:
        return with_communities(scenario, read_layer(draft.role, source, draft.choices, SETBACK))
    layer = read_layer(draft.role, source, draft.choices, draft.second)
    old = draft.old and _present(scenario, draft.old)
    return with_new_layer(scenario, replace(layer, gives_way=bool(old and old.gives_way)), old)


def _present(scenario: Scenario, layer: Layer) -> Layer:
    if layer not in scenario.layers:
        raise InputError(OVERTAKEN)
    return layer


def _alone(draft: Draft, units: str) -> Scenario | None:
    """The scenario of a file of communities without the old layers, if that one is sound."""
    try:
        scenario = alone(read_layer(draft.role, draft.source, draft.choices, SETBACK), units)
        scenario.problem()
    except FrontierError:
        return None
    return scenario
