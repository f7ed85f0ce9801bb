"""One solve as a pure function of its input, so that any executor can run it and the cache can keep it."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.random import Generator

from frontier.judge.limits import broken_limits
from frontier.land.shortlist import sure_setback
from frontier.model.arrays import Floats
from frontier.model.errors import InputError, LimitsError
from frontier.model.objective import Objective
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.solver import capacitated, exact, p_center, p_median
from frontier.solver.conflicts import conflicts_among
from frontier.solver.existing import hauls_on
from frontier.solver.job import Job, start_of
from frontier.solver.p_median.tie_break import with_least_total
from frontier.solver.packing import packed_sites
from frontier.solver.plane.plans import plane_plan
from frontier.solver.spaces import space_of
from frontier.solver.spaces.restricted import Restricted
from frontier.solver.spaces.space import Space, separation
from frontier.travel.straight import Straight


class Model(Protocol):
    """What the package of each objective has. Both raise LimitsError if they end with no plan."""

    def search(self, space: Space, job: Job, effort: str, rng: Generator) -> Floats:
        """The best p locations found."""

    def bound(self, space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
        """A lower bound on the objective of every plan, and the best p locations met on the way."""


def run_job(problem: Problem, settings: Settings, job: Job) -> Plan:
    """The plan that a job finds."""
    setback_bits = int(np.float64(job.D).view(np.uint64))
    rng = np.random.default_rng([settings.seed, job.p, setback_bits, len(job.starts)])
    check_method(problem, settings)
    if _beyond_the_paper(problem) is None and len(job.forbidden) == 0:
        plan = plane_plan(problem, settings, job, rng)
        if _keeps_apart(problem, plan):
            return plan
        job = replace(job, starts=(*job.starts, plan.projected))
    space = space_for(problem, job)
    is_full = job.kind == "proof" or (job.kind == "cold" and not job.in_sweep)
    try:
        return _solve(space, job, settings.effort, exact.FULL if is_full else exact.SHORT, rng)
    except LimitsError as error:
        if error.proved or exact.solve_exactly(space, job.p, exact.LAST_RESORT) is None:
            raise
    return _solve(space, job, settings.effort, exact.LAST_RESORT, rng)


def check_method(problem: Problem, settings: Settings) -> None:
    """Refuse the paper's method for a problem that it does not cover."""
    feature = _beyond_the_paper(problem) or ("a spacing" if problem.spacing else None)
    if settings.method == "blp" and feature:
        raise InputError(f"The paper's method does not cover {feature}: use the search (--method search).")


def space_for(problem: Problem, job: Job) -> Space:
    """The space in which a job's sites may lie, or a LimitsError if it has no room for them."""
    space, discs = space_of(problem, job.D), np.vstack([job.forbidden, _pin_discs(problem)])
    if len(discs):
        space = Restricted(space, discs)
    if len(discs) or separation(problem):
        packed_sites(space, job.p)
    return space


def _solve(space: Space, job: Job, effort: str, size: exact.Size, rng: Generator) -> Plan:
    problem, model, bound = space.problem, _model(space.problem), None
    found = exact.solve_exactly(space, job.p, size)
    if found and not broken_limits(problem, plan := space.plan(found.sites)):
        if found.is_optimal and space.is_finite and sure_setback(problem, job.D) == job.D:
            return replace(plan, travel_bound=found.bound if job.kind == "proof" else None)
        kind = "descent" if found.is_optimal and job.kind != "proof" else job.kind
        job = replace(job, kind=kind, starts=(*job.starts, start_of(problem, plan)))
    if job.kind != "proof":
        sites = model.search(space, job, effort, rng)
    elif (setback := sure_setback(problem, job.D)) < job.D:  # a bound at a smaller setback holds here too
        wider = replace(job, D=setback)
        bound = model.bound(space_for(problem, wider), wider, effort, rng)[0]
        sites = model.search(space, replace(job, kind="warm"), effort, rng)
    else:
        bound, sites = model.bound(space, job, effort, rng)
    if not problem.objective.is_total:
        sites = with_least_total(space, sites, job.kind in ("cold", "proof"), rng)
    return replace(space.plan(sites), travel_bound=bound)


def _pin_discs(problem: Problem) -> Floats:
    """A new site keeps the separation from each pinned site."""
    pins = problem.existing.projected[len(problem.existing) - problem.pinned :]
    discs = np.column_stack([pins, np.full(len(pins), separation(problem))])
    return discs if separation(problem) else discs[:0]


def _keeps_apart(problem: Problem, plan: Plan) -> bool:
    """Whether a plan from the plane, whose search knows of no conflicts, has none."""
    if separation(problem) == 0:
        return True
    space, discs = space_of(problem, plan.D), _pin_discs(problem)
    if len(discs) and Restricted(space, discs).depths(plan.projected).max() > 0:
        return False
    return len(conflicts_among(space, plan.projected).independent(np.arange(plan.p), plan.p)) == plan.p


def _beyond_the_paper(problem: Problem) -> str | None:
    """What a problem has that the solver for the plane does not cover."""
    features = {
        f"{problem.travel.name} travel": not isinstance(problem.travel, Straight),
        "candidates": problem.candidates is not None,
        "capacities": problem.has_capacities,
        "an objective or a limit on the longest trip": problem.objective != Objective(),
        "site costs": problem.site_costs is not None,
        "onward haul": hauls_on(problem),
    }
    return next((feature for feature, present in features.items() if present), None)


def _model(problem: Problem) -> Model:
    if not problem.objective.is_total:
        return p_center
    return capacitated if problem.has_capacities else p_median
