"""The visitor's workbench, and widgets whose values live in it."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from frontier.files.examples import example
from frontier.files.study import Study
from frontier.files.study_file import read_study
from frontier.model.errors import InputError
from frontier.ui.workbench import Workbench


def bench() -> Workbench:
    """This visitor's own workbench."""
    if "bench" not in st.session_state:
        st.session_state.bench = Workbench(_opening_study())
    workbench: Workbench = st.session_state.bench
    return workbench


def bound(key: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make a choice widget show `value` and hand each change to `store`.

    The study stays the one source of truth, so choices survive a change of page and come back with a file.
    The value is sent on every run, as an interrupted run may never have reached the browser.
    """
    st.session_state[key] = value
    return _reporting(key, store)


def bound_field(key: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """`bound` for a field or a slider. Sending its value on every run would undo what is being entered."""
    if key in st.session_state and st.session_state[key] != value:
        st.session_state[key] = value
    return _reporting(key, store) | {"value": value}


def remembered(key: str, default: Any = False) -> dict[str, Any]:
    """Arguments for a widget whose value is no part of the study, but survives a change of page."""
    binder = bound if isinstance(default, int) else bound_field
    return binder(key, recalled(key, default), lambda value: remember(key, value))


def recalled(key: str, default: Any = False) -> Any:
    """The value of a `remembered` widget."""
    return st.session_state.get(f"remembered-{key}", default)


def remember(key: str, value: Any) -> None:
    """Set the value of a `remembered` widget."""
    st.session_state[f"remembered-{key}"] = value


def _reporting(key: str, store: Callable[[Any], None]) -> dict[str, Any]:
    def changed() -> None:
        try:
            store(st.session_state[key])
        except InputError as error:
            st.session_state.toast = str(error)

    return {"key": key, "on_change": changed}


@st.cache_resource(show_spinner="Opening the study…")
def _opening_study() -> Study:
    """What `frontier app` was started on, or else the real example. It is immutable, so visitors share it."""
    if path := os.environ.get("FRONTIER_STUDY"):
        study = read_study(Path(path).read_bytes())
    else:
        scenario = example("example:iowa")
        study = Study(scenario, scenario.problem())
    return replace(study, settings=replace(study.settings, cache=not os.environ.get("FRONTIER_NO_CACHE")))
