"""Tables as the pages and the report show them: headed with units, and rounded."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from frontier.land.drawing import holding_points
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.rows import axes, site_rows
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.tradeoff.insights import rise, trips

BLANK = "–"


def communities_table(problem: Problem, most: int = 50) -> pd.DataFrame:
    """The first communities, as they were read."""
    given = problem.demand.given
    columns = dict(zip(axes(problem), given.xy[:most].T, strict=True))
    names = [given.name(i) for i in range(min(most, len(given)))]
    return pd.DataFrame({"name": names, **columns, "weight": given.weights[:most]})


def sites_table(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each new site and each existing facility."""
    table, unit = site_rows(problem, plan), quantities.distance_unit(problem)
    holders = [
        wording.listed([problem.protected.given.name(i) for i in held], 3)
        for held in holding_points(problem, plan)
    ]
    titles = {"lon": "Longitude", "lat": "Latitude"}
    return pd.DataFrame(
        {
            "Site": table["site"].where(table["kind"] == "site", table["site"] + " " + table["name"]),
            **{titles.get(axis, axis): table[axis].map("{:.6f}".format) for axis in axes(problem)},
            f"Load ({quantities.weight_unit(problem)})": table["load"].map(wording.about),
            "Communities": table["communities"],
            f"Mean trip ({unit})": table["mean_distance"].map(
                lambda value: wording.about(value, 3), na_action="ignore"
            ),
            "Nearest protected": table["nearest_protected"],
            f"Its distance ({unit})": table["clearance"].map(
                partial(quantities.kept, problem), na_action="ignore"
            ),
            "Held back by": [held or None for held in holders] + [None] * len(problem.existing),
        }
    ).fillna(BLANK)


def options_table(study: Study, decisions: Sequence[Decision]) -> pd.DataFrame:
    """A row for each number of sites, with the best one marked."""
    problem, best = study.problem, best_option(decisions)
    unit, cost_unit = quantities.distance_unit(problem), quantities.cost_unit(problem, study.prices)
    rows = []
    for decision in decisions:
        plan, row = decision.plan, {"Sites": str(decision.p)}
        if decision.ceiling is not None:
            row[f"Largest setback ({unit})"] = quantities.kept(problem, plan.D) if plan else "over budget"
            row[f"Budget ({cost_unit})"] = wording.about(decision.ceiling)
        if plan:
            row[f"Cost ({cost_unit})"] = wording.about(plan.cost)
            row[f"Mean trip ({unit})"] = wording.about(plan.total_travel / problem.total_weight, 3)
            if decision.baseline and decision.baseline.cost:
                row["Above no setback"] = quantities.percent(rise(decision.baseline, plan))
            if decision.D_limit is not None:
                row[f"Proved limit ({unit})"] = wording.up(decision.D_limit)
            elif plan.gap is not None:
                row["Proved gap"] = f"{wording.up(100 * plan.gap, 2)}%"
        mark = "★ cheapest" if decision.ceiling is None else "★ farthest"
        rows.append(row | {"Best": "not final" if decision.pending else mark if decision is best else ""})
    table = pd.DataFrame(rows).fillna(BLANK)
    return table[["Sites", "Best", *table.columns.drop(["Sites", "Best"])]]


def best_option(decisions: Sequence[Decision]) -> Decision | None:
    """Under a budget, the largest setback. At a given setback, the least cost."""
    ranks = {
        k: (-decision.plan.D if decision.ceiling is not None else 0.0, decision.plan.cost)
        for k, decision in enumerate(decisions)
        if decision.plan
    }
    return decisions[min(ranks, key=ranks.__getitem__)] if ranks else None


def figures_table(problem: Problem, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """The main figures of some plans, a column for each."""
    unit = quantities.distance_unit(problem)
    columns = {}
    for name, plan in plans.items():
        travel = trips(problem, plan)
        columns[name] = {
            "New sites": str(plan.p),
            f"Setback kept ({unit})": quantities.kept(problem, plan.clearance),
            f"Cost ({quantities.cost_unit(problem, plan.prices)})": wording.about(plan.cost),
            f"Mean trip ({unit})": wording.about(travel.mean, 3),
            f"Nine in ten travel at most ({unit})": wording.up(travel.most_within, 3),
            f"Longest trip ({unit})": wording.about(travel.worst, 3),
        }
    return pd.DataFrame(columns).rename_axis("Figure").reset_index()


def nearer_table(problem: Problem, first: Floats, second: Floats, most: int = 200) -> pd.DataFrame:
    """The communities whose distance to a facility differs most between plans A and B."""
    unit = quantities.distance_unit(problem)
    order = np.argsort(-np.abs(second - first), kind="stable")[:most]
    order = order[second[order] != first[order]]
    decimals = max(0, 3 - int(np.log10(max(first.max(), second.max()) or 1.0)))  # numbers, so that they sort
    return pd.DataFrame(
        {
            "Community": [problem.demand.given.name(i) for i in order.tolist()],
            f"Weight ({quantities.weight_unit(problem)})": problem.weights[order],
            f"Under A ({unit})": first[order].round(decimals),
            f"Under B ({unit})": second[order].round(decimals),
            "Nearer under": np.where(second[order] < first[order], "B", "A"),
        }
    )
