"""Settings that every page shares."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.checks import site_count
from frontier.model.errors import InputError
from frontier.model.limits import MAX_MAGNITUDE
from frontier.model.settings import EFFORTS, METHODS, NO_PRICES
from frontier.output import quantities
from frontier.output.glossary import GLOSSARY
from frontier.ui import messages
from frontier.ui.session import bench, bound, bound_list, pressed, remembered

MOST_CURVES = 12
METHOD_NAMES = {"search": "Search (cheapest plans)", "blp": "The paper's method"}


def sidebar() -> None:
    """Draw the sidebar."""
    workbench = bench()
    study = workbench.study
    with st.sidebar:
        st.markdown(
            f"**{messages.literal(study.scenario.title)}**  \n"
            f"{wording.counted(len(study.problem.demand), 'community', 'communities')}"
        )
        st.text_input(
            "Numbers of sites to compare",
            help="How many new facilities to build, often called p. Separate several with commas.",
            **bound("ps", ", ".join(map(str, study.brief.ps)), _compare),
        )
        st.toggle(
            "Prove the answers",
            help="Also work out a cost that no plan anywhere on the allowed land can beat. It takes longer.",
            **bound("prove", study.brief.prove, lambda on: workbench.ask(prove=on)),
        )
        _fold("Money", "payments", _money, study.prices.is_money)
        _fold("Solver", "tune", _solver)
        with st.popover("What the words mean", icon=":material/help:", type="tertiary"):
            st.markdown("\n".join(f"- **{term}.** {meaning}" for term, meaning in GLOSSARY.items()))
        with st.container(gap=None, key="history"):
            _undo_buttons()


def _fold(title: str, icon: str, draw: Callable[[], None], is_open: bool = False) -> None:
    """An expander that is drawn only while it is open, as each widget slows every run."""
    fold = st.expander(title, icon=f":material/{icon}:", **remembered(f"fold-{title}", is_open, "expanded"))
    if fold.open:
        with fold:
            draw()


def _undo_buttons() -> None:
    workbench = bench()
    for verb, icon, change, act in (
        ("Undo", "undo", workbench.history.to_undo, workbench.undo),
        ("Redo", "redo", workbench.history.to_redo, workbench.redo),
        ("Take back only", "history", workbench.buried_data_change, workbench.undo_data),
    ):
        if change:
            label = messages.literal(f"{verb} {change.name}")
            st.button(
                label, icon=f":material/{icon}:", type="tertiary", **pressed(icon, partial(act, change))
            )


def _compare(typed: str) -> None:
    words = typed.replace(",", " ").replace(";", " ").split()
    if not 0 < len(words) <= MOST_CURVES or not all(word.isdecimal() and len(word) < 10 for word in words):
        raise InputError(f"Give 1 to {MOST_CURVES} whole numbers of sites, such as 3, 5, 10.")
    ps, p = sorted({site_count(int(word)) for word in words}), bench().study.brief.p
    bench().ask(ps=ps, p=p if p in ps else ps[len(ps) // 2], explored=None)


def _money() -> None:
    workbench = bench()
    study = workbench.study
    unit = quantities.cost_unit(study.problem, NO_PRICES)
    for name, label, meaning in (
        (
            "unit_cost",
            f"Cost of travel, per {unit.removesuffix('s')}",
            "Leave this at 1, and the next at 0, to see travel itself.",
        ),
        (
            "facility_cost",
            "Cost of each new site",
            "A fixed cost, in the same currency and over the same period.",
        ),
    ):
        value = getattr(study.prices, name)
        st.number_input(
            label,
            0.0,
            max(MAX_MAGNITUDE, value),
            step=1.0,
            format="%.10g",
            help=meaning,
            **bound(name, value, partial(_price, name)),
        )
    with st.container(horizontal=True, gap="xsmall"):
        for name, label, sample in (("currency", "Currency", "EUR"), ("period", "Per", "year")):
            entry = bound(name, getattr(study.prices, name), partial(_price, name))
            st.text_input(label, placeholder=sample, max_chars=20, width=85, **entry)


def _price(name: str, value: float | str) -> None:
    bench().reprice(**{name: value})


def _solver() -> None:
    workbench = bench()
    study = workbench.study

    def setting(name: str, options: Iterable[str]) -> dict[str, Any]:
        def store(value: Any) -> None:
            workbench.edit(lambda now: replace(now, settings=replace(now.settings, **{name: value})))

        return bound_list(name, options, getattr(study.settings, name), store)

    st.number_input(
        f"Largest setback to chart ({quantities.distance_unit(study.problem)})",
        min_value=0.0,
        format="%.10g",
        placeholder="automatic",
        help="Left empty or at 0, the chart ends about where travel doubles.",
        **bound("d_max", study.brief.d_max, lambda value: workbench.ask(d_max=value or None)),
    )
    st.selectbox(
        "Effort",
        help="More effort takes longer, and sometimes finds a cheaper plan.",
        **setting("effort", EFFORTS),
    )
    st.selectbox(
        "Method",
        format_func=METHOD_NAMES.__getitem__,
        help="Kalczynski and Drezner's method chooses among the centres of allowed pockets. It is slower.",
        **setting("method", METHODS),
    )
