"""Site costs, onward haul, spacing, trip limits and capacities together, against enumeration."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from frontier import LimitsError, Points, Prices, Shapes, make_problem, solve
from frontier.model.service import Sites
from frontier.solver import exact
from frontier.solver.job import Job
from frontier.solver.solving import run_job
from tests.solver.mixes import LINES, PARCELS
from tests.solver.programs import least_travel
from tests.support import FRESH

BOX = (0, 0, 10, 10)
ONWARD_COST = 0.3


class Case:
    """A seeded problem in which each feature is present or not, and its cost by plain arithmetic."""

    def __init__(self, seed, travel="straight", where="points", features=None):
        rng = np.random.default_rng(seed)
        drawn = [
            name for name in ("sites", "onward", "spacing", "limit", "capacity", "old") if rng.random() < 0.55
        ]
        has = set(drawn if features is None else features)
        self.p = 3 if where == "points" else 2
        self.towns = Points(10 * rng.random((9, 2)), rng.lognormal(0, 1, 9))
        self.points, self.old = 10 * rng.random((8, 2)), 10 * rng.random((2 * ("old" in has), 2))
        weight = self.towns.weights.sum()
        corners = 8 * rng.random((3 * ("sites" in has), 2))
        self.zones = [
            (shapely.box(*xy, *(xy + rng.uniform(1, 5, 2))), weight * rng.uniform(-1.5, 2)) for xy in corners
        ]
        self.plants = 14 * rng.random((2 * ("onward" in has), 2)) - 2
        self.spacing = rng.uniform(2, 6) * ("spacing" in has)
        self.limit = rng.uniform(5, 8) * (1 + (travel != "straight") / 2) if "limit" in has else np.inf
        self.capacity = weight * rng.uniform(1.02, 1.3) / self.p if "capacity" in has else np.inf
        self.old_capacities = [0.1 * weight if "capacity" in has else np.inf, np.inf][: len(self.old)]
        options = {
            "candidates": {
                "points": Points(self.points),
                "parcels": Shapes(tuple(PARCELS)),
                "anywhere": None,
            }[where],
            "existing": Points(self.old, capacities=self.old_capacities) if len(self.old) else None,
            "site_cost": [(Shapes((zone,)), price) for zone, price in self.zones],
            "onward": [Points(self.plants)] if len(self.plants) else [],
            "spacing": self.spacing,
            "max_trip": self.limit if "limit" in has else None,
            "capacity": self.capacity if "capacity" in has else None,
        }
        if travel == "road-distance":
            options |= {"roads": Shapes(tuple(map(shapely.LineString, LINES))), "max_access": 3}
        self.prices = Prices(onward_cost=ONWARD_COST * ("onward" in has))
        self.problem = make_problem(self.towns, box=BOX, travel=travel, **options).priced(self.prices)

    def rows(self, xy):
        """Each place's cost for each community, infinite over the limit. Roads are the judge's, by the
        nearest gate."""
        problem = self.problem
        if problem.travel.name == "road-distance":
            sites = Sites(xy, xy, problem.travel.nearest_gates(problem, xy))
            trips = problem.travel.trips(problem, sites)
            onward = problem.travel.onward(problem, sites)[1] if len(self.plants) else np.zeros(len(xy))
        else:
            metric = {"straight": "euclidean", "rectilinear": "cityblock"}[problem.travel.name]
            trips = cdist(xy, self.towns.xy, metric)
            onward = cdist(xy, self.plants, metric).min(axis=1) if len(self.plants) else np.zeros(len(xy))
        return np.where(trips <= self.limit * (1 + 1e-9), trips + ONWARD_COST * onward[:, None], np.inf)

    def least(self, places, groups=None):
        """The least cost of any p of these places, from different groups."""
        plans = np.array(list(itertools.combinations(range(len(places)), self.p)))
        apart = cdist(places, places) >= self.spacing * (1 - 1e-9)
        apart &= True if groups is None else groups[:, None] != groups
        for a, b in itertools.combinations(range(self.p), 2):
            plans = plans[apart[plans[:, a], plans[:, b]]]
        rows, old = self.rows(places), self.rows(self.old) if len(self.old) else np.empty((0, 9))
        fixed = sum(
            (price * shapely.intersects_xy(zone, places) for zone, price in self.zones), np.zeros(len(places))
        )
        fixed = fixed[plans].sum(axis=1)
        free = (
            np.minimum(rows[plans].min(axis=1), old.min(axis=0, initial=np.inf)) @ self.towns.weights + fixed
        )
        if np.isinf(self.capacity):
            return free.min(initial=np.inf)
        best, capacities = np.inf, np.append([self.capacity] * self.p, self.old_capacities)
        for k in np.argsort(free)[:60]:
            if free[k] < best:
                flows = least_travel(np.vstack([rows[plans[k]], old]), self.towns.weights, capacities)
                best = min(best, flows + fixed[k])
        return best

    def proof(self, **job):
        guide = run_job(self.problem, FRESH, Job("cold", self.p, 0.0, **job))
        proof = run_job(self.problem, FRESH, Job("proof", self.p, 0.0, (guide.projected,), **job))
        return guide, proof.travel_bound


@pytest.fixture
def no_program(monkeypatch):
    """Leaves small lists to the searches and the Lagrangian bound."""
    monkeypatch.setattr(exact, "solve_exactly", lambda *_: None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_small_list_gives_the_optimum_or_the_proof_that_there_is_none(seed):
    case = Case(seed, ["straight", "rectilinear"][seed % 2])
    optimum = case.least(case.points)
    if np.isinf(optimum):
        with pytest.raises(LimitsError, match="No plan exists"):
            solve(case.problem, case.p, 0, prices=case.prices, settings=FRESH)
        return
    plan = solve(case.problem, case.p, 0, prices=case.prices, settings=FRESH, prove=True)
    assert plan.cost == pytest.approx(optimum)
    assert optimum - 1e-5 <= case.proof()[1] <= optimum


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_the_search_and_the_lagrangian_bound_enclose_the_optimum_of_a_list(seed, no_program):
    case = Case(seed)
    optimum = case.least(case.points)
    if np.isinf(optimum):
        with pytest.raises(LimitsError):
            case.proof()
        return
    plan, bound = case.proof()
    assert plan.value == pytest.approx(optimum)
    assert bound <= optimum


@pytest.mark.slow
@pytest.mark.parametrize("where", ["points", "parcels", "anywhere"])
@pytest.mark.parametrize("travel", ["straight", "rectilinear", "road-distance"])
@pytest.mark.parametrize("seed", range(4))
def test_every_space_beats_a_grid_and_its_bound_lies_below(seed, travel, where):
    case = Case(
        100 + seed,
        travel,
        where,
        [["sites", "onward"], ["sites", "spacing", "old"], ["onward", "limit", "old"], ["sites", "capacity"]][
            seed
        ],
    )
    places, groups = np.array(list(itertools.product(np.linspace(0, 10, 21), repeat=2))), None
    if where == "points":
        places = case.points
    elif where == "parcels":
        rows, groups = shapely.STRtree(PARCELS).query(shapely.points(places), "intersects")
        places = places[rows]
    gridded, (plan, bound) = case.least(places, groups), case.proof()
    assert bound <= plan.value <= gridded + 1e-4 * abs(gridded)
    assert bound <= gridded
    if travel != "road-distance":
        assert plan.value == pytest.approx(case.least(plan.sites))
    if seed == 0 and where != "points":
        assert bound >= plan.value - 0.03 * plan.travel


@pytest.mark.slow
@pytest.mark.parametrize("where", ["points", "parcels", "anywhere"])
@pytest.mark.parametrize("travel", ["straight", "road-distance"])
def test_forbidden_discs_hold_for_the_plan_and_the_bound(travel, where):
    case = Case(7, travel, where, [])
    best = case.proof()[0]
    discs = np.column_stack([best.projected, np.full(case.p, 1.2)])
    plan, bound = case.proof(forbidden=discs)
    assert cdist(plan.sites, best.sites).min() >= 1.2
    assert bound <= plan.value
    assert best.value < (bound if travel == "straight" else plan.value)
    if where == "anywhere":
        grid = np.array(list(itertools.product(np.linspace(0, 10, 21), repeat=2)))
        assert plan.value <= case.least(grid[cdist(grid, best.sites).min(axis=1) >= 1.2]) * 1.0001


@pytest.mark.parametrize(
    "options",
    [
        {"capacity": 5},
        {"capacity": 5, "candidates": [(7, 5), (7, 5.1), (2, 2)]},
        {},
        {"objective": "longest"},
    ],
)
def test_sites_with_an_area_never_overlap(options):
    problem = make_problem(Points([(5, 5)], [10]), box=BOX, site_area=np.pi / 4, **options)
    plan = solve(problem, 2, 1, prove=True, settings=FRESH)
    assert np.hypot(*np.diff(plan.sites, axis=0)[0]) >= 1
    assert plan.lower_bound <= plan.cost


def test_a_new_site_keeps_the_spacing_from_a_pinned_one():
    problem = make_problem(Points([(4, 5), (6, 5)]), box=BOX, spacing=5)
    plan = solve(problem, 2, 0, pinned=[(4, 5)], prove=True, settings=FRESH)
    assert plan.sites[1] == pytest.approx([9, 5], abs=0.01)
    assert plan.lower_bound <= plan.cost


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"spacing": 3, "candidates": [(0, 0), (2, 0), (4, 0), (6, 0)]},
            "No plan exists.* room for only 2 sites",
        ),
        ({"spacing": 15}, "No plan exists.* room for only 1 site with a spacing of 15"),
        ({"spacing": 10.5}, "No plan.* only 2 sites"),
    ],
)
def test_where_too_few_sites_fit_the_error_says_how_many_do(options, words):
    with pytest.raises(LimitsError, match=words):
        solve(make_problem(Points([(4, 5), (6, 5)]), box=BOX, **options), 3, 0, settings=FRESH)


def test_a_spacing_holds_on_the_ground():
    towns = Points([(10, 60), (10.02, 60)], crs="EPSG:4326")
    problem = make_problem(towns, box=(9, 59, 11, 61), spacing=20, capacity=1)
    plan = solve(problem, 2, 0, settings=FRESH)
    assert 20 <= problem.distances(plan.sites[:1], plan.sites[1:])[0] <= 20.01
