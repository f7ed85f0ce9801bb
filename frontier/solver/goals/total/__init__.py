"""A goal."""

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.job import Job
from frontier.solver.spaces.space import Space


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p spots found."""
    raise NotImplementedError


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the travel of every plan, and the best p spots met on the way."""
    raise NotImplementedError
