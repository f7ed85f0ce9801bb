"""The allowed land and what each rule takes, for people to read."""

import re

import pandas as pd

from frontier.land.report import land_report
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.output import quantities

SETBACK_RULE = re.compile(r'(^|; |")D from ')


def in_plain_words(rules: str) -> str:
    """Rules as a planner reads them, who knows the setback by that name and not as D."""
    return SETBACK_RULE.sub(r"\1Setback from ", rules)


def land_sentence(problem: Problem, D: float) -> str:
    """How much land is left at a setback, or why there is none."""
    report = land_report(problem, D)
    if report.advice:
        return report.advice
    at = f"At a setback of {quantities.setback(problem, D)}, the" if D else "With no setback, the"
    use = " for a site's centre" if problem.site_radius else ""
    left = f"{at} rules leave {quantities.area(problem, report.area)}{use}"
    if len(report.pockets) == 1:
        return f"{left}, in one piece."
    pockets = wording.counted(len(report.pockets), "pocket")
    return f"{left}, in {pockets}. The largest has {quantities.area(problem, report.pockets[0])}."


def idle_rules(problem: Problem, D: float) -> str | None:
    """How many rules take no land."""
    count = sum(not cost.takes for cost in land_report(problem, D).rules)
    return (
        f"{wording.counted(count, 'other rule takes', 'other rules take')} no land here." if count else None
    )


def rules_table(problem: Problem, D: float, *, idle: bool = True) -> pd.DataFrame:
    """A row for each rule, with the land that it forbids and the land that dropping it alone would add.

    Without `idle`, those that take none are left out.
    """
    costs = [cost for cost in land_report(problem, D).rules if idle or cost.takes]
    return pd.DataFrame(
        {
            "Rule": [in_plain_words(cost.rule) for cost in costs],
            "Land it takes": [quantities.area(problem, cost.takes) for cost in costs],
            "Dropping it frees": [quantities.area(problem, cost.frees) for cost in costs],
        }
    )
