"""Plans and frontiers as files. Coordinates keep every digit, so sites read back keep the setback."""

import json
import math
import re
from typing import Any

import pandas as pd

from frontier.earth.systems import coordinate_system
from frontier.model.layers import DEGREES
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan, keeps
from frontier.output.rows import axes, community_rows, frontier_rows, site_rows

FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
NUMBER = re.compile(r"-\d+(\.\d+)?")


def frontier_csv(problem: Problem, frontier: Frontier) -> bytes:
    """A row for each p and D."""
    return _csv(frontier_rows(problem, frontier))


def plan_csv(problem: Problem, plan: Plan) -> bytes:
    """A row for each site, existing facility and community, told apart by the column `kind`."""
    sites = site_rows(problem, plan).astype({"communities": "Int64"})
    table = pd.concat([sites, community_rows(problem, plan)])
    for column in ("name", "nearest_protected"):
        table[column] = table[column].map(_inert, na_action="ignore")
    return _csv(table)


def plan_geojson(problem: Problem, plan: Plan) -> bytes:
    """The rows of `plan_csv` as points, with the plan's figures beside them."""
    x, y = axes(problem)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row.pop(x), row.pop(y)]},
            "properties": row,
        }
        for table in (site_rows(problem, plan), community_rows(problem, plan))
        for row in _rows(table)
    ]
    collection: dict[str, Any] = {"type": "FeatureCollection", "plan": _figures(problem, plan)}
    crs = problem.demand.given.crs
    if crs not in (None, DEGREES):
        system = coordinate_system(crs)
        code = system.to_authority(min_confidence=100)
        name = "urn:ogc:def:crs:{}::{}".format(*code) if code else system.to_wkt()
        collection["crs"] = {"type": "name", "properties": {"name": name}}
    return json.dumps(collection | {"features": features}, ensure_ascii=False).encode(errors="replace")


def plan_summary(problem: Problem, plan: Plan) -> dict[str, Any]:
    """The plan as the command line prints it with --json."""
    rows = _rows(site_rows(problem, plan).drop(columns="kind"))
    if problem.frame:
        grounds = [*plan.sites.tolist(), *problem.existing.ground.tolist()]
        rows = [row | {"lon": lon, "lat": lat} for row, (lon, lat) in zip(rows, grounds, strict=True)]
    existing = [
        row | {"breaks_setback": row["clearance"] is not None and not keeps(row["clearance"], plan.D)}
        for row in rows[plan.p :]
    ]
    return _figures(problem, plan) | {"facilities": rows[: plan.p], "existing": existing}


def _figures(problem: Problem, plan: Plan) -> dict[str, Any]:
    return {
        "p": plan.p,
        "D": plan.D,
        "cost": plan.cost,
        "clearance": plan.clearance if math.isfinite(plan.clearance) else None,
        "points": len(problem.demand),
        "total_weight": problem.total_weight,
        "units": problem.units,
        "mean_distance": plan.total_travel / problem.total_weight,
        "useful_sites": plan.useful,
        "voronoi_cost": plan.voronoi_cost,
        "lower_bound": plan.lower_bound,
    }


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def _inert(text: str) -> str:
    """Text that no spreadsheet runs as a formula."""
    return f"'{text}" if FORMULA.match(text) and not NUMBER.fullmatch(text) else text


def _csv(table: pd.DataFrame) -> bytes:
    """Excel needs a byte-order mark to read accents, and some scripts trip on one, so only accents get it."""
    text: str = table.to_csv(index=False, lineterminator="\r\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
