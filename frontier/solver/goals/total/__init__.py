"""Least total travel, with or without a limit on trips."""

from frontier.solver.goals.total.proving import bound
from frontier.solver.goals.total.searching import search

__all__ = ["bound", "search"]
