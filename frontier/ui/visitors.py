"""Know a returning visitor by a secret in their browser, and give them back their study.

The secret is a cookie and never part of the address, so a copied address opens nobody's study.
"""

import hashlib
import os
import re
import secrets
import threading
from dataclasses import replace
from pathlib import Path
from weakref import WeakValueDictionary

import streamlit as st

from frontier.model.errors import InputError
from frontier.study.examples.catalogue import OPENING, example
from frontier.study.saving import read_study
from frontier.study.storing import KEPT_DAYS, Store
from frontier.study.study import Study
from frontier.study.workbench import Workbench

COOKIE = "frontier-visitor"
SECRET = re.compile(r"[0-9a-f]{48}")

_lock = threading.Lock()
_open: WeakValueDictionary[str, Workbench] = WeakValueDictionary()  # a browser's tabs share one


def visitors_workbench() -> Workbench:
    """The workbench that this visitor has open, or else a new one on their stored study, if any."""
    opening, identity = _opening()
    key = f"{_secret()} {identity}"  # a dashboard that was started on other data opens on that data
    if workbench := _open.get(key):
        return workbench
    store = Store(key)
    try:
        with st.spinner("Bringing back your study…"):
            kept = store.load()
    except InputError as error:
        kept, st.session_state.lost = None, [str(error)]
    with _lock:
        return _open.setdefault(key, Workbench(with_cache_setting(kept) if kept else opening, store))


def cookie() -> str:
    """What leaves the secret in the browser, or renews it."""
    return f"{COOKIE}={_secret()}; Max-Age={KEPT_DAYS * 24 * 3600}; Path=/; SameSite=Lax"


def opening_study() -> Study:
    """What `frontier app` was started on, or else the example."""
    return _opening()[0]


def with_cache_setting(study: Study) -> Study:
    """The study with this server's choice of whether to use the cache."""
    return replace(study, settings=replace(study.settings, cache=not os.environ.get("FRONTIER_NO_CACHE")))


def _secret() -> str:
    if "secret" not in st.session_state:
        brought = st.context.cookies.get(COOKIE)
        is_sound = isinstance(brought, str) and SECRET.fullmatch(brought)
        st.session_state.secret = brought if is_sound else secrets.token_hex(24)
    return str(st.session_state.secret)


@st.cache_resource(show_spinner="Opening the study…")
def _opening() -> tuple[Study, str]:
    """The opening study and what identifies it. It is immutable, so visitors share it."""
    if path := os.environ.get("FRONTIER_STUDY"):
        content = Path(path).read_bytes()
        study, identity = read_study(content), hashlib.sha256(content).hexdigest()
    else:
        scenario = example(OPENING)
        study, identity = Study(scenario, scenario.problem()), OPENING
    return with_cache_setting(study), identity
