"""New sites, pinned or not, never overlap, and their fences keep the problem's spacing."""

import numpy as np

from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE
from frontier.model.rules import as_length


def spacing_faults(problem: Problem, lonlat: Floats) -> list[str]:
    """A sentence for each site that is too near an earlier one, or one that the problem has pinned."""
    least = 2 * problem.site_radius + problem.spacing
    if least == 0:
        return []
    pins = problem.existing.lonlat[len(problem.existing) - problem.pinned :]
    centres = np.vstack([pins, lonlat])
    later, earlier = np.tril_indices(len(centres), -1)
    distances = problem.distances(centres[later], centres[earlier])
    close = np.flatnonzero((distances < least * (1 - SETBACK_TOLERANCE)) & (later >= len(pins)))
    return [
        _sentence(problem, later[k] - len(pins), earlier[k] - len(pins), float(distances[k]))
        for k in close[np.unique(later[close], return_index=True)[1]]
    ]


def _sentence(problem: Problem, site: int, other: int, distance: float) -> str:
    """A negative number for the `other` site stands for a pinned one."""
    name = "a pinned site" if other < 0 else f"site {other + 1}"
    between_fences = distance - 2 * problem.site_radius
    if between_fences < 0:
        return f"Site {site + 1} overlaps {name}."
    apart = wording.with_unit(wording.down(between_fences), problem.units)
    spacing = as_length(problem.spacing, problem.units)
    return f"Site {site + 1} is only {apart} from {name}, and must stay {spacing} from it."
