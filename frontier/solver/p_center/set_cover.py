"""The location set covering problem (Toregas, Swain, ReVelle and Bergman, 1971), by HiGHS.

    minimise sum_j y[j]  subject to  sum_j covers[i, j] y[j] >= 1 for every row i,  y binary.

A minimum above p, even of the linear relaxation, proves that no p columns cover every row.
"""

from typing import Literal

import highspy
import numpy as np
from scipy import sparse

from frontier.model.arrays import Bools, Ints
from frontier.model.service import NO_CANDIDATE
from frontier.solver.conflicts import Conflicts
from frontier.solver.milp import Program, add_conflicts

Verdict = Literal["impossible", "undecided"]

MOST_ENTRIES = 2_000_000  # a larger model is not tried
MOST_SEPARATED = 400  # candidates
USUAL_ROWS = 150  # a model with more gets fewer nodes, as each costs more and fewer of them prove anything


def exact_cover(covers: Bools, groups: Ints, p: int, nodes: int) -> Ints | Verdict:
    """At most p columns, and one at most from each group but NO_CANDIDATE.

    With no `nodes` to branch on, only the linear relaxation is solved.
    """
    if not covers.any(axis=1).all():
        return "impossible"
    if np.count_nonzero(covers) > MOST_ENTRIES:
        return "undecided"
    nodes = int(nodes * min(1.0, USUAL_ROWS / max(len(covers), 1)) ** 4)
    highs = _relaxation(covers, groups)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal and highs.getObjectiveValue() > p + 1e-4:
        return "impossible"
    if status == highspy.HighsModelStatus.kOptimal and nodes:
        _require_integers(highs, p, nodes)
        highs.run()
        status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return "impossible"
    chosen = np.flatnonzero(np.array(highs.getSolution().col_value) > 0.6)
    return chosen if len(chosen) <= p and covers[:, chosen].any(axis=1).all() else "undecided"


def separated_cover(covers: Bools, conflicts: Conflicts, p: int) -> Ints | Verdict:
    """Exactly p candidate points that keep their separation and cover every row."""
    count = covers.shape[1]
    if count > MOST_SEPARATED:
        return "undecided"
    program = Program(np.zeros(count), integers=count)
    program.add_rows(np.vstack([covers, np.ones(count)]), np.append(np.ones(len(covers)), p), p)
    add_conflicts(program, conflicts)
    values, bound, _ = program.solve()
    if values is None:
        return "impossible" if bound == np.inf else "undecided"
    return np.flatnonzero(values > 0.5)


def _relaxation(covers: Bools, groups: Ints) -> highspy.Highs:
    columns = covers.shape[1]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    highs.changeColsCost(columns, np.arange(columns), np.ones(columns))
    _add_rows(highs, covers, 1.0, highspy.kHighsInf)
    if columns and (groups != NO_CANDIDATE).all():
        numbers = np.unique(groups, return_inverse=True)[1]
        _add_rows(highs, sparse.csr_array((np.ones(columns), (numbers, np.arange(columns)))), 0.0, 1.0)
    return highs


def _require_integers(highs: highspy.Highs, p: int, nodes: int) -> None:
    """Ask for any solution. Local search has looked for one already, so HiGHS's heuristics are off."""
    columns = highs.getNumCol()
    _add_rows(highs, np.ones((1, columns), bool), 0.0, p)
    highs.changeColsIntegrality(columns, np.arange(columns), np.ones(columns, np.uint8))
    highs.clearSolver()
    options = {
        "mip_max_nodes": nodes,
        "mip_max_improving_sols": 1,
        "mip_heuristic_effort": 0.0,
        "mip_pscost_minreliable": 0,  # no strong branching, whose work the count of nodes does not bound
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)


def _add_rows(highs: highspy.Highs, marks: object, least: float, most: float) -> None:
    matrix = sparse.csr_array(marks)
    count = matrix.shape[0]
    bounds = np.full(count, float(least)), np.full(count, float(most))
    highs.addRows(count, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, np.ones(matrix.nnz))
