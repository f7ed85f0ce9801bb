"""The paper's method: the best p of the allowed Voronoi points, by an exact binary linear program.

The program is reduced before HiGHS sees it. A swap search gives an incumbent, a Lagrangian bound rules out
most Voronoi points, and far assignments are left out until a solution turns out to need them.
"""

from collections.abc import Sequence

import numpy as np
import pulp
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from frontier.land.free_boundary import published_voronoi_points
from frontier.land.land import land_of
from frontier.model.arrays import Floats, Ints
from frontier.model.errors import InputError
from frontier.model.limits import MAX_BLP_PAIRS, MAX_BLP_SECONDS, MAX_BLP_VARIABLES
from frontier.model.problem import Problem
from frontier.solver.plane.anneal import swap_descent
from frontier.solver.plane.demand import Demand, demand_of, points_of
from frontier.solver.plane.dual import first_reaches, gains, tuned_reaches
from frontier.solver.plane.nearest import assign, new_service, travel_to
from frontier.solver.plane.swaps import new_swaps

KICKS = 150
# The relaxation is nearly tight, so HiGHS is several times faster without heuristics and strong branching.
LEAN_HIGHS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}


def best_voronoi_points(
    problem: Problem, p: int, setback: float, starts: Sequence[Floats], rng: np.random.Generator
) -> Floats:
    """The optimal choice, or all allowed Voronoi points if they are at most p. `starts` have p sites."""
    voronoi_points, demand = published_voronoi_points(land_of(problem), setback), demand_of(problem)
    if len(voronoi_points) <= p:
        return voronoi_points
    if len(voronoi_points) * len(demand.x) > MAX_BLP_PAIRS:
        raise _too_large(f"{len(demand.x):,} communities and {len(voronoi_points):,} Voronoi points")
    snap = KDTree(voronoi_points)
    guesses = [voronoi_points[snap.query(start)[1]] for start in starts]
    incumbent = _swap_search(demand, voronoi_points, guesses or [rng.choice(voronoi_points, p)], rng)
    if travel_to(demand, incumbent) == 0:
        return incumbent
    voronoi_points, reach, incumbent = _survivors(demand, voronoi_points, incumbent, rng)
    distances = cdist(points_of(demand), voronoi_points)
    radius = np.maximum(1.25 * reach, cdist(points_of(demand), incumbent).min(axis=1))
    while True:
        chosen = _solve_within(demand, distances, radius, min(p, len(voronoi_points)))
        needed = np.minimum(distances[:, chosen].min(axis=1), demand.cap)
        if (needed <= _beyond(demand, distances, radius)).all():
            return voronoi_points[chosen]
        radius = np.where(needed > radius, 1.2 * needed, radius)


def _swap_search(
    demand: Demand, voronoi_points: Floats, starts: Sequence[Floats], rng: np.random.Generator
) -> Floats:
    p = len(starts[0])
    swaps, service = new_swaps(demand, voronoi_points, p), new_service(demand, p)
    best, least = starts[0], np.inf
    for k in range(len(starts) + KICKS):
        sites = np.array(starts[k] if k < len(starts) else best, order="C")
        if k >= len(starts):
            sites[rng.integers(p, size=3)] = voronoi_points[rng.integers(len(voronoi_points), size=3)]
        travel = swap_descent(demand, swaps, service, sites, assign(demand, sites, service), 0.0)
        if travel < least:
            best, least = sites, travel
    return best


def _survivors(
    demand: Demand, voronoi_points: Floats, incumbent: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The Voronoi points that an optimal choice can hold, the dual's reaches, and the best choice met."""
    p, reach = len(incumbent), first_reaches(demand, incumbent, voronoi_points)
    for looseness in 0.1 * 0.4 ** np.arange(8):
        travel = travel_to(demand, incumbent)
        if len(voronoi_points) <= p or travel == 0:
            break
        reach, shares = tuned_reaches(demand, reach, voronoi_points, p, travel, looseness, 100)
        gain = gains(demand, reach, voronoi_points)
        top = np.sort(gain)[-p:]
        claimed = float((demand.weight * reach).sum())
        bound_if_open = claimed - top.sum() + np.maximum(top[0] - gain, 0.0)
        favoured = np.vstack([incumbent, voronoi_points[shares > 0.01]])
        voronoi_points = voronoi_points[bound_if_open <= travel + 1e-9 * claimed]
        incumbent = _swap_search(demand, favoured, [incumbent], rng)
    travel = travel_to(demand, incumbent)
    if len(voronoi_points) > 2 * p > 2 and travel > 0:
        for peak in voronoi_points[np.argsort(gains(demand, reach, voronoi_points), kind="stable")]:
            if _bound_with(demand, peak, voronoi_points, p, reach, travel) > travel * (1 + 1e-8):
                voronoi_points = voronoi_points[(voronoi_points != peak).any(axis=1)]
    return voronoi_points, reach, incumbent


def _bound_with(
    demand: Demand, peak: Floats, voronoi_points: Floats, p: int, reach: Floats, travel: float
) -> float:
    """A bound on every choice that holds `peak`, with the dual tuned anew for that case."""
    demand = demand._replace(cap=np.minimum(demand.cap, np.hypot(demand.x - peak[0], demand.y - peak[1])))
    reach, bound = np.minimum(reach, demand.cap), 0.0
    for looseness in (0.016, 0.004):
        reach = tuned_reaches(demand, reach, voronoi_points, p - 1, travel, looseness, 40)[0]
        bound = float(
            (demand.weight * reach).sum() - np.sort(gains(demand, reach, voronoi_points))[1 - p :].sum()
        )
        if bound > travel:
            break
    return bound


def _beyond(demand: Demand, distances: Floats, radius: Floats) -> Floats:
    """The least that each point travels if no site is within its radius."""
    nearest: Floats = np.where(distances > radius[:, None], distances, np.inf).min(axis=1)
    return np.where(nearest < demand.cap, nearest, demand.cap)


def _solve_within(demand: Demand, distances: Floats, radius: Floats, p: int) -> Ints:
    """The paper's BLP with the assignments within each point's radius, and one more for all the others.

    That one costs no more than any of those it stands for, so a solution that never profits from it is
    optimal for the full program. Assignments may be fractional, as the optimum never needs them to be.
    """
    beyond = _beyond(demand, distances, radius)
    pairs = distances < beyond[:, None]
    if pairs.sum() > MAX_BLP_VARIABLES:
        raise _too_large(f"{pairs.sum():,} assignments after reduction")
    weight = demand.weight / (np.average(radius, weights=demand.weight) * demand.weight.mean())
    program = pulp.LpProblem("voronoi_median", pulp.LpMinimize)
    opened = [program.add_variable(f"x{j}", 0, 1, "Integer") for j in range(distances.shape[1])]
    program += pulp.lpSum(opened) == p
    costs = []
    for i, row in enumerate(pairs):
        choices = [program.add_variable(f"far{i}", 0, 1)]
        costs.append(choices[0] * float(weight[i] * beyond[i]))
        for j in np.flatnonzero(row).tolist():
            choices.append(program.add_variable(f"y{i}_{j}", 0, 1))
            costs.append(choices[-1] * float(weight[i] * distances[i, j]))
            program += choices[-1] <= opened[j]
        program += pulp.lpSum(choices) == 1
    program += pulp.lpSum(costs)
    program.solve(pulp.HiGHS(msg=False, gapRel=1e-9, gapAbs=0.0, timeLimit=MAX_BLP_SECONDS, **LEAN_HIGHS))
    if program.solverModel.getModelStatus().name != "kOptimal":
        raise _too_large(f"no proof of optimality in {MAX_BLP_SECONDS} seconds")
    return np.flatnonzero([variable.value() > 0.5 for variable in opened])


def _too_large(reason: str) -> InputError:
    return InputError(
        f"This problem is too large for the paper's method ({reason}): use the search (--method search)."
    )
