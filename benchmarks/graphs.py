"""OR-Library's graphs, as tables of trips."""

from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path

from frontier import Problem, make_problem
from frontier.model.arrays import Floats


def graph(data: Path, number: int) -> tuple[Floats, int]:
    """The shortest paths in one of OR-Library's graphs, and its p. A repeated edge takes its last length."""
    (nodes, _, p), *edges = np.loadtxt(data / "orlib" / f"pmed{number}.txt", np.int64).tolist()
    lengths = np.zeros((nodes, nodes))
    for start, end, length in edges:
        lengths[start - 1, end - 1] = lengths[end - 1, start - 1] = length
    return shortest_path(lengths), p


def table_problem(costs: Floats, points: Floats | None = None, objective: str = "total") -> Problem:
    """Every point is a community and a candidate. Without points, they stand anywhere."""
    if points is None:
        points = np.random.default_rng(0).random((len(costs), 2))
    return make_problem(points, candidates=points, trips=costs, protect=[], objective=objective)
