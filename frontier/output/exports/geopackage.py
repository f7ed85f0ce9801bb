"""Plans and land as GeoPackage, which GDAL writes."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio.raw
import shapely

from frontier.earth.systems import coordinate_system
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output.coordinates import Coordinates, coordinates_of
from frontier.output.exports import features

VERSION = "1.2"  # which the GIS programs of the last ten years open without complaint
SHAPES = {
    **dict.fromkeys(("service_areas", "allowed_land", "good", "undecided"), "MultiPolygon"),
    **dict.fromkeys(("routes", "onward_routes"), "MultiLineString"),
    "tracks": "LineString",
}


def plan_geopackage(problem: Problem, plan: Plan, *, wgs84: bool = False) -> bytes:
    """The layers sites, communities, service_areas, allowed_land and any routes, gates and tracks."""
    coordinates, plan = coordinates_of(problem, wgs84), features.checked_plan(problem, plan)
    layers = {
        "sites": features.site_features(problem, plan, coordinates),
        "communities": features.community_features(problem, plan, coordinates),
        "service_areas": features.service_features(problem, plan, coordinates),
        "allowed_land": features.land_features(problem, plan.D, coordinates),
        "routes": features.route_features(problem, plan, coordinates),
        "gates": features.gate_features(problem, plan, coordinates),
        "tracks": features.track_features(problem, plan, coordinates),
        "onward_routes": features.onward_features(problem, plan, coordinates),
    }
    return packed(problem, {name: table for name, table in layers.items() if table is not None}, coordinates)


def land_geopackage(problem: Problem, D: float, *, wgs84: bool = False) -> bytes:
    """The layer allowed_land at a setback."""
    coordinates = coordinates_of(problem, wgs84)
    return packed(problem, {"allowed_land": features.land_features(problem, D, coordinates)}, coordinates)


def packed(problem: Problem, layers: Mapping[str, pd.DataFrame], coordinates: Coordinates) -> bytes:
    """Tables with a `geometry` column as the layers of one file."""
    crs = coordinates.crs and coordinate_system(coordinates.crs).to_wkt()
    with tempfile.TemporaryDirectory(prefix="frontier-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # a bare plane has none
        path = Path(folder) / "export.gpkg"
        for name, table in layers.items():
            fields = table.drop(columns="geometry")
            typed = [_field(fields[title]) for title in fields.columns]
            pyogrio.raw.write(
                path,
                shapely.to_wkb(table["geometry"].to_numpy(dtype=object)),
                field_data=[values for values, _ in typed],
                fields=list(fields.columns),
                field_mask=[empty for _, empty in typed],
                layer=name,
                driver="GPKG",
                geometry_type=SHAPES.get(name, "Point"),
                promote_to_multi=SHAPES.get(name, "").startswith("Multi"),
                crs=crs,
                dataset_options={"VERSION": VERSION},
                layer_options={"DESCRIPTION": " ".join(problem.credits)},
            )
        return path.read_bytes()


def _field(cells: pd.Series) -> tuple[Any, Any]:
    """A column as one type, and which of its cells are empty. One of mixed types becomes text."""
    empty, kind = cells.isna().to_numpy(), pd.api.types.infer_dtype(cells, skipna=True)
    if kind == "integer" and cells[~empty].map(abs).lt(2**63).all():
        return cells.where(~empty, 0).to_numpy(np.int64), empty
    if kind in ("floating", "mixed-integer-float"):
        return cells.where(~empty, 0.0).to_numpy(np.float64), empty
    return np.array([str(cell).encode(errors="replace").decode() for cell in cells], dtype=object), empty
