"""Least total travel when loads are limited, with or without a limit on trips."""

from frontier.solver.capacitated.proving import bound
from frontier.solver.capacitated.searching import search

__all__ = ["bound", "search"]
