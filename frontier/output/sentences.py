"""Results in a planner's words, as plain text. The command line, the pages and the report all use these."""

import math

from frontier.land.clearance import too_close
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Prices
from frontier.output.quantities import (
    apart,
    cost,
    cost_unit,
    distance_unit,
    percent,
    setback,
    weight_unit,
)
from frontier.study.study import Study
from frontier.tradeoff.insights import rise

ROUNDED = "Coordinates here are rounded. Exported files keep every digit, and with it the exact setback."


def gap(plan: Plan, among: str = "possible") -> str | None:
    """What is proved about a plan."""
    if plan.gap is None or not math.isfinite(plan.gap):
        return None
    return f"Proved: this plan costs at most {wording.up(100 * plan.gap, 2)}% above the best {among}."


def limit(problem: Problem, D_limit: float) -> str:
    """What is proved about a budget."""
    most = f"{wording.up(D_limit)} {distance_unit(problem)}"
    return f"Proved: no plan within this budget can keep a setback above {most}."


def plan_sentence(problem: Problem, plan: Plan, baseline: Plan | None = None) -> str:
    """A plan's setback and cost."""
    sites, price = sites_counted(problem, plan.p), cost(problem, plan.prices, plan.cost)
    if plan.D == 0 or len(problem.protected) == 0:
        return f"With no setback, the cost of {sites} is {price}."
    more = (
        f", {percent(rise(baseline, plan))} more than with no setback" if baseline and baseline.cost else ""
    )
    return f"Keeping {sites} {apart(problem, plan.D)} costs {price}{more}."


def budget_sentence(problem: Problem, plan: Plan, ceiling: str) -> str:
    """What a budget buys."""
    return f"For {ceiling}, {sites_counted(problem, plan.p)} can stay {apart(problem, plan.D)}."


def overview(problem: Problem) -> str:
    """The problem in a few sentences."""
    unit, communities = weight_unit(problem), wording.counted(len(problem.demand), "community", "communities")
    sentences = [
        f"{communities}."
        if unit == "communities"
        else f"{communities}, with {wording.about(problem.total_weight)} {unit} in all."
    ]
    sentences.append(f"Sites must be inside {problem.region_label}.")
    if len(problem.protected):
        sentences.append(f"The largest possible setback is {setback(problem, largest_setback(problem))}.")
    if problem.frame:
        sentences.append(
            f"The map distorts distances by up to {wording.up(100 * problem.frame.distortion, 2)}%."
        )
    return " ".join(sentences)


def plan_warnings(problem: Problem, plan: Plan) -> list[str]:
    """Why this plan is probably not the one wanted, apart from the problem's own warnings."""
    return []


def remarks(problem: Problem, plan: Plan) -> list[str]:
    """What a planner should be told about a plan."""
    notes = []
    if plan.useful < plan.p:
        notes.append(f"Only {plan.useful} of the {plan.p} sites would serve anybody.")
    close = [
        problem.existing.given.name(k) for k, flagged in enumerate(too_close(problem, plan.D)) if flagged
    ]
    if close:
        facilities = wording.counted(len(close), "existing facility breaks", "existing facilities break")
        notes.append(f"{facilities} this setback: {wording.listed(close)}.")
    return notes


def assumptions(study: Study) -> list[tuple[str, str]]:
    """What the results rest on."""
    problem, scenario, prices = study.problem, study.scenario, study.prices
    column = problem.demand.given.weight_name
    weights = (
        f"weighted by {column}, {wording.about(problem.total_weight)} in all"
        if column
        else "each counted once"
    )
    rows = [
        ("Communities", f"{len(problem.demand):,}, {weights}"),
        (
            "Setback applies to",
            "every community"
            if problem.protected is problem.demand
            else wording.counted(len(problem.protected), "protected point"),
        ),
        ("Sites must be inside", problem.region_label),
        (
            "Sites must be outside",
            ", ".join(areas.label for areas in scenario.exclude) or "nothing is excluded",
        ),
        ("Existing facilities", f"{len(problem.existing):,}"),
        ("Travel", "in a straight line to the nearest facility, which has no limit on capacity"),
    ]
    if scenario.close_within:
        rows.append(
            (
                "Closed",
                f"existing facilities within {setback(problem, scenario.close_within)} of a protected point",
            )
        )
    if prices.is_money:
        unit = cost_unit(problem, Prices())
        rows.append(
            (
                "Cost",
                f"{prices.unit_cost:,.10g} × travel in {unit} + {prices.facility_cost:,.10g} a new site",
            )
        )
    if problem.frame:
        distortion = wording.up(100 * problem.frame.distortion, 2)
        rows.append(
            (
                "Distances",
                f"on the WGS84 ellipsoid; the flat map used for solving distorts by up to {distortion}%",
            )
        )
    return rows


def sites_counted(problem: Problem, p: int) -> str:
    """Such as "3 sites", or "3 new sites" beside existing ones."""
    return wording.counted(p, "new site" if len(problem.existing) else "site")
