"""Messages that may hold a user's text, shown exactly as written."""

import re
import time
from collections.abc import Iterable
from typing import Any

import streamlit as st

from frontier.compiled.kernels import COMPILING, is_compiling
from frontier.model.wording import without_options
from frontier.study.tasks import Task

# No more is escaped than Markdown needs, as a control's label reaches a screen reader with its backslashes.
MARKUP = re.compile(r"[\\`*\[\]<>$~#|&]|:(?=\S)|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=\d)[.)](?= |$)")
# Streamlit turns these into emoji, links and arrows even after Markdown escapes, unless they are split.
REWRITTEN = re.compile(r"(:(?=[\w+/-]+:|//|material)|www(?=\.)|@|-(?=[->])|[<>~](?=[=-]))", re.IGNORECASE)
WORD_JOINER = "\u2060"
STEP_SECONDS = 0.5


def literal(text: str) -> str:
    """Markdown that shows as `text`."""
    split = REWRITTEN.sub(rf"\1{WORD_JOINER}", " ".join(text.split()))
    return MARKUP.sub(r"\\\g<0>", split)


def error(text: str) -> None:
    """A message about input that cannot be used."""
    st.error(literal(without_options(text)), icon=":material/error:")


def warnings(texts: Iterable[str]) -> None:
    """Things to check, in one box."""
    if lines := [literal(without_options(text)) for text in texts]:
        st.warning("  \n".join(lines), icon=":material/warning:")


def notices(texts: Iterable[str]) -> None:
    """Things to know, as a list."""
    st.markdown(
        "\n".join(f"- {literal(without_options(text))}" for text in texts) or "Nothing had to be guessed."
    )


def say(texts: Iterable[str | None]) -> None:
    """Sentences as one paragraph."""
    if paragraph := " ".join(filter(None, texts)):
        st.markdown(literal(paragraph))


def answer(text: str) -> None:
    """The sentence that a page is about."""
    st.subheader(literal(text), anchor=False)


def steps_of(tasks: Iterable[Task[Any]]) -> None:
    """Wait for some tasks, and meanwhile show the step that they are at."""
    line = st.empty()
    for task in tasks:
        while not task.ends_within(0):
            doing = COMPILING if is_compiling() else f"{task.step}…"
            line.info(f"{literal(doing)} {time.monotonic() - task.started:.0f} s", icon="spinner")
            task.ends_within(STEP_SECONDS)
    line.empty()
