"""Plans and land as GeoJSON."""

import json
from collections.abc import Iterable
from typing import Any

import pandas as pd
import shapely

from frontier.earth.systems import coordinate_system
from frontier.model.layers import DEGREES
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output.coordinates import Coordinates, coordinates_of
from frontier.output.exports import features
from frontier.output.exports.summaries import land_summary, plan_figures
from frontier.output.rows import credit_fields

PARTS = (
    features.site_features,
    features.community_features,
    features.gate_features,
    features.route_features,
    features.track_features,
    features.onward_features,
)


def plan_geojson(problem: Problem, plan: Plan, *, wgs84: bool = False) -> bytes:
    """The rows of `plan_csv` as points, then any gates, routes and tracks, and the plan's figures."""
    coordinates, plan = coordinates_of(problem, wgs84), features.checked_plan(problem, plan)
    tables = [table for part in PARTS if (table := part(problem, plan, coordinates)) is not None]
    return _collection(problem, {"plan": plan_figures(problem, plan)}, tables, coordinates)


def land_geojson(problem: Problem, D: float, *, wgs84: bool = False) -> bytes:
    """The pockets of allowed land at a setback."""
    coordinates = coordinates_of(problem, wgs84)
    pockets = features.land_features(problem, D, coordinates)
    return _collection(problem, {"land": land_summary(problem, D)}, [pockets], coordinates)


def _collection(
    problem: Problem, figures: dict[str, Any], tables: Iterable[pd.DataFrame], coordinates: Coordinates
) -> bytes:
    collection: dict[str, Any] = {"type": "FeatureCollection", **figures, **credit_fields(problem)}
    if coordinates.crs is not None and coordinates.crs != DEGREES:
        system = coordinate_system(coordinates.crs)
        code = system.to_authority(min_confidence=100)
        name = "urn:ogc:def:crs:{}::{}".format(*code) if code else system.to_wkt()
        collection["crs"] = {"type": "name", "properties": {"name": name}}
    collection["features"] = [_feature(row) for table in tables for row in features.records(table)]
    return json.dumps(collection, ensure_ascii=False).encode(errors="replace")


def _feature(row: dict[str, Any]) -> dict[str, Any]:
    shape = shapely.orient_polygons(row.pop("geometry"))
    return {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": row}
