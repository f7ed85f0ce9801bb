"""Least total travel, with or without a limit on trips."""

from frontier.solver.p_median.proving import bound
from frontier.solver.p_median.searching import search

__all__ = ["bound", "search"]
