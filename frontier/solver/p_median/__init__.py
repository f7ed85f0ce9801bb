"""The p-median problem, with fixed costs, conflicts and a trip limit: `costs.py` has the objective."""

from frontier.solver.p_median.heuristic import search
from frontier.solver.p_median.lower_bound import bound

__all__ = ["bound", "search"]
