"""The tolerance of every test of a site against the land."""

import numpy as np

from frontier.land.region import study_bounds, study_diagonal
from frontier.model.problem import Problem


def rounding(problem: Problem) -> float:
    """How far over the edge of the allowed land a site may seem to be."""
    if problem.projection:
        return 1e-8 * study_diagonal(problem)
    return 8 * float(np.spacing(np.abs(study_bounds(problem)).max()))
