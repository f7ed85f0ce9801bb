"""Plans and land as the command line prints them with --json."""

import math
from typing import Any

from frontier.judge.measure import service_of
from frontier.land.report import land_report
from frontier.model.problem import Problem
from frontier.model.results import Plan, keeps
from frontier.output import rows, sentences
from frontier.output.coordinates import coordinates_of
from frontier.output.costs import closed_names
from frontier.output.exports.features import records
from frontier.output.locations import site_locations
from frontier.tradeoff.baseline import doing_nothing
from frontier.tradeoff.insights import worst_served

ALWAYS = {"elevation": None, "slope": None, "site_cost": 0.0, "onward_trip": None}  # keys of every facility


def plan_summary(problem: Problem, plan: Plan) -> dict[str, Any]:
    """The plan's figures, its sites, and the communities that are split."""
    facilities = _facilities(problem, plan, wgs84=False)
    if problem.projection:
        for row, degrees in zip(facilities, _facilities(problem, plan, wgs84=True), strict=True):
            row |= {"lon": degrees["lon"], "lat": degrees["lat"]}
            row |= {"gate": row["gate"] | degrees["gate"]} if "gate" in row else {}
    coordinates = coordinates_of(problem)
    for row, track in zip(facilities, rows.tracks_of(problem, plan) or (), strict=False):
        row["track"] = coordinates.of(track).tolist()
    for row, location in zip(facilities, site_locations(problem, plan), strict=False):
        row["location"] = location or None
    facilities = [row | {key: row.get(key, usual) for key, usual in ALWAYS.items()} for row in facilities]
    today = doing_nothing(problem, plan.prices)
    for row in facilities[plan.p :]:
        row["breaks_setback"] = row["clearance"] is not None and not keeps(row["clearance"], plan.D)
    name = problem.demand.given.name
    splits = rows.split_shares(service_of(problem, plan), rows.site_labels(problem, plan))
    return plan_figures(problem, plan) | {
        "facilities": facilities[: plan.p],
        "existing": facilities[plan.p :],
        "closed": closed_names(problem),
        "cost_today": today and _finite(today.cost),
        "worst_served": [name(i) for i in worst_served(problem, plan).tolist()],
        "split": [{"name": name(i), "number": i + 1, "shares": shares} for i, shares in splits.items()],
    }


def plan_figures(problem: Problem, plan: Plan) -> dict[str, Any]:
    """What holds for the plan as a whole."""
    return {
        "p": plan.p,
        "D": plan.D,
        "cost": _finite(plan.cost),
        "clearance": _finite(plan.clearance),
        "points": len(problem.demand),
        "total_weight": problem.total_weight,
        "units": problem.units,
        "mean_distance": _finite(plan.total_travel / problem.total_weight),
        "useful_sites": plan.useful,
        "voronoi_cost": plan.voronoi_cost,
        "lower_bound": plan.lower_bound,
        "longest_trip": _finite(plan.longest_trip),
        "travel": problem.travel.name,
        "trip_unit": problem.trip_unit,
        "objective": problem.objective.name,
        "cost_parts": {part: _finite(value) for part, value in plan.cost_parts._asdict().items()},
        **rows.price_fields(problem, plan.prices),
        "weight_unit": problem.weight_unit,
        "warnings": [*problem.warnings, *sentences.all_warnings(problem, plan)],
        **rows.credit_fields(problem),
    }


def land_summary(problem: Problem, D: float) -> dict[str, Any]:
    """The allowed land's area, its pockets, and what each rule costs."""
    report = land_report(problem, D)
    return {
        "D": report.D,
        "units": problem.units,
        "area": report.area,
        "pockets": list(report.pockets),
        "rules": [{"rule": cost.rule, "frees": cost.frees, "takes": cost.takes} for cost in report.rules],
        "warnings": [*problem.warnings, *filter(None, [report.advice])],
        **rows.credit_fields(problem),
    }


def _facilities(problem: Problem, plan: Plan, wgs84: bool) -> list[dict[str, Any]]:
    coordinates = coordinates_of(problem, wgs84)
    found = records(rows.site_rows(problem, plan, coordinates).drop(columns="kind"))
    for row in found if plan.gates is not None else ():
        row["gate"] = {axis: row.pop(f"gate_{axis}") for axis in coordinates.axes}
    return found


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
