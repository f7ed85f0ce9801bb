"""The allowed land and what each rule takes, for people to read."""

import re
from functools import partial

import pandas as pd

from frontier.land.report import RuleCost, land_report
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.output import quantities
from frontier.study.starting import KEEP_OFF

IN_THE_WAY = {start.choices.sheet for start in KEEP_OFF}  # themes
LEAST_GROUP = 3
SETBACK_RULE = re.compile(r'(^|; |")D from ')


def in_plain_words(rules: str) -> str:
    """Rules as a planner reads them, who knows the setback by that name and not as D."""
    return SETBACK_RULE.sub(r"\1Setback from ", rules)


def land_sentence(problem: Problem, D: float) -> str:
    """How much land is left at a setback, or why there is none."""
    report = land_report(problem, D)
    if report.advice:
        return in_plain_words(report.advice).replace("possible D", "possible setback")
    at = f"At a setback of {quantities.setback(problem, D)}, the" if D else "With no setback, the"
    use = " for a site's centre" if problem.site_radius else ""
    left = f"{at} rules leave {quantities.area(problem, report.area)}{use}"
    if len(report.pockets) == 1:
        return f"{left}, in one piece."
    pockets = wording.counted(len(report.pockets), "pocket")
    return f"{left}, in {pockets}. The largest has {quantities.area(problem, report.pockets[0])}."


def rules_table(problem: Problem, D: float, *, idle: bool = True, grouped: bool = True) -> pd.DataFrame:
    """A row for each rule, with the land that it forbids and the land that dropping it alone would add.

    Without `idle`, those that take none are left out. Many rules on what is in the way are `grouped` in one.
    """
    costs = [cost for cost in land_report(problem, D).rules if idle or cost.takes]
    group = [cost for cost in costs if grouped and _is_in_the_way(cost)]
    group = group if len(group) >= LEAST_GROUP else []
    area = partial(quantities.area, problem)
    rows = [
        (in_plain_words(cost.rule), area(cost.takes), area(cost.frees)) for cost in costs if cost not in group
    ]
    if group:  # they overlap, so sums only bound what they take and free together
        rules = "; ".join(cost.rule[0].lower() + cost.rule[1:] for cost in group)
        takes, frees = sum(cost.takes for cost in group), sum(cost.frees for cost in group)
        rows.append((f"What is in the way: {rules}", f"up to {area(takes)}", f"at least {area(frees)}"))
    return pd.DataFrame(rows, columns=["Rule", "Land it takes", "Dropping it frees"])


def _is_in_the_way(cost: RuleCost) -> bool:
    return cost.theme in IN_THE_WAY and cost.rule.startswith(("Outside ", *"0123456789"))
