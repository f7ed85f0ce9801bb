"""Shapes for a map. They are only drawn: no plan or bound rests on them."""

import weakref

from shapely import Geometry

from frontier.land.region import study_diagonal
from frontier.model.memo import memoize
from frontier.model.problem import Problem

SMALLEST_SEEN = 1e-4  # of the study area's diagonal


def whole_region(problem: Problem) -> Geometry:
    """The study area before any rule, without the vertices that no screen could show."""
    outline, grain = problem.outline.projected[0], SMALLEST_SEEN * study_diagonal(problem)
    return memoize(("whole region", weakref.ref(problem)), lambda: outline.simplify(grain))
