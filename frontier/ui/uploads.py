"""Uploaders that hand their files over and empty themselves, as they would forget them with the page."""

from collections.abc import Callable, Sequence

import streamlit as st

from frontier.model.errors import InputError
from frontier.reading import SUFFIXES, Source, group_uploads
from frontier.ui import messages
from frontier.ui.waiting import News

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
    edition = f"upload-{key}-{st.session_state.get('uploaded', 0)}"

    def changed() -> None:
        files = [(file.name, file.getvalue()) for file in st.session_state.get(edition) or ()]
        if not files:
            return
        st.session_state.uploaded = st.session_state.get("uploaded", 0) + 1
        st.session_state.upload_error = None
        try:
            sources = group_uploads(files)
            if len(sources) > 1 and not several:
                raise InputError(f"Give one file here, not {len(sources)}.")
            take(sources)
        except InputError as error:
            st.session_state.update(upload_error(key, error))

    st.file_uploader(
        label, list(suffixes), accept_multiple_files=True, key=edition, on_change=changed, help=meaning
    )
    where, cause = st.session_state.get("upload_error") or (None, "")
    if where == key:
        messages.error(f"{cause} The open study is unchanged.")


def upload_error(key: str, error: InputError) -> News:
    """What has an uploader show this error."""
    return {"upload_error": (key, str(error))}
