import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from frontier import Areas, Points, assess, make_problem, solve
from frontier.assembly import projector
from frontier.judge.faults import plan_faults, site_faults
from frontier.judge.measure import measured_plan
from frontier.land.land import land_of
from frontier.model.layers import Shapes
from tests.land.cases import EARTH, GEOD, random_rules
from tests.support import QUICK

TOWNS = Points([[10.0, 50.0], [10.1, 50.0], [10.0, 50.1], [9.9, 49.9]], [9, 1, 1, 1], crs=EARTH)
RESERVE = Areas((shapely.box(9.98, 49.99, 10.02, 50.01),), EARTH, "the reserve")
FARM = Areas((shapely.box(10.04, 50.01, 10.06, 50.03),), EARTH, "the farm")


def moved_west(monkeypatch, damaged):
    """Every copy that the search gets of one layer is 3 km from where it should be."""
    true = projector.reprojected

    def reprojected(layer, *args, **options):
        found = true(layer, *args, **options)
        parts = shapely.transform(found.parts, lambda xy: xy - [3.0, 0.0])
        return replace(found, parts=parts) if layer is damaged else found

    monkeypatch.setattr(projector, "reprojected", reprojected)


@pytest.mark.parametrize(
    ("options", "damaged", "fault"),
    [
        ({"exclude": RESERVE}, RESERVE, "is in an excluded area"),
        ({"away": (RESERVE, "50m")}, RESERVE, "overlaps the reserve no. 1, and must stay 50 m from it"),
        ({"away": (RESERVE, "D")}, RESERVE, "overlaps the reserve no. 1, which the setback protects"),
        ({"near": (FARM, "50m")}, FARM, "is not within 50 m of the farm"),
        ({"boundary": FARM}, FARM, "is outside the farm"),
        ({"candidates": FARM}, FARM, "is not on any candidate"),
    ],
)
def test_the_check_catches_a_region_that_was_damaged_on_purpose(options, damaged, fault, monkeypatch):
    sound = make_problem(TOWNS, protect=[], **options)
    assert plan_faults(sound, [solve(sound, 1, 0.01, settings=QUICK)]) == [[]]
    moved_west(monkeypatch, damaged)
    problem = make_problem(TOWNS, protect=[], **options)
    region = land_of(problem).region
    nearest = shapely.shortest_line(region, shapely.Point(problem.demand.projected[0])).coords[0]
    plan = measured_plan(problem, problem.unproject(np.array([nearest])), 0.01)
    assert plan.keeps(0.01)
    assert plan_faults(problem, [plan]) == [[f"Site 1 {fault}."]]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "degrees"), [(1, None), (4, None), (5, 0.1), (8, 0.1), (7, 3.0)])
def test_faults_are_those_that_plain_geodesics_find(seed, degrees):
    case, rng = random_rules(seed, degrees), np.random.default_rng(seed)
    sites = rng.uniform(*np.reshape(case.boundary.bounds, (2, 2)), (60 if degrees else 600, 2))
    clearances, rooms = case.measured(sites)
    D = float(np.median(clearances[clearances > 0])) * 1.001
    faulty = {int(fault.split()[1]) - 1 for fault in site_faults(case.problem(), sites, D)}
    assert faulty == set(np.flatnonzero((clearances < D) | (rooms < 0)))
    assert len(faulty) < len(sites)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [
        ("EPSG:3857", 20, 70),
        ("EPSG:27700", -1, 53),
        ("EPSG:2263", -74, 40.7),
        ("EPSG:3031", 30, -89.99),
        (EARTH, 179.999, -17),
        (EARTH, 10, 80),
    ],
)
@pytest.mark.parametrize("metres", [300, 40_000])
def test_a_distance_is_right_to_the_millimetre_in_any_system(crs, lon, lat, metres):
    ends = np.column_stack(GEOD.fwd([lon] * 2, [lat] * 2, [20, 110], [2 * metres, 3 * metres])[:2])
    way = Transformer.from_crs(crs, EARTH, always_xy=True)
    own = np.column_stack(way.transform(*ends.T, direction="INVERSE"))
    along = np.column_stack(way.transform(*np.linspace(*own, 100_001).T))
    true = GEOD.inv(*np.broadcast_to([lon, lat], along.shape).T, *along.T)[2].min()
    river = Shapes((shapely.LineString(own),), crs, "the river")
    problem = make_problem(Points([[lon, lat]], crs=EARTH), protect=[], away=(river, "D"), units="m")
    site = np.array([[lon, lat]], float)
    assert site_faults(problem, site, true - 1e-3) == []
    assert "closer than the setback" in site_faults(problem, site, true + 1e-3)[0]


def test_a_site_may_span_the_seam_between_two_boundaries_but_not_their_rim():
    west, east = (Areas((shapely.box(x, 49.9, x + 0.1, 50.1),), EARTH, "county") for x in (9.9, 10.0))
    problem = make_problem(TOWNS, protect=[], boundary=[west, east], site_area="4ha")
    faults = site_faults(problem, np.array([[10.0, 50.0], [10.0001, 50.05], [10.0, 50.0995]]), 0)
    assert faults == ["Site 3 reaches beyond county or county."]


def test_a_site_deep_in_one_polygon_is_not_excused_by_the_edge_of_another():
    lakes = Areas((shapely.box(2, 2, 8, 8), shapely.box(5, 3, 9, 7)))
    problem = make_problem(Points([[1, 1]]), box=(0, 0, 10, 10), exclude=lakes)
    damaged = replace(problem, region=shapely.box(0, 0, 10, 10))
    assert site_faults(damaged, np.array([[5.0, 5.0]]), 0) == ["Site 1 is in an excluded area."]


def test_each_plan_of_many_is_checked_at_its_own_setback():
    problem = make_problem(Points([[5, 5]], names=["Ash"]), box=(0, 0, 10, 10))
    sites = np.array([[1.0, 1.0], [5.0, 7.0]])
    plans = [measured_plan(problem, sites, D) for D in (2, 2.5)] * 100
    fault = "Site 2 is only 2 from Ash, closer than the setback."
    assert plan_faults(problem, plans) == [[], [fault]] * 100


def test_own_sites_may_not_overlap_each_other_or_an_existing_facility():
    old = Points([[8, 8]], names=["Old tip"])
    problem = make_problem(Points([[5, 5]]), box=(0, 0, 10, 10), site_area=math.pi / 4, existing=old)
    assert assess(problem, [[2, 2], [3, 2], [8, 7]], 0)[1] == []
    assert assess(replace(problem, spacing=1.0), [[2, 2], [2.9, 2], [8, 7.1], [2, 3.5]], 0)[1] == [
        "Site 3 overlaps Old tip, an existing facility.",
        "Site 2 overlaps site 1.",
        "Site 4 is only 0.5 from site 1, and must stay 1 from it.",
    ]


def test_a_plan_whose_sites_overlap_fails():
    problem = make_problem(Points([[5, 5]]), box=(0, 0, 10, 10), site_area=math.pi / 4)
    plan = measured_plan(problem, np.array([[2.0, 2.0], [2.0, 2.9]]), 0)
    assert plan_faults(problem, [plan]) == [["Site 2 overlaps site 1."]]


def test_a_solved_site_keeps_off_an_existing_facility():
    options = {"box": (0, 0, 10, 10), "protect": [], "site_area": math.pi / 4}
    problem = make_problem(Points([[5, 5]], [10]), existing=Points([[5.2, 5]], capacities=[1]), **options)
    assert solve(problem, 1, 0, settings=QUICK).sites[0] == pytest.approx([4.2, 5], abs=0.02)
