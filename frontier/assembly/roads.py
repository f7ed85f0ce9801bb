"""To be written."""

from frontier.assembly.inputs import Inputs
from frontier.model.problem import Problem


def with_roads(problem: Problem, inputs: Inputs) -> Problem:
    raise NotImplementedError
