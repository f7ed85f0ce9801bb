"""Changes of a study's data run in the background, while the page shows their steps and can stop them.

Streamlit ends a page's run at any click. The change goes on, and the next run waits for it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from frontier.model.errors import FrontierError
from frontier.study.tasks import Stopped, Task, logged_failure
from frontier.study.workbench import Workbench
from frontier.ui import messages
from frontier.ui.session import bench, refusal_of

News = dict[str, Any]  # entries for the session's state, which no other thread may touch

PATIENCE_SECONDS = 0.5


def begin(change: Callable[[Workbench], News | None]) -> None:
    """Start a change, after any that are under way. Call it from a control's callback."""
    workbench = bench()
    _tasks().append(workbench.begin(partial(_made, change, workbench, st.session_state.get("control", ""))))


def await_changes() -> None:
    """Wait until every change has been made or refused, also those from another tab or before a reload."""
    tasks, place = _tasks(), st.empty()
    tasks += [task for task in bench().tasks() if task not in tasks]
    if tasks and not tasks[-1].ends_within(PATIENCE_SECONDS):
        with place.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", key="stop-changes", icon=":material/stop:", on_click=_stop)
            messages.steps_of(list(tasks))
        place.empty()
    for task in list(tasks):
        with suppress(Stopped):
            st.session_state.update(task.result())
    st.session_state.tasks = []


def _stop() -> None:
    if bench().tasks():
        st.session_state.toast = "Stopped. What was not finished is left out of the study."
    bench().stop_tasks()
    st.session_state.tasks = [task for task in _tasks() if task.ends_within(0)]


def _made(change: Callable[[Workbench], News | None], workbench: Workbench, control: str) -> News:
    try:
        return change(workbench) or {}
    except Stopped:
        return {}
    except FrontierError as error:
        return refusal_of(control, error, workbench)
    except Exception as error:
        return {"toast": logged_failure("The change", error)}


def _tasks() -> list[Task[News]]:
    tasks: list[Task[News]] = st.session_state.setdefault("tasks", [])
    return tasks
