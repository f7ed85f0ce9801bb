"""Tiny problems for each mix of options, and brute force on the judge's trips."""

import itertools

import numpy as np
import shapely

from frontier import Points, make_problem
from frontier.judge.measure import existing_sites
from frontier.model.layers import Shapes
from frontier.model.service import Sites

SETBACK = 0.9
PARCELS = [shapely.box(x, y, x + 2.5, y + 2) for x, y in [(0, 0.5), (3.5, 1), (7, 0), (1, 6), (6, 7)]]
LINES = [[(k, 0), (k, 5), (k, 10)] for k in (0, 5, 10)] + [[(0, k), (5, k), (10, k)] for k in (0, 5, 10)]
TRAVELS = ["straight", "rectilinear", "lp:1.5", "road-distance"]
MIXES = [*itertools.product(TRAVELS, ["anywhere", "points", "parcels"]), ("table", "points")]


def mixed_problem(seed, travel, where, **options):
    """Nine communities, of which one has no weight. Odd seeds have an existing facility."""
    rng = np.random.default_rng(seed)
    towns = Points(10 * rng.random((9, 2)), [0, *rng.uniform(1, 4, 8)])
    points, existing = Points(10 * rng.random((11, 2))), Points(10 * rng.random((seed % 2, 2)))
    options["candidates"] = {"anywhere": None, "points": points, "parcels": Shapes(tuple(PARCELS))}[where]
    if travel == "table":
        costs = rng.integers(1, 12, (9, 11 + len(existing))).astype(float)
        options["trips"] = np.where(rng.random(costs.shape) < 0.15, np.nan, costs)
    else:
        options["travel"] = travel
    if travel == "road-distance":
        options |= {"roads": Shapes(tuple(map(shapely.LineString, LINES))), "max_access": 3}
    return make_problem(towns, box=(0, 0, 10, 10), existing=existing if len(existing) else None, **options)


def every_plan(problem, p, D=SETBACK):
    """A row of trips, for the communities with weight, for each plan on the candidates or else on a grid."""
    candidates = problem.candidates
    places = np.array(list(itertools.product(np.linspace(0, 10, 21), repeat=2)))
    groups = np.arange(len(places))
    if candidates and candidates.parcels is None:
        places, groups = candidates.places.projected, np.arange(len(candidates.places))
    elif candidates:
        rows, groups = shapely.STRtree(PARCELS).query(shapely.points(places), "intersects")
        places = places[rows]
    clear = np.hypot(*(places[:, None] - problem.demand.projected).T).min(axis=0) >= D
    places, groups = places[clear], groups[clear]
    trips = problem.travel.trips(
        problem, Sites(places, places, problem.travel.nearest_gates(problem, places))
    )
    if len(problem.existing):
        trips = np.minimum(trips, problem.travel.trips(problem, existing_sites(problem)).min(axis=0))
    plans = np.array(list(itertools.combinations(range(len(places)), p)))
    plans = plans[(np.diff(np.sort(groups[plans]), axis=1) > 0).all(axis=1)]
    return trips[:, problem.weights > 0][plans].min(axis=1)
