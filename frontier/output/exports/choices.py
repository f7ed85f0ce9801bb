"""Alternatives as the command line prints them with --json, and as a GeoPackage."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from frontier.earth.shapes import polygons_in
from frontier.land.ground_areas import ground_areas
from frontier.model.alternatives import Alternatives
from frontier.model.checks import instance
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import rows
from frontier.output.choices import plan_letter
from frontier.output.coordinates import Coordinates, coordinates_of
from frontier.output.exports import features
from frontier.output.exports.geopackage import packed
from frontier.output.exports.summaries import plan_summary

AREAS = ("within", "allowed", "good", "undecided")
RANKING = ("candidate", "cost", "lower_bound")


def alternatives_summary(problem: Problem, found: Alternatives) -> dict[str, Any]:
    """Each plan and backup in full, and the search area or else the candidates."""

    def summary(plan: Plan | None) -> dict[str, Any] | None:
        return plan_summary(problem, plan) | {"D_limit": None} if plan else None

    area = found.search_area
    return {
        "plans": list(map(summary, found.plans)),
        "backups": list(map(summary, found.backups)),
        "apart": found.apart,
        "search_area": area and {key: getattr(area, key) for key in AREAS},
        **({} if found.candidates is None else {"candidates": _ranking(found)}),
        "units": problem.units,
        "caveat": found.caveat or None,
        **rows.credit_fields(problem),
    }


def alternatives_geopackage(problem: Problem, found: Alternatives, *, wgs84: bool = False) -> bytes:
    """The layers good, undecided, sites and backups and, with candidate points, candidates."""
    coordinates, area = coordinates_of(problem, wgs84), instance(found, Alternatives, "found").search_area
    nothing = shapely.MultiPolygon()
    good, undecided = (area.good_projected, area.undecided_projected) if area else (nothing, nothing)
    within = area.within if area else np.nan
    sites = _sites(problem, dict(enumerate(found.plans, 1)), "plan", coordinates)
    layers = {
        "good": _pieces(problem, good, coordinates).assign(within=within),
        "undecided": _pieces(problem, undecided, coordinates).assign(within=within),
        "sites": sites.assign(plan_name=[f"Plan {plan_letter(k - 1)}" for k in sites["plan"]]),
    }
    if backups := {k: plan for k, plan in enumerate(found.backups, 1) if plan}:
        layers["backups"] = _sites(problem, backups, "without_site", coordinates)
    if found.candidates and problem.candidates:
        lonlat = problem.candidates.places.lonlat[[each.number for each in found.candidates]]
        layers["candidates"] = pd.DataFrame(_ranking(found)).assign(
            geometry=shapely.points(coordinates.of(lonlat))
        )
    return packed(problem, layers, coordinates)


def _ranking(found: Alternatives) -> list[dict[str, Any]]:
    return [{key: getattr(each, key) for key in RANKING} for each in found.candidates or ()]


def _pieces(problem: Problem, land: Geometry, coordinates: Coordinates) -> pd.DataFrame:
    polygons = polygons_in(land)
    shapes = pd.Series(coordinates.shapes(problem, list(polygons)), dtype=object)
    return pd.DataFrame({"area": ground_areas(problem.projection, polygons), "geometry": shapes})


def _sites(problem: Problem, plans: Mapping[int, Plan], title: str, coordinates: Coordinates) -> pd.DataFrame:
    """The new sites of each plan, whose key is in the column `title`."""
    tables = []
    for key, plan in plans.items():
        table = features.site_table(problem, features.checked_plan(problem, plan), coordinates)[: plan.p]
        tables.append(features.as_points(table, coordinates.axes).assign(**{title: key}))
    return pd.concat(tables, ignore_index=True)
