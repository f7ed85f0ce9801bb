"""Frontier reads back what it writes."""

import numpy as np
import pytest
import shapely

from frontier import Points, assess, make_problem
from frontier.earth.systems import convert
from frontier.model.layers import DEGREES
from frontier.output.exports import land_geojson, land_geopackage, plan_csv, plan_geojson, plan_geopackage
from frontier.reading import Choices, Source, read_areas, read_points
from tests.reading.samples import warned

LONLAT = np.array([[20.5, 52.1], [21.0, 52.1], [21.0, 52.4], [20.5, 52.4]])
CUSTOM = "+proj=tmerc +lat_0=52 +lon_0=20.7 +x_0=1000 +datum=WGS84 +units=ft"


@pytest.mark.slow
@pytest.mark.parametrize("crs", [None, DEGREES, "EPSG:2180", CUSTOM])
def test_plans_and_land_read_back(crs):
    xy = convert(LONLAT, DEGREES, crs) if crs else LONLAT - (20, 52)
    problem = make_problem(Points(xy, [1, 2, 3, 4], crs=crs, columns={"code": ["07", "08", "09", "10"]}))
    site = LONLAT.mean(axis=0) if crs else xy.mean(axis=0)
    plan, _ = assess(problem, [site], 0.1)
    for export in (plan_csv, plan_geojson, plan_geopackage):
        file, system = Source("plan", export(problem, plan)), crs if export is plan_csv else None
        towns = read_points(file, Choices(filters=["kind=community"], crs=system))
        sites = read_points(file, Choices(filters=["kind=site"], crs=system), role="existing")
        assert (towns.weights.tolist(), towns.columns["code"][0], towns.warnings) == ([1, 2, 3, 4], "07", ())
        assert (sites.crs is None, sites.warnings) == (crs is None, ())
        assert make_problem(towns, existing=sites).existing.lonlat[0] == pytest.approx(site, abs=1e-8)
        for role in ("sites", "candidates"):
            assert read_points(file, Choices(crs=system), role=role).xy.tolist() == sites.xy.tolist()
    assert warned(read_points(Source("plan", plan_csv(problem, plan)), role="existing"), "plan::kind=site")
    for export in (land_geojson, land_geopackage):
        land = read_areas(Source("land", export(problem, 0.1)), role="boundary")
        assert (land.crs is None) == (crs is None)
        assert shapely.contains_xy(land.shapes[0], *xy.mean(axis=0))
