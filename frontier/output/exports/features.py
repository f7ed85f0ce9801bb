"""A plan and its land as rows with a `geometry` column, which the GIS formats share."""

import math
from typing import Any

import numpy as np
import pandas as pd
import shapely

from frontier.earth.shapes import area_of
from frontier.judge.measure import all_facilities, service_of
from frontier.land.drawing import whole_region
from frontier.land.report import land_report
from frontier.model.checks import instance
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import rows, sentences
from frontier.output.coordinates import Coordinates


def checked_plan(problem: Problem, plan: object) -> Plan:
    """The argument `plan`, if it is one, and has what this problem's sites have."""
    found = instance(plan, Plan, "plan")
    if not np.allclose(problem.project(found.sites), found.projected, rtol=1e-6, atol=1e-6):
        raise InputError(
            "`plan` was made for another problem: use `assess` to measure its sites in this one."
        )
    return found


def site_table(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame:
    """The facilities' rows, each with the plan's setback, cost, prices and warnings, and the credit."""
    warnings = " ".join([*sentences.all_warnings(problem, plan), *problem.warnings])
    return rows.site_rows(problem, plan, coordinates).assign(
        D=plan.D,
        units=problem.units,
        trip_unit=problem.trip_unit,
        plan_cost=plan.cost if math.isfinite(plan.cost) else None,
        **rows.price_fields(problem, plan.prices),
        **({"warnings": warnings} if warnings else {}),
        **rows.credit_fields(problem),
    )


def site_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame:
    """A point for each new site and each existing facility."""
    table = rows.with_site_columns(problem, plan, site_table(problem, plan, coordinates))
    return as_points(table, coordinates.axes)


def community_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame:
    """A point for each community."""
    table = rows.with_community_columns(problem, plan, rows.community_rows(problem, plan, coordinates))
    return as_points(table, coordinates.axes)


def gate_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame | None:
    """A point for each facility's gate. None where travel has no gates."""
    if plan.gates is None:
        return None
    axes = [f"gate_{axis}" for axis in coordinates.axes]
    table = rows.site_rows(problem, plan, coordinates).assign(kind="gate")
    return as_points(table[["kind", "site", "access", *axes]], axes)


def route_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame | None:
    """A line for each stretch that carries one load to one facility. None where trips follow no network."""
    routes = problem.travel.routes(problem, all_facilities(problem, plan.placed), service_of(problem, plan))
    if routes is None:
        return None
    sites = np.array(rows.site_labels(problem, plan))[routes.facilities]
    lines = coordinates.shapes(problem, list(routes.lines))
    return pd.DataFrame({"kind": "route", "site": sites, "load": routes.loads, "geometry": lines})


def track_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame | None:
    """A line from each facility's gate to its centre. None off the roads."""
    tracks = rows.tracks_of(problem, plan)
    if tracks is None:
        return None
    table = rows.site_rows(problem, plan, coordinates).assign(kind="track")[["kind", "site", "access"]]
    return table.assign(geometry=[shapely.LineString(coordinates.of(track)) for track in tracks])


def onward_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame | None:
    """A line from each facility to its onward place. None without onward haul."""
    if problem.onward is None:
        return None
    lines = problem.travel.onward_lines(problem, all_facilities(problem, plan.placed))
    old = len(problem.existing)
    table = rows.site_rows(problem, plan, coordinates).assign(kind="onward")
    shapes = pd.Series(coordinates.shapes(problem, lines[old:] + lines[:old]), dtype=object)
    return table[["kind", "site", "load", "onward_to", "onward_trip"]].assign(geometry=shapes)


def service_features(problem: Problem, plan: Plan, coordinates: Coordinates) -> pd.DataFrame:
    """The land that is nearest to each facility. It has no rows for a trip table, which knows no land."""
    areas = problem.travel.service_areas(problem, all_facilities(problem, plan.placed), whole_region(problem))
    polygons = [area_of(area) for area in areas or ()]
    table = pd.DataFrame({"site": rows.site_labels(problem, plan)[: len(polygons)]})
    table["geometry"] = pd.Series(coordinates.shapes(problem, polygons), dtype=object)
    return table[[not polygon.is_empty for polygon in polygons]] if polygons else table


def land_features(problem: Problem, D: float, coordinates: Coordinates) -> pd.DataFrame:
    """A polygon for each pocket of allowed land, the largest first."""
    report = land_report(problem, D)
    table = pd.DataFrame(
        {"pocket": np.arange(1, len(report.pockets) + 1), "area": np.array(report.pockets, float)}
    )
    table["geometry"] = pd.Series(coordinates.shapes(problem, list(report.projected.geoms)), dtype=object)
    return table


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows as plain data, with None for an empty cell."""
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def as_points(table: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    """The rows with a point in place of their two coordinates."""
    return table.drop(columns=axes).assign(geometry=shapely.points(table[axes].to_numpy()))
