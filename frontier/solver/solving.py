"""One solve as a pure function of its input, so that any executor can run it and the cache can keep it."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import no_plan
from frontier.land.shortlist import sure_setback
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.objective import Objective
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.solver import capacitated, p_center, p_median
from frontier.solver.job import Job
from frontier.solver.p_median.tie_break import with_least_total
from frontier.solver.plane.plans import plane_plan
from frontier.solver.spaces import space_of
from frontier.solver.spaces.restricted import Restricted
from frontier.solver.spaces.space import Space
from frontier.travel.straight import Straight


class Goal(Protocol):
    """What the package of each objective has. Both raise LimitsError if they end with no plan."""

    def search(self, space: Space, job: Job, effort: str, rng: Generator) -> Floats:
        """The best p locations found."""

    def bound(self, space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
        """A lower bound on the travel of every plan, and the best p locations met on the way."""


def run_job(problem: Problem, settings: Settings, job: Job) -> Plan:
    """The plan that a job finds."""
    setback_bits = int(np.float64(job.D).view(np.uint64))
    rng = np.random.default_rng([settings.seed, job.p, setback_bits, len(job.starts)])
    check_method(problem, settings)
    if _beyond_the_paper(problem) is None and len(job.forbidden) == 0:
        return plane_plan(problem, settings, job, rng)
    space, goal, bound = _space(problem, job), _goal(problem), None
    if job.kind != "proof":
        sites = goal.search(space, job, settings.effort, rng)
    else:
        wider = replace(job, D=sure_setback(problem, job.D))  # a bound at a smaller setback holds here too
        bound, sites = goal.bound(
            _space(problem, wider) if wider.D < job.D else space, wider, settings.effort, rng
        )
        if wider.D < job.D:
            sites = goal.search(space, replace(job, kind="warm"), settings.effort, rng)
    if not problem.objective.is_total:
        sites = with_least_total(space, sites, job.kind in ("cold", "proof"), rng)
    return replace(space.plan(sites), travel_bound=bound)


def _space(problem: Problem, job: Job) -> Space:
    space = space_of(problem, job.D)
    if len(job.forbidden) == 0:
        return space
    space = Restricted(space, job.forbidden)
    locations = space.sample(300)
    candidates = space.candidates(locations)
    if len(locations) == 0 or (candidates is not None and len(np.unique(candidates)) < job.p):
        raise no_plan(problem, job.p, job.D, proved=space.is_finite)
    return space


def check_method(problem: Problem, settings: Settings) -> None:
    """Refuse the paper's method for a problem that it does not cover."""
    if settings.method == "blp" and (feature := _beyond_the_paper(problem)):
        raise InputError(f"The paper's method does not cover {feature}: use the search (--method search).")


def _beyond_the_paper(problem: Problem) -> str | None:
    """What a problem has that the solver for the plane does not cover."""
    features = {
        f"{problem.travel.name} travel": not isinstance(problem.travel, Straight),
        "candidates": problem.candidates is not None,
        "capacities": problem.has_capacities,
        "an objective or a limit on the longest trip": problem.objective != Objective(),
    }
    return next((feature for feature, present in features.items() if present), None)


def _goal(problem: Problem) -> Goal:
    if not problem.objective.is_total:
        return p_center
    return capacitated if problem.has_capacities else p_median
