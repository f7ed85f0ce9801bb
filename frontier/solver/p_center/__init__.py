"""The least longest trip, or weight x trip, with or without a limit on trips."""

from frontier.solver.p_center.covering import cover
from frontier.solver.p_center.proving import bound
from frontier.solver.p_center.searching import search

__all__ = ["bound", "cover", "search"]
