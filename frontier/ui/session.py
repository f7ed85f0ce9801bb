"""The visitor's workbench, and widgets whose values live in it."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from frontier.model.errors import InputError
from frontier.study.workbench import Workbench
from frontier.ui.visitors import visitors_workbench


def bench() -> Workbench:
    """This visitor's own workbench."""
    if "bench" not in st.session_state:
        st.session_state.bench = visitors_workbench()
    workbench: Workbench = st.session_state.bench
    return workbench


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
    its way would otherwise pass for the visitor changing it back.
    """
    standing: dict[str, tuple[int, Any]] = st.session_state.setdefault("standing", {})
    edition, shown = standing.get(name, (0, value))
    if shown != value or st.session_state.get(f"{name}-{edition}", value) != value:
        edition += 1
    key, standing[name] = f"{name}-{edition}", (edition, value)

    def changed() -> None:
        newest, shown = standing[name]
        if edition == newest and (entered := st.session_state[key]) != shown:
            standing[name] = edition, entered
            try:
                store(entered)
            except InputError as error:
                st.session_state.toast = str(error)

    return {"key": key, "on_change": changed}
