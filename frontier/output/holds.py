"""What holds each site in place."""

from typing import NamedTuple

from frontier.land.drawing import holding_points
from frontier.model.problem import Problem
from frontier.model.results import Plan


class Hold(NamedTuple):
    """A rule that a site touches, at a point of one feature."""

    rule: str
    feature: str
    flat: tuple[float, float]
    is_setback: bool


def holds(problem: Problem, plan: Plan) -> list[list[Hold]]:
    """The holds of each site."""
    protected = problem.protected
    return [
        [Hold("the setback", protected.given.name(i), tuple(protected.flat[i]), True) for i in held]
        for held in holding_points(problem, plan)
    ]
