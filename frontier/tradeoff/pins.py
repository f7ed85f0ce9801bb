"""Sites that the planner fixed. The solver takes them for existing facilities."""

import numpy as np
from numpy.typing import ArrayLike

from frontier.judge.faults import ground_sites, site_faults
from frontier.land.shortlist import candidates_at
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.service import NO_CANDIDATE, Sites


def pinned_sites(problem: Problem, pinned: ArrayLike, p: int, D: float) -> Sites | None:
    """The pins, if they keep the rules, each with its candidate and its nearest gate. None without any."""
    lonlat = ground_sites(problem, pinned)
    if len(lonlat) == 0:
        return None
    if len(lonlat) > p:
        raise InputError(f"{len(lonlat)} sites are pinned, but the plan has only {p}.")
    candidates = candidates_at(problem, lonlat)
    if problem.candidates and candidates is not None and problem.candidates.parcels is None:
        points = problem.candidates.places.lonlat[candidates]  # a typed site may be a little off its point
        lonlat = np.where(candidates[:, None] == NO_CANDIDATE, lonlat, points)
    if faults := site_faults(problem, lonlat, D):
        raise InputError(f"A pinned site must keep the rules. {faults[0]}")
    if candidates is not None and len(np.unique(candidates)) < len(candidates):
        raise InputError("Two pinned sites are on one candidate, which takes only one.")
    return Sites(lonlat, problem.project(lonlat), problem.travel.nearest_gates(problem, lonlat), candidates)


def with_pins(problem: Problem, pins: Sites) -> Problem:
    """The problem for the sites that are left to place."""
    capacities = np.full(len(pins), problem.objective.capacity)
    if problem.candidates and pins.candidates is not None:
        capacities = np.minimum(capacities, problem.candidates.places.capacities[pins.candidates])
    return problem.with_pins(pins, capacities)
