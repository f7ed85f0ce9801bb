import pickle

import numpy as np
import pytest
import shapely

from frontier import (
    Areas,
    NoPlanError,
    Points,
    assess,
    close_existing,
    largest_setback,
    load_problem,
    make_problem,
    solve,
)
from frontier.land import region, samples
from frontier.land.binding import binding_constraints
from frontier.land.setback import setback_ceiling
from frontier.model.layers import Shapes
from frontier.output.quantities import protected_phrase
from tests.land.cases import EARTH, GEOD, random_rules
from tests.support import FRESH, real_file

RIVER = shapely.LineString([(-1e6, 5), (1e6, 5)])
SCALES = [None] * 12 + [0.1] * 3 + [3.0] * 3


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "degrees"), list(enumerate(SCALES)))
def test_plans_keep_every_rule_and_no_sampled_site_beats_a_bound(seed, degrees):
    case, rng = random_rules(seed, degrees), np.random.default_rng(seed)
    problem, side = case.problem(), degrees or 10.0
    low, high = np.reshape(case.boundary.bounds, (2, 2))
    largest = largest_setback(problem)
    for D in (largest * [0, 1e-3, 0.3][seed % 3], largest * [0.6, 1][seed % 2]):
        plan = solve(problem, 1, D, settings=FRESH, prove=True)
        clearance, room = case.measured(plan.sites)
        assert clearance[0] >= D * (1 - 1e-9)
        assert room[0] >= -1e-12
        assert plan.clearance == pytest.approx(clearance[0], abs=side * 1e-5 if degrees else 1e-12)
        assert assess(problem, plan.sites, D)[1] == []

        count = 30 if degrees else 4000
        nearby = plan.sites + side * rng.normal(size=(count, 2)) * 10 ** rng.uniform(-6, -1, (count, 1))
        rivals = np.vstack([plan.sites, nearby, rng.uniform(low, high, (count, 2))])
        clearances, rooms = case.measured(rivals)
        best = case.travel(rivals[(clearances >= D * (1 - 1e-9)) & (rooms >= -1e-12)]).min()
        assert plan.lower_bound <= best
        assert plan.cost <= best * 1.001
        assert clearances[rooms >= 0].max() <= setback_ceiling(problem) <= largest * 1.01
        assert largest == D or plan.gap < 0.01


def on_plane(towns, **options):
    return make_problem(Points(towns), **{"box": (0, 0, 10, 10), "protect": [], **options})


@pytest.mark.slow
@pytest.mark.parametrize("D", [0, 1e-6, 1e-3, 0.01, 2])
@pytest.mark.parametrize("start", [5.0, 5.0003])
def test_a_setback_from_a_line_holds_however_small(D, start):
    problem = on_plane([[4.32101, start]], away=(RIVER, "D"))
    plan = solve(problem, 1, D, settings=FRESH, prove=True)
    assert abs(plan.sites[0, 1] - 5) >= D
    least, along = max(D - (start - 5), 0), D if samples.samples_of(problem).spacing > D else 0
    assert plan.lower_bound - 1e-12 <= least <= plan.cost <= np.hypot(least, along) + 1e-5


@pytest.mark.parametrize("D", [0, 1e-4])
def test_a_site_stays_out_of_houses_too_small_to_be_cut_from_the_region(D, monkeypatch):
    monkeypatch.setattr(region, "MOST_CUT", 0)
    terrace = [shapely.box(5 + 0.004 * k, 5, 5.004 + 0.004 * k, 5.01) for k in range(3)]
    problem = on_plane([[5.004, 5.004]], away=(terrace, "D"))
    assert problem.region.area == 100
    plan = solve(problem, 1, D, settings=FRESH)
    assert shapely.union_all(terrace).distance(shapely.Point(plan.sites[0])) >= max(D, 1e-12)
    assert plan.cost < 0.02


@pytest.mark.slow
def test_thinned_samples_still_give_true_setbacks_and_bounds(monkeypatch):
    monkeypatch.setattr(samples, "MOST_SAMPLES", 60)
    problem = on_plane([[4.4, 5.1]], away=(shapely.LineString([(0, 5), (9.99, 5)]), "D"))
    assert samples.samples_of(problem).error > 0.1
    plan = solve(problem, 1, 0.3, settings=FRESH, prove=True)
    assert plan.lower_bound <= 0.2 <= plan.cost < 0.22


def test_the_largest_setback_is_measured_from_edges_and_the_fence():
    walls = shapely.box(0, 0, 10, 7).exterior
    problem = on_plane([[1, 1]], box=(0, 0, 10, 7), away=(walls, "D"), site_area=np.pi)
    assert largest_setback(problem) == pytest.approx(2.5, rel=1e-6)
    with pytest.raises(NoPlanError, match=r"largest possible D is 2.[45]"):
        solve(problem, 1, 2.501, settings=FRESH)


def test_a_site_with_an_area_does_not_fit_between_two_circles():
    towns, options = [[3, 5], [7, 5]], {"protect": None}
    assert solve(on_plane(towns, **options), 1, 1.9, settings=FRESH).cost == pytest.approx(4)
    plan = solve(on_plane(towns, site_area=np.pi, **options), 1, 1.9, settings=FRESH, prove=True)
    assert (plan.cost, plan.clearance) == pytest.approx((5.8, 1.9))
    assert plan.gap < 0.002


def test_a_site_keeps_its_disc_off_a_community_at_no_setback():
    plan = solve(on_plane([[5, 5]], protect=None, site_area=np.pi), 1, 0, settings=FRESH)
    assert (plan.cost, plan.clearance) == pytest.approx((1, 0), abs=1e-8)


@pytest.mark.slow
def test_a_far_shape_sets_the_clearance_on_the_earth():
    airport = shapely.LineString([(13, 47), (13, 53)])
    problem = make_problem(
        Points([[10, 50], [10.1, 50], [10, 50.1]], crs=EARTH), protect=[], away=(airport, "D")
    )
    plan = solve(problem, 1, 212, settings=FRESH)
    latitudes = np.linspace(49.9, 50.3, 40_001)
    lon, lat = (np.full(len(latitudes), value) for value in plan.sites[0])
    true = GEOD.inv(lon, lat, np.full(len(latitudes), 13.0), latitudes)[2].min() / 1000
    assert 212 <= true == pytest.approx(plan.clearance, abs=1e-5)


def test_own_sites_and_existing_facilities_are_judged_by_the_true_shapes():
    homes = Shapes((shapely.box(1, 1, 2, 2), shapely.box(8, 8, 9, 9)), label="homes", names=("Farm", ""))
    problem = on_plane(
        [[5, 5]],
        away=[(homes, "D"), (Shapes((RIVER,), label="rivers", names=("Wye",)), 1)],
        near=(Shapes((shapely.LineString([(0, 0), (0, 10)]),), label="roads"), 8),
        site_area=np.pi / 4,
        existing=Points([[8.5, 7], [5, 1]]),
    )
    sites = [[3, 1.5], [8.5, 8.5], [4, 6], [9, 2], [0.2, 8], [5, 8]]
    assert assess(problem, sites, 1)[1] == [
        "Site 1 is only 0.5 from Farm, closer than the setback.",
        "Site 2 overlaps homes no. 2, which the setback protects.",
        "Site 3 is only 0.5 from Wye, and must stay 1 from it.",
        "Site 4 is not within 8 of roads.",
        "Site 5 reaches beyond the box.",
    ]
    assert close_existing(problem, 1).existing.lonlat.tolist() == [[5, 1]]


def test_a_seam_between_two_excluded_areas_is_excluded():
    problem = on_plane(
        [[1, 1]], exclude=[Areas((shapely.box(2, 2, 4, 6),)), Areas((shapely.box(4, 2, 6, 6),))]
    )
    assert assess(problem, [[4, 4], [2, 4]], 0)[1] == ["Site 1 is in an excluded area."]


def test_each_site_names_what_holds_it():
    rivers = Shapes((RIVER,), label="rivers", names=("Wye",))
    problem = make_problem(Points([[5, 5.5]], names=["Ash"]), box=(0, 0, 10, 6.1), away=(rivers, 1))
    (held,) = binding_constraints(problem, solve(problem, 1, 0.2, settings=FRESH))
    assert [(hold.rule, hold.feature) for hold in held] == [("1 from rivers", "Wye")]
    assert held[0].projected == pytest.approx((5, 5), abs=1e-3)
    (held,) = binding_constraints(problem, assess(problem, [[5.8, 6.1]], 1)[0])
    assert [(hold.feature, hold.is_setback) for hold in held] == [("Ash", True), ("the box", False)]


def test_the_answer_can_say_what_the_setback_is_measured_from():
    homes = (Shapes((RIVER,), label="homes.shp"), "D")
    both = on_plane([[1, 1]], protect=None, away=homes)
    assert protected_phrase(both) == "every community and the edges of homes.shp"
    assert both.protected_points is both.demand is not both.protected
    assert protected_phrase(on_plane([[1, 1]], away=homes)) == "the edges of homes.shp"


def test_a_problem_with_rules_survives_pickling():
    problem = random_rules(1).problem()
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy.digest, copy.protected.given.name(3)) == (problem.digest, "homes no. 4")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "D", "area", "cost"),
    [(3, 0.3, None, 44560.3), (8, 0.3, None, 22848.1), (5, 0.5, None, 31304.7), (3, 0.3, "20ha", 45654.1)],
)
def test_rutlands_reference_costs_are_met_and_proved(p, D, area, cost):
    land = real_file("osm/rutland.gpkg")
    problem = load_problem(
        real_file("osm/rutland-villages.csv"),
        protect="none",
        boundary=f"{land}::outline",
        away=[(f"{land}::homes", "D"), (f"{land}::water", "100m")],
        site_area=area,
    )
    plan = solve(problem, p, D, settings=FRESH, prove=True)
    assert plan.cost == pytest.approx(cost, rel=1e-3)
    assert plan.lower_bound <= cost
    assert plan.gap < 0.01


def test_a_proof_covers_the_sharp_tip_of_the_land():
    tip = Points([[8.7, 47.6]], crs=EARTH)
    wedge = Areas((shapely.Polygon([(8.7, 47.6), (8.9, 47.6), (8.9, 47.601)]),), EARTH)
    plan = solve(make_problem(tip, boundary=wedge), 1, 0, settings=FRESH, prove=True)
    assert plan.lower_bound == 0 < plan.cost
