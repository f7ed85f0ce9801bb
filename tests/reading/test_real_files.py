"""Files from statistics offices, which are not part of the project."""

import pytest

from frontier.reading import open_source, preview, read_areas, read_points
from tests.reading.samples import rows_of, said
from tests.support import real_file


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count", "total", "crs", "notice"),
    [
        ("CenPop2020_Mean_TR49.txt", 716, 3_271_616, "EPSG:4326", '"POPULATION"'),
        ("MUNICIPIOS.csv", 8131, 47_475_420, "EPSG:4326", '"POBLACION_CAPITAL" (--weight)'),
        ("AuszugGV3QAktuell.xlsx", 11_002, 83_166_711, "EPSG:4326", "left out 1 row at (0, 0)"),
        ("GData_utm.csv", 159, 6_478_216, "EPSG:4326", '"X" and "Y" (--x, --y)'),
        ("georgia_shp", 159, 6_478_216, None, "bare x and y"),
        ("us_cities.geojson", 109, 153_835_823, "EPSG:4326", '"pop_max"'),
        ("p654.tsp", 654, 654, None, "counts 1"),
        ("u1060.tsp", 1060, 1060, None, "counts 1"),
    ],
)
def test_points_read_with_no_options(name, count, total, crs, notice):
    file = open_source(real_file(name))
    points = read_points(file)
    assert (len(points), points.weights.sum(), points.crs) == (count, total, crs)
    assert said(points, notice)
    assert bool(points.warnings) == (name == "georgia_shp")  # which lacks its .prj file
    assert rows_of(read_points(file, preview(file).guess)) == rows_of(points)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("utah.geojson", 1),
        ("georgia.geojson", 1),
        ("ne_50m_lakes.json", 405),
        ("ne_10m_parks_and_protected_lands_area.json", 61),
    ],
)
def test_areas_read_with_no_options(name, count):
    areas = read_areas(open_source(real_file(name)))
    assert (len(areas.shapes), areas.crs, areas.notices) == (count, "EPSG:4326", ())


def test_greek_names_behind_a_wrong_cpg_file():
    towns = read_points(open_source(real_file("milos/Towns_Milos.shp")))
    assert (towns.name(0), towns.warnings) == ("Άγιος Γεράσιμος", ())
