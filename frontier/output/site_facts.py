"""What each of a plan's sites does and what holds it, in a few short sentences."""

from typing import Any

import pandas as pd

from frontier.land.holds import Hold
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.rows import site_rows


def site_facts(problem: Problem, plan: Plan, held: list[list[Hold]]) -> list[tuple[tuple[str, ...], bool]]:
    """For each new site, its sentences and whether it is idle."""
    rows = site_rows(problem, plan)[: plan.p].to_dict("records")
    return [(_facts(problem, row, holds), row["load"] == 0) for row, holds in zip(rows, held, strict=True)]


def held_by(holds: list[Hold]) -> str:
    """Each rule that holds a site, with the features at which it does."""
    rules: dict[str, list[str]] = {}
    for hold in holds:
        rules.setdefault("the setback" if hold.is_setback else hold.rule, []).append(hold.feature)
    return "; ".join(
        f"{wording.listed(list(dict.fromkeys(names)), 3)} ({rule})" for rule, names in rules.items()
    )


def _facts(problem: Problem, row: dict[str, Any], holds: list[Hold]) -> tuple[str, ...]:
    facts = ["It serves nobody."]
    if row["load"]:
        load = f"{wording.about(row['load'])} {quantities.weight_unit(problem)}"
        used = f" ({row['load'] / row['capacity']:.0%} of its capacity)" if _has(row, "capacity") else ""
        facts = [
            f"It serves {load}{used}, with a mean trip of {quantities.trip(problem, row['mean_distance'])}."
        ]
    if _has(row, "access"):
        facts.append(f"Its track from the road is {quantities.distance(problem, row['access'])} long.")
    if holds:
        facts.append(f"Held back by {held_by(holds)}.")
    if _has(row, "clearance") and not any(hold.is_setback for hold in holds):
        facts.append(
            f"It is {quantities.setback(problem, row['clearance'])} from {row['nearest_protected']}."
        )
    return tuple(facts)


def _has(row: dict[str, Any], column: str) -> bool:
    return not pd.isna(row.get(column))
