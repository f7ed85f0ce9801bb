"""Uploaders that hand their files over and empty themselves, as they would forget them with the page."""

from collections.abc import Callable, Sequence

import streamlit as st

from frontier.model.errors import InputError
from frontier.reading import SUFFIXES, Source, group_uploads
from frontier.ui.session import acting, show_refusal

FORMATS = "A table, a workbook or a GIS file. Give a shapefile zipped, or all its parts at once."


def uploader(
    label: str,
    key: str,
    take: Callable[[list[Source]], None],
    meaning: str,
    *,
    several: bool = False,
    suffixes: Sequence[str] = SUFFIXES,
) -> None:
    """`take` gets one source, or with `several` any number. Its InputError is shown below the uploader."""
    uploaded = st.session_state.get(f"uploaded-{key}", 0)
    edition = f"upload-{key}-{uploaded}"

    def changed() -> None:
        files = [(file.name, file.getvalue()) for file in st.session_state.get(edition) or ()]
        if not files:
            return
        st.session_state.update({f"uploaded-{key}": uploaded + 1, "waiting": None})
        sources = group_uploads(files)
        if len(sources) > 1 and not several:
            raise InputError(f"Give one file here, not {len(sources)}.")
        take(sources)

    on_change = acting(f"upload-{key}", changed)
    st.file_uploader(
        label, list(suffixes), accept_multiple_files=True, key=edition, on_change=on_change, help=meaning
    )
    show_refusal(f"upload-{key}")
