"""Notice when the browser has stopped polling.

On a busy server, a poll that arrives just as a page's run ends makes Streamlit drop the rest of that run's
messages, among them the one that restarts the polls. The page would then wait for ever.
"""

import time

import streamlit as st

SILENT_SECONDS = 3
SCRIPT = """export default function ({ data, parentElement, setTriggerValue }) {
  clearInterval(parentElement.alarm)
  parentElement.alarm = setInterval(() => setTriggerValue("silence", true), 1000 * data.seconds)
  return () => clearInterval(parentElement.alarm)
}"""

_mount = st.components.v2.component("frontier_watchdog", js=SCRIPT)


def fell_silent() -> bool:
    """Whether the browser started this run because it had heard nothing. Call it on every poll."""
    data = {"seconds": SILENT_SECONDS, "sent": time.time()}  # new data sets the alarm anew
    return bool(_mount(key="watchdog", data=data, width="content", on_silence_change=lambda: None).silence)
