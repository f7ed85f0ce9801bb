"""Fields for amounts, which are read as people type them: 26,500, £1.2 million, 500 m or 2,5%."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.units import distance_in, money_of
from frontier.model.wording import quoted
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
            number = amount(read(typed) if read else money_of(typed, what), what)
        st.session_state[f"typed-{name}"] = label, written(number), typed
        store(number)

    *meaning, typed = st.session_state.get(f"typed-{name}", (None, None, ""))
    shown = typed if meaning == [label, written(value)] else written(value)
    st.text_input(messages.literal(label), autocomplete="off", **look, **bound(name, shown, take))


def typed_sign(name: str) -> str:
    """The sign of a currency in what was last typed in a field, if there is one."""
    typed = st.session_state.get(f"typed-{name}", ("",))[-1]
    return next((sign for sign in quantities.LEADING_SIGNS if sign in typed), "")


def percentage(typed: str) -> float:
    """A number of per cent, with or without its sign."""
    try:
        return money_of(typed.strip().removesuffix("%"), "The percentage")
    except InputError as error:
        raise InputError(f"Give a percentage, such as 5 or 2.5, not {quoted(typed)}.") from error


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
