"""Sites that the planner fixed. The solver takes them for existing facilities."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from frontier.judge.faults import broken_rules, ground_sites
from frontier.model.arrays import Floats, Ints
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.service import Sites


def pinned_sites(problem: Problem, pinned: ArrayLike, p: int, D: float) -> Sites | None:
    """The pins, if they keep the rules, each with its candidate and its nearest gate. None without any."""
    ground = ground_sites(problem, pinned)
    if len(ground) == 0:
        return None
    if len(ground) > p:
        raise InputError(f"{len(ground)} sites are pinned, but the plan has only {p}.")
    if faults := broken_rules(problem, ground, D):
        raise InputError(f"A pinned site must keep the rules. {faults[0]}")
    flat = problem.to_flat(ground)
    candidates = candidate_of(problem, flat) if problem.candidates else None
    if candidates is not None and len(np.unique(candidates)) < len(candidates):
        raise InputError("Two pinned sites are on one candidate, which takes only one.")
    return Sites(ground, flat, problem.travel.nearest_gates(problem, ground), candidates)


def with_pins(problem: Problem, pins: Sites) -> Problem:
    """The problem for the sites that are left to place."""
    capacities = np.full(len(pins), problem.objective.capacity)
    if problem.candidates and pins.candidates is not None:
        capacities = np.minimum(capacities, problem.candidates.places.capacities[pins.candidates])
    return problem.with_facilities(pins.ground, capacities)


def candidate_of(problem: Problem, flat: Floats) -> Ints:
    assert problem.candidates
    shapes = problem.candidates.parcels or shapely.points(problem.candidates.places.flat)
    return np.asarray(shapely.STRtree(shapes).nearest(shapely.points(flat)))
