"""Know a returning visitor by a secret in their browser, and give them back their study.

The secret is a cookie and never part of the address, so a copied address opens nobody's study.
"""

import re
import secrets

import streamlit as st

from frontier.study.opening import Opening, begin_opening
from frontier.study.storing import KEPT_DAYS
from frontier.study.workbench import Workbench
from frontier.ui import messages

COOKIE = "frontier-visitor"
SECRET = re.compile(r"[0-9a-f]{48}")


def visitors_workbench() -> Workbench:
    """The workbench that this visitor has open, or else a new one on their stored study, if any."""
    messages.steps_of([begin_opening()])
    with st.spinner("Opening your study…"):
        workbench, lost = the_opening().workbench(_secret())
        st.session_state.update(bench=workbench, lost=lost)  # before a click can end this run
    return workbench


def cookie() -> str:
    """What leaves the secret in the browser, or renews it."""
    return f"{COOKIE}={_secret()}; Max-Age={KEPT_DAYS * 24 * 3600}; Path=/; SameSite=Lax"


def the_opening() -> Opening:
    """What `frontier app` was started on, or else the example."""
    return begin_opening().result()


def _secret() -> str:
    if "secret" not in st.session_state:
        brought = st.context.cookies.get(COOKIE)
        is_sound = isinstance(brought, str) and SECRET.fullmatch(brought)
        st.session_state.secret = brought if is_sound else secrets.token_hex(24)
    return str(st.session_state.secret)
