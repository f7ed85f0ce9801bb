"""What rules a plan out by counting alone: too few candidates, or too little capacity."""

import numpy as np

from frontier.judge.limits import plan_phrase
from frontier.land.shortlist import sure_setback
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Ending
from frontier.solver.spaces.shortlist import usable_candidates


def ruled_out_by_counting(problem: Problem, p: int, D: float) -> Ending | None:
    """The proof that no plan has p sites at the setback D, if counting gives one."""
    capacities = np.full(p, problem.objective.capacity)
    if problem.candidates:
        free = usable_candidates(problem, D)
        if (count := len(free)) < p:
            left = wording.counted(count + problem.pinned, "candidate keeps", "candidates keep")
            return _ending(problem, p, D, f"only {left} the rules")
        capacities = np.minimum(capacities, np.sort(problem.candidates.places.capacities[free])[-p:])
    room = float(capacities.sum() + problem.existing.capacities.sum())
    if room < problem.total_weight * (1 - 1e-9):
        weights = f"{wording.down(room, 6)} of the {wording.up(problem.total_weight, 6)}"
        return _ending(problem, p, D, f"the facilities take at most {weights} to be served")
    return None


def _ending(problem: Problem, p: int, D: float, cause: str) -> Ending:
    proved = sure_setback(problem, D) == D
    verdict = "exists" if proved else "was found"
    return Ending(p, D, f"No plan {verdict} {plan_phrase(problem, p, D)}: {cause}.", proved)
