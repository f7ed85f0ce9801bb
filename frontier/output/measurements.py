"""A plan's measurements as rounded texts under their headings, from which tables are put together."""

import numpy as np

from frontier.land.signed_distances import nearest_edges
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import costs, quantities
from frontier.output.neighbours import residents_near, within_heading
from frontier.output.rows import site_columns
from frontier.study.choosing import STRUCK_OUT

BLANK, PART = "–", "of which "


def cost_heading(problem: Problem, plan: Plan) -> str:
    """What a plan's cost is, with its unit."""
    noun = quantities.cost_noun(problem, plan.prices).capitalize()
    return f"{noun} ({quantities.cost_unit(problem, plan.prices)})"


def main_figures(problem: Problem, plan: Plan) -> dict[str, str]:
    """The number of sites, their setback and their cost."""
    kept = quantities.kept(problem, plan.clearance) if np.isfinite(plan.clearance) else BLANK
    setback = {f"Setback kept ({quantities.setback_unit(problem).name})": kept}
    return (
        {"New sites": str(plan.p)} | (setback if len(problem.protected) else {}) | cost_figures(problem, plan)
    )


def cost_figures(problem: Problem, plan: Plan) -> dict[str, str]:
    """The cost, and its parts if it has any."""
    parts = {PART + name: value for name, value in costs.parts(problem, plan).items()}
    figures = {cost_heading(problem, plan): plan.cost} | parts
    return {name: _signed(value) if np.isfinite(value) else BLANK for name, value in figures.items()}


def trip_figures(problem: Problem, plan: Plan) -> dict[str, str]:
    """The mean and the longest trip."""
    unit = quantities.trip_unit(problem)
    figures = {"Mean": plan.total_travel / problem.total_weight, "Longest": plan.longest_trip}
    return {
        f"{name} trip ({unit})": wording.about(value, 3) if np.isfinite(value) else BLANK
        for name, value in figures.items()
    }


def neighbour_figures(problem: Problem, plan: Plan, distances: list[float]) -> dict[str, str]:
    """How many live within each distance of a new site."""
    counts = residents_near(problem, plan.placed, distances)
    return {
        within_heading(problem, distance): wording.about(count, 3)
        for distance, count in zip(distances, counts, strict=True)
    }


def ground_figures(problem: Problem, plan: Plan) -> dict[str, str]:
    """The steepest slope under a site, and the length of the access tracks."""
    sites, unit, figures = site_columns(problem, plan), quantities.setback_unit(problem), {}
    if "slope" in sites:
        steepest = np.max(sites["slope"][: plan.p], initial=0.0)
        figures["Steepest slope"] = f"{steepest:.1f}%" if np.isfinite(steepest) else "unknown"
    if "access" in sites:
        length = sum(sites["access"][: plan.p]) * unit.factor
        figures[f"Access tracks in all ({unit.name})"] = wording.about(round(length, 2), 3)
    return figures


def rule_figures(problem: Problem, plan: Plan) -> dict[str, str]:
    """From the fence nearest to each layer to keep off, and from that farthest from each to stay near."""
    (unit, factor), figures = quantities.setback_unit(problem), dict[str, str]()
    for rule in problem.rules:
        if (
            rule.origin != "layer"
            or rule.kind == "inside"
            or rule.layer.theme == "slope"
            or rule.layer.label.startswith(STRUCK_OUT)
            or not len(rule.projected)
        ):
            continue
        gaps = (nearest_edges(problem, rule, plan.projected).distances - problem.site_radius).clip(min=0.0)
        gaps = np.floor(gaps * factor + 1e-6) / factor if unit == "m" and rule.kind != "near" else gaps
        if rule.kind == "near":
            figures[f"Farthest from {rule.layer.label} ({unit})"] = quantities.exceeded(problem, gaps.max())
        else:
            figures[f"Distance to {rule.layer.label} ({unit})"] = quantities.kept(problem, gaps.min())
    return figures


def _signed(value: float) -> str:
    return wording.about(value).replace("-", "−")
