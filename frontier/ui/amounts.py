"""Fields for amounts, which are read as people type them: 26,500, £1.2 million, 500 m or 2,5%."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.model.checks import amount
from frontier.model.problem import Problem
from frontier.model.units import distance_in, money_of
from frontier.output import quantities
from frontier.ui import messages
from frontier.ui.session import bound

Store = Callable[[float | None], None]


def amount_field(
    label: str,
    name: str,
    value: float | None,
    store: Store,
    read: Callable[[str], float] | None = None,
    **look: Any,
) -> None:
    """`store` gets the number, or None for an empty field. What was typed stays while it means `value`."""
    what = f'"{label}"'

    def written(number: float | None) -> str:
        return "" if number is None else f"{number:,.12g}"

    def take(typed: str) -> None:
        number = None
        if typed.strip():
            number = amount(read(typed) if read else money_of(typed.strip().removesuffix("%"), what), what)
        store(number)
        st.session_state[f"typed-{name}"] = label, written(number), typed

    *meaning, typed = st.session_state.get(f"typed-{name}", (None, None, ""))
    shown = typed if meaning == [label, written(value)] else written(value)
    st.text_input(messages.literal(label), autocomplete="off", **look, **bound(name, shown, take))


def setback_field(
    problem: Problem, label: str, name: str, D: float | None, store: Store, **look: Any
) -> None:
    """A distance in the unit of the study's setbacks, unless another is typed. `D` is in the study's own."""
    unit = quantities.setback_unit(problem)
    amount_field(
        f"{label} ({unit.name})",
        name,
        D and D * unit.factor,
        lambda number: store(number and float(f"{number / unit.factor:.15g}")),
        lambda typed: distance_in(problem.units and unit.name, typed, f'"{label}"'),
        **look,
    )
