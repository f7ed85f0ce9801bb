"""Mixed-integer linear programs in HiGHS, limited by a count of nodes so that results repeat on any
machine."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from frontier.model.arrays import Floats
from frontier.solver.conflicts import Conflicts

MOST_NODES = 500
# The relaxations are nearly tight, so HiGHS is several times faster without heuristics and strong branching.
LEAN_HIGHS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}


class Solution(NamedTuple):
    """The best `values` found, if any, and a lower `bound`, which is infinite if no solution exists."""

    values: Floats | None
    bound: float
    is_optimal: bool


class Program:
    """Minimise `objective` over variables from 0 to 1, of which the first `integers` are binary."""

    def __init__(self, objective: Floats, integers: int) -> None:
        self._highs = highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "mip_detect_symmetry": False,
            "mip_rel_gap": 0.0,
            "mip_max_nodes": MOST_NODES,
            **LEAN_HIGHS,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        count = len(objective)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, np.arange(count), objective)
        highs.changeColsIntegrality(integers, np.arange(integers), np.ones(integers, np.uint8))

    def add_rows(self, matrix: Any, least: Floats | float, most: Floats | float) -> None:
        """Require least <= matrix @ variables <= most. The matrix may lack the last columns."""
        rows = sparse.csr_array(matrix, dtype=np.float64)
        count = rows.shape[0]
        bounds = (np.broadcast_to(bound, count).astype(np.float64) for bound in (least, most))
        self._highs.addRows(count, *bounds, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def solve(self) -> Solution:
        """What HiGHS knows once it has finished, or used its nodes."""
        highs, statuses = self._highs, highspy.HighsModelStatus
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == statuses.kInfeasible:
            return Solution(None, math.inf, is_optimal=False)
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if is_feasible else None
        bound = info.mip_dual_bound if status in (statuses.kOptimal, statuses.kSolutionLimit) else -math.inf
        return Solution(values, bound, is_optimal=status == statuses.kOptimal)


def add_conflicts(program: Program, conflicts: Conflicts) -> None:
    """Clique inequalities on the first variables, which are the locations of candidate points.

    Each edge of the conflict graph that no clique holds yet is grown greedily into a maximal one.
    """
    _, firsts, numbers = np.unique(conflicts.candidates, return_index=True, return_inverse=True)
    points = conflicts.take(firsts)
    edges = np.array([points.blocked_by(np.array([k])) for k in range(len(firsts))])
    uncovered, cliques = edges.copy(), []
    for first in range(len(firsts)):
        while uncovered[first].any():
            clique, free = np.arange(len(firsts)) == first, edges[first].copy()
            while (free := free & ~clique).any():
                member = (
                    (free & uncovered[first]).argmax() if (free & uncovered[first]).any() else free.argmax()
                )
                clique[member], free = True, free & edges[member]
            uncovered[np.ix_(clique, clique)] = False
            cliques.append(clique[numbers])
    program.add_rows(np.array(cliques), 0.0, 1.0)
