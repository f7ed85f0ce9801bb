"""Settings that every page shares."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from frontier.model import wording
from frontier.model.checks import site_count
from frontier.model.errors import InputError
from frontier.model.settings import EFFORTS, METHODS, NO_PRICES
from frontier.output import quantities
from frontier.output.glossary import GLOSSARY
from frontier.ui import messages
from frontier.ui.amounts import amount_field, setback_field, typed_sign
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
        _fold(
            "Money",
            "payments",
            _money,
            quantities.is_money(study.problem, study.prices) or bool(study.problem.onward),
        )
        _fold("Advanced", "tune", _advanced)
        with st.popover("What the words mean", icon=":material/help:", type="tertiary"):
            st.markdown("\n".join(f"- **{term}.** {meaning}" for term, meaning in GLOSSARY.items()))
        with st.container(gap=None, key="changes"):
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
    problem, unit = study.problem, quantities.travel_unit(study.problem).removesuffix("s")
    prices = {
        "unit_cost": (
            f"Cost of travel, per {unit}",
            "Leave this at 1, and the rest at 0, to see travel itself.",
        ),
        "facility_cost": (
            "Cost of each new site",
            "A fixed cost, in the same currency and over the same period.",
        ),
    }
    if problem.onward:
        prices["onward_cost"] = (f"Cost of onward haul, per {unit}", "Of taking each facility's load onward.")
    for name, (label, meaning) in prices.items():
        amount_field(label, name, getattr(study.prices, name), partial(_price, name), help=meaning)
    if problem.site_costs or problem.onward:
        st.caption("Here a price of travel or haul can move the sites, so changing it solves again.")
    labels = (("currency", "Currency", "EUR"), ("period", "Per", "year"))
    for column, (name, label, sample) in zip(st.columns(2, gap="xsmall"), labels, strict=True):
        with column:
            entry = bound(name, getattr(study.prices, name), partial(_price, name))
            st.text_input(label, placeholder=sample, max_chars=20, **entry)


def _price(name: str, value: float | str | None) -> None:
    sign = {"currency": typed_sign(name)} if typed_sign(name) and not bench().study.prices.currency else {}
    bench().reprice(**sign, **{name: getattr(NO_PRICES, name) if value is None else value})


def _advanced() -> None:
    workbench = bench()
    study = workbench.study

    def setting(name: str, options: Iterable[str]) -> dict[str, Any]:
        def store(value: Any) -> None:
            workbench.edit(lambda now: replace(now, settings=replace(now.settings, **{name: value})))

        return bound_list(name, options, getattr(study.settings, name), store)

    setback_field(
        study.problem,
        "Largest setback to chart",
        "d_max",
        study.brief.d_max,
        lambda value: workbench.ask(d_max=value or None),
        placeholder="automatic",
        help="Left empty, the chart ends about where travel doubles.",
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
