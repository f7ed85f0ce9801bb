"""Least total travel when loads are limited, with or without a limit on trips."""

from frontier.solver.goals.capacity.proving import bound
from frontier.solver.goals.capacity.searching import search

__all__ = ["bound", "search"]
