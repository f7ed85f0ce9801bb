"""What Frontier is compared with."""

import time

import numpy as np
import pulp
from scipy.optimize import Bounds, minimize
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from spopt.locate import PMedian

from frontier import Problem
from frontier.model.arrays import Floats

NEAREST_CONSTRAINED = 12


def spopt_optimum(problem: Problem, candidates: Floats, p: int) -> float:
    """The discrete p-median, by spopt and HiGHS."""
    model = PMedian.from_cost_matrix(cdist(problem.demand.projected, candidates), problem.weights, p)
    return float(model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value())


def multistart(points: Floats, p: int, D: float, seconds: float) -> tuple[float, int]:
    """The paper's baseline in its square, with SLSQP for SNOPT: the best cost and the number of starts.

    Each start is p random feasible points. A site moves within a box that only its nearest circles reach, and
    the solve repeats while it gains. That lets far more starts fit in the time than all n x p constraints.
    """
    rng, finder = np.random.default_rng(0), KDTree(points)
    feasible = rng.uniform(0, 10, (100_000, 2))
    feasible = feasible[finder.query(feasible)[0] >= D]
    best, starts, end = np.inf, 0, time.perf_counter() + seconds
    while time.perf_counter() < end:
        sites, cost, before = rng.choice(feasible, p), 1e100, np.inf
        while cost < before * (1 - 1e-6):
            distances, near = finder.query(sites, NEAREST_CONSTRAINED + 1)
            moved = _local_optimum(
                points, sites, points[near[:, :-1]], D, (distances[:, -1:] - D) / np.sqrt(2)
            )
            if finder.query(moved)[0].min() < D * (1 - 1e-6):
                break
            sites, before, cost = moved, cost, cdist(points, moved).min(axis=1).sum()
            best = min(best, cost)
        starts += 1
    return float(best), starts


def _local_optimum(points: Floats, start: Floats, near: Floats, D: float, step: Floats) -> Floats:
    p = len(start)

    def cost(z: Floats) -> tuple[float, Floats]:
        table, slope = cdist(points, z.reshape(p, 2)), np.zeros((p, 2))
        site, distance = table.argmin(axis=1), table.min(axis=1)
        np.add.at(slope, site, (z.reshape(p, 2)[site] - points) / distance[:, None])
        return distance.mean() * p, slope.ravel() * p / len(points)

    def room(z: Floats) -> Floats:
        return (((z.reshape(p, 1, 2) - near) ** 2).sum(axis=2) - D * D).ravel()

    def room_slope(z: Floats) -> Floats:
        slope = np.zeros((p, near.shape[1], p, 2))
        slope[np.arange(p), :, np.arange(p)] = 2 * (z.reshape(p, 1, 2) - near)
        return slope.reshape(-1, 2 * p)

    constraint = {"type": "ineq", "fun": room, "jac": room_slope}
    box = Bounds((start - step).clip(0, 10).ravel(), (start + step).clip(0, 10).ravel())
    found = minimize(cost, start.ravel(), jac=True, method="SLSQP", bounds=box, constraints=constraint)
    return found.x.reshape(p, 2)
