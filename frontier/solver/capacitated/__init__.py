"""The capacitated p-median problem with splittable demand, fixed costs, conflicts and a trip limit."""

from frontier.solver.capacitated.heuristic import search
from frontier.solver.capacitated.lower_bound import bound

__all__ = ["bound", "search"]
