"""Where sites can go and what trips cost there: one module for each way of placing a site."""

from frontier.model.problem import Problem
from frontier.solver.spaces.space import Space


def space_of(problem: Problem, D: float) -> Space:
    """The space of a problem at a setback that some site keeps."""
    raise NotImplementedError
