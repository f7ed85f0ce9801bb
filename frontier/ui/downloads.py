"""Files are made when they are asked for, so that they hold what the screen shows.

Streamlit's own button has its file before the click, and would miss a field that was typed just then.
"""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.model.errors import FrontierError, InputError
from frontier.study.workbench import OVERTAKEN
from frontier.ui import messages
from frontier.ui.session import is_behind, pressed

SCRIPT = """export default function ({ data, setTriggerValue }) {
  const start = data.indexOf(10) + 1 // a line with the file's token and name comes first
  const [token, name] = new TextDecoder().decode(data.subarray(0, start - 1)).split(" ")
  window.savedFiles ??= new Set()
  if (!window.savedFiles.has(token)) {
    window.savedFiles.add(token)
    const href = URL.createObjectURL(new Blob([data.subarray(start)], { type: "application/octet-stream" }))
    Object.assign(document.createElement("a"), { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  }
  setTriggerValue("saved", true)
}"""

_save = st.components.v2.component("frontier_download", js=SCRIPT)


def download(label: str, make: Callable[[], bytes], name: str, ready: bool = True, **style: Any) -> None:
    """A button for a file. If an entry just before the click has left it not `ready`, it comes when it is."""

    def ask() -> None:
        if is_behind():
            raise InputError(OVERTAKEN)
        st.session_state.wanted_file = name

    meaning = None if ready else "Ready when the solving has ended, or when you stop it."
    look: dict[str, Any] = {"icon": ":material/download:", "help": meaning} | style
    st.button(label, disabled=not ready, **look, **pressed(f"download-{name}", ask))
    if is_wanted(name) and ready:
        try:
            token = f"file-{secrets.token_hex(8)}"
            st.session_state.file = token, f"{token} {name}\n".encode() + make()
        except FrontierError as error:
            messages.error(str(error))
        st.session_state.wanted_file = None


def is_wanted(name: str) -> bool:
    """Whether this file has been asked for, and is still to come."""
    return bool(st.session_state.get("wanted_file") == name)


def deliver() -> None:
    """Send the file that was made, on every run until the browser says that it has it."""
    if file := st.session_state.get("file"):
        _save(key=file[0], data=file[1], on_saved_change=lambda: _forget(file[0]))


def _forget(key: str) -> None:
    if (st.session_state.get("file") or [None])[0] == key:
        st.session_state.file = None
