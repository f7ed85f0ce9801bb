import pytest
import streamlit as st

from frontier.study.workbench import Workbench
from frontier.ui.session import bound


class State(dict):
    __getattr__ = dict.__getitem__


@pytest.fixture(autouse=True)
def state(monkeypatch):
    monkeypatch.setattr(st, "session_state", State(bench=Workbench(None), era=0))


def report(widget, value):
    """What Streamlit does when the browser reports a widget's value."""
    st.session_state[widget["key"]] = value
    widget["on_change"]()


def test_a_late_report_of_an_old_value_is_no_choice_of_the_visitor():
    heard = []
    old = bound("slide", 8.0, heard.append)
    new = bound("slide", 8.194, heard.append)
    report(old, 8.0)
    report(new, 8.194)
    assert heard == []


def test_every_choice_is_heard_and_the_widget_keeps_its_focus():
    heard = []
    widget = bound("p", 5, heard.append)
    report(widget, 10)
    report(widget, 5)
    report(widget, 3)
    assert heard == [10, 5, 3]
    assert bound("p", 3, heard.append)["key"] == widget["key"]


def test_a_refused_entry_is_replaced_by_the_value_that_holds():
    widget = bound("ps", "3, 5", lambda _: None)
    report(widget, "many")
    again = bound("ps", "3, 5", lambda _: None)
    assert again["key"] != widget["key"]
    assert again["value"] == "3, 5"
