from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import CRS, Transformer

import frontier
from frontier import Areas, InputError, Points, load_problem, make_problem
from tests.samples import BOUNDARY, LAKE, write_samples
from tests.support import QUICK

XY = np.array([[1.0, 1.0], [9.0, 1.0], [9.0, 9.0], [1.0, 9.0]])
SQUARE, POND = shapely.box(0, 0, 10, 10), shapely.box(4, 4, 6, 6)


class Features:
    """What a GeoDataFrame shows of itself."""

    def __init__(self, shapes, crs=None):
        self.crs = crs
        features = [
            {"type": "Feature", "geometry": shape.__geo_interface__, "properties": {"Name": f"n{k}", "id": k}}
            for k, shape in enumerate(shapes)
        ]
        self.__geo_interface__ = {"type": "FeatureCollection", "features": features}


@pytest.mark.parametrize(
    "wrap",
    [
        lambda s: s,
        lambda s: [s],
        lambda s: Areas(s),
        lambda s: [Areas((s,))],
        lambda s: Features([s]),
        shapely.geometry.mapping,
    ],
    ids=range(6),
)
def test_a_polygon_may_come_in_any_plain_form(wrap):
    assert make_problem(XY, boundary=wrap(SQUARE), exclude=wrap(POND)).region.area == pytest.approx(96)


@pytest.mark.parametrize(
    "protect",
    [
        XY[:2],
        XY[:2].tolist(),
        pd.DataFrame(XY[:2]),
        [XY[:1], Points(XY[1:2])],
        shapely.points(XY[:2]),
        Features(shapely.points(XY[:2])),
    ],
    ids=range(6),
)
def test_points_may_come_in_any_plain_form(protect):
    assert make_problem(XY, protect=protect).protected.lonlat.tolist() == XY[:2].tolist()


def test_features_bring_their_system_names_and_columns():
    to_utm = Transformer.from_crs(4326, 32614, always_xy=True).transform
    lonlat = np.add([-100, 40], XY / 10)
    towns = Features(shapely.points(np.column_stack(to_utm(*lonlat.T))), CRS(32614))
    problem = make_problem(towns, boundary=Features([BOUNDARY], CRS(4326)))
    assert problem.demand.lonlat == pytest.approx(lonlat)
    assert (problem.demand.given.name(2), problem.demand.given.columns["id"]) == ("n2", (0, 1, 2, 3))
    assert problem.warnings == ()


def test_load_problem_takes_one_path_or_shapes(tmp_path):
    files = write_samples(tmp_path)
    expected = load_problem(files["towns"], boundary=files["county"], exclude=[files["lake"]]).region
    for exclude in (files["lake"], Path(files["lake"]), LAKE, Areas((LAKE,), "EPSG:4326")):
        assert load_problem(Path(files["towns"]), boundary=BOUNDARY, exclude=exclude).region.equals(expected)


def test_distances_and_areas_may_name_their_unit():
    towns = Points(np.add([-100, 40], XY / 10), crs=4326)
    river = shapely.LineString([(-99.5, 40), (-99.5, 41)])
    for distance, area in (
        ("1mi", "1km2"),
        ("5280 ft", "100 ha"),
        (1.609344, 1),
        ("1609.344m", "247.105381467ac"),
    ):
        problem = make_problem(towns, away=(river, distance), site_area=area)
        assert (problem.rules[-1].distance, np.pi * problem.site_radius**2) == pytest.approx((1.609344, 1))
    with pytest.raises(InputError, match="no known unit"):
        make_problem(XY, away=[(POND, "1km")])


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        ("boundary", "county.gpkg"),
        ("boundary", 3),
        ("boundary", XY),
        ("exclude", [POND, None]),
        ("protect", POND),
        ("protect", "schools.csv"),
        ("existing", [1, 2, 3]),
        ("away", POND),
        ("away", [(None, 1)]),
        ("near", [(POND, None)]),
        ("on_land", "yes"),
        ("candidates", object()),
        ("roads", 7),
        ("box", "0,0,1,1"),
        ("box", 4),
        ("objective", ["total"]),
        ("travel", 2),
        ("capacity", "many"),
        ("capacity", 0),
    ],
    ids=range(19),
)
def test_anything_else_is_refused_by_name(argument, value):
    with pytest.raises(InputError, match=f"(?i){argument}"):
        make_problem(XY, **{argument: value})


@pytest.mark.parametrize("marks", [["no", "yes", "no", "no"], [np.nan, 1, 0, 0], [None] * 4, [2, 0, 0, 0]])
def test_protected_takes_only_true_and_false(marks):
    with pytest.raises(InputError, match="`protected`"):
        Points(XY, protected=marks)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda problem, plan: frontier.close_existing(problem, -1), "setback D"),
        (lambda problem, plan: frontier.largest_setback("example:iowa"), "`problem`"),
        (lambda problem, plan: frontier.assess(problem, plan.sites, 0, prices=2), "`prices`"),
        (lambda problem, plan: frontier.assess(None, plan.sites, 0), "`problem`"),
        (lambda problem, plan: frontier.plan_csv(plan, problem), "`problem`"),
        (lambda problem, plan: frontier.plan_geojson(problem, None), "`plan`"),
        (lambda problem, plan: frontier.plan_geojson(problem, plan, wgs84=True), "no known system"),
        (lambda problem, plan: frontier.frontier_csv(problem, plan), "`frontier`"),
        (lambda problem, plan: plan.priced(2), "`prices`"),
        (lambda problem, plan: load_problem(Points(XY)), "`points`"),
        (lambda problem, plan: load_problem("example:iowa", {"weight": "w"}), "`choices`"),
        (lambda problem, plan: make_problem("towns.csv"), "`communities`"),
        (lambda problem, plan: Areas(None), "`shapes`"),
        (lambda problem, plan: Points(XY, names=4), "`names`"),
        (lambda problem, plan: Points(XY, crs=[4326]), "`crs`"),
    ],
    ids=range(15),
)
def test_slips_name_their_argument(call, cause):
    problem = make_problem(XY)
    with pytest.raises(InputError, match=cause):
        call(problem, frontier.solve(problem, 1, 0, settings=QUICK))
