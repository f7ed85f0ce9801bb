"""The least longest trip, or weight x trip, with or without a limit on trips."""

from frontier.solver.goals.longest.proving import bound
from frontier.solver.goals.longest.searching import search

__all__ = ["bound", "search"]
