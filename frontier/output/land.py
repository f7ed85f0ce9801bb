"""The allowed land and what each rule takes, for people to read."""

import pandas as pd

from frontier.land.report import land_report
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.output import quantities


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


def rules_table(problem: Problem, D: float) -> pd.DataFrame:
    """A row for each rule, with the land that it forbids and the land that dropping it alone would add."""
    costs = land_report(problem, D).rules
    return pd.DataFrame(
        {
            "Rule and source": [cost.rule for cost in costs],
            "Land it takes": [quantities.area(problem, cost.takes) for cost in costs],
            "Dropping it frees": [quantities.area(problem, cost.frees) for cost in costs],
        }
    )
