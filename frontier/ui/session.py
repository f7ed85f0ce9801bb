"""The visitor's workbench, and controls that act on it. What a control is refused shows beside it."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from frontier.model.errors import FrontierError, InputError
from frontier.study.workbench import OVERTAKEN, Workbench
from frontier.ui import messages
from frontier.ui.visitors import visitors_workbench


def bench() -> Workbench:
    """This visitor's own workbench."""
    if "bench" not in st.session_state:
        return visitors_workbench()
    workbench: Workbench = st.session_state.bench
    return workbench


def is_behind() -> bool:
    """Whether the study has changed since this tab drew it, other than by this tab's own controls."""
    return bool(st.session_state.get("edition") != bench().edition)


def mark_drawn() -> None:
    """Note that this tab shows the study as it is."""
    st.session_state.update(edition=bench().edition, era=bench().era)


def acting(control: str, act: Callable[..., object]) -> Callable[..., None]:
    """`act` as a control's callback. A FrontierError from it, or from work that it begins, is a refusal.

    A tab that still shows another study or unit is refused too.
    """

    def callback(*args: Any) -> None:
        state, was_current = st.session_state, not is_behind()
        state["control"], state["refused"] = control, None
        try:
            if state.get("era") != bench().era:
                raise InputError(OVERTAKEN)
            act(*args)
        except FrontierError as error:
            state.update(refusal_of(control, error, bench()))
        state["control"] = ""
        if was_current:
            state["edition"] = bench().edition

    return callback


def refusal_of(control: str, error: FrontierError, workbench: Workbench) -> dict[str, Any]:
    """The session's entries that put an error beside a control, until the next change."""
    return {"refused": (control, str(error), workbench.history), "refusal_seen": False}


def show_refusal(control: str) -> None:
    """Show here why this control's last action was refused, if it was. `bound` and `pressed` do so."""
    where, cause, history = st.session_state.get("refused") or (None, "", None)
    if where == control and history is bench().history:
        st.session_state["refusal_seen"] = True
        with st.container(key=f"refused-{control}"):
            messages.error(cause)


def unseen_refusal() -> str | None:
    """A refusal whose control is not on the page. It is given once."""
    if st.session_state.get("refusal_seen", True) or not st.session_state.get("refused"):
        return None
    return str(st.session_state.pop("refused")[1])


def pressed(name: str, act: Callable[[], object]) -> dict[str, Any]:
    """Arguments that make a button `act`."""
    show_refusal(name)
    return {"key": name, "on_click": acting(name, act)}


def bound(name: str, value: Any, store: Callable[[Any], None], start: str = "value") -> dict[str, Any]:
    """Arguments that make a widget show `value`, as its argument `start`, and hand each change to `store`.

    The study stays the one source of truth, so choices survive a change of page and come back with a file.
    """
    return {**_reporting(name, value, store), start: value}


def bound_list(name: str, options: Iterable[Any], value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """`bound` for a select box. A value that is not among the options leaves it empty."""
    options = list(options)
    value, index = (value, options.index(value)) if value in options else (None, None)
    return {**_reporting(name, value, store), "options": options, "index": index}


def remembered(key: str, default: Any = False, start: str = "value") -> dict[str, Any]:
    """Arguments for a widget whose value is no part of the study, but survives a change of page."""
    return bound(key, recalled(key, default), lambda value: remember(key, value), start)


def recalled(key: str, default: Any = False) -> Any:
    """The value of a `remembered` widget."""
    return st.session_state.get(f"remembered-{key}", default)


def remember(key: str, value: Any) -> None:
    """Set the value of a `remembered` widget."""
    st.session_state[f"remembered-{key}"] = value


def _reporting(name: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """A value that the visitor did not enter gets a new edition of the widget, and only that one is heard.

    The browser reports every widget with each poll for progress. A report of the old value that is already on
    its way would otherwise pass for the visitor changing it back. Editions start at random, so that
    after a restart of the server no widget keeps a value that the study lacks.
    """
    show_refusal(name)
    standing: dict[str, tuple[int, Any]] = st.session_state.setdefault("standing", {})
    edition, shown = standing.get(name) or (secrets.randbelow(10**9), value)
    if shown != value or st.session_state.get(f"{name}-{edition}", value) != value:
        edition += 1
    key, standing[name] = f"{name}-{edition}", (edition, value)

    def changed() -> None:
        newest, shown = standing[name]
        if edition == newest and (entered := st.session_state[key]) != shown:
            standing[name] = edition, entered
            acting(name, store)(entered)

    return {"key": key, "on_change": changed}
