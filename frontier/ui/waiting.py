"""Changes of a study's data run in the background, while the page shows their steps and can stop them.

Streamlit ends a page's run at any click. The change goes on, and the next run waits for it.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from frontier.study.tasks import Stopped, Task, logged_failure
from frontier.study.workbench import Workbench
from frontier.ui import messages
from frontier.ui.session import bench

News = dict[str, Any]  # entries for the session's state, which no other thread may touch

PATIENCE_SECONDS = 0.5


def begin(change: Callable[[Workbench], News]) -> None:
    """Start a change, after any that are under way. Call it from a widget's callback."""
    tasks = _tasks()
    tasks.append(Task(partial(_made, change, bench()), after=tasks[-1] if tasks else None))


def await_changes() -> None:
    """Wait until every change has been made or refused."""
    tasks, place = _tasks(), st.empty()
    if tasks and not tasks[-1].ends_within(PATIENCE_SECONDS):
        with place.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", key="stop-changes", icon=":material/stop:", on_click=stop_changes)
            _show_steps(list(tasks))
        place.empty()
    for task in list(tasks):
        st.session_state.update(task.result())
    st.session_state.tasks = []


def stop_changes() -> None:
    """Give up the changes that are not yet made."""
    tasks = _tasks()
    for task in [task for task in tasks if not task.ends_within(0)]:
        task.stop()
        tasks.remove(task)
        st.session_state.toast = "Stopped. What was not finished is left out of the study."
    bench().snapshot()  # waits for a change that is in its last step


def _made(change: Callable[[Workbench], News], workbench: Workbench) -> News:
    try:
        return change(workbench)
    except Stopped:
        return {}
    except Exception as error:
        return {"toast": logged_failure("The change", error)}


def _tasks() -> list[Task[News]]:
    tasks: list[Task[News]] = st.session_state.setdefault("tasks", [])
    return tasks


def _show_steps(tasks: list[Task[News]]) -> None:
    line = st.empty()
    for task in tasks:
        while not task.ends_within(0):
            seconds = time.monotonic() - task.started
            line.markdown(f"{messages.literal(task.step)}… {seconds:.0f} s")
            task.ends_within(PATIENCE_SECONDS)
