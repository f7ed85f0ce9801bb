"""Heuristic for the p-center problem: lower the radius while a set cover is found.

Covers are sought among a sample of locations, then among those near the sites, and last among the maximal
cover sets of the whole space. Location-allocation improves each new plan.
"""

import math

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.job import Job
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.feasibility import keep_limit
from frontier.solver.p_center.location_allocation import FINE, PROBE, ROUGH
from frontier.solver.p_center.params import CoverParams, params_of
from frontier.solver.p_center.radius_search import RadiusSearch
from frontier.solver.pattern_search import extent
from frontier.solver.spaces.space import Space

STRIDES = (0.2, 0.05, 0.0125)  # shares of the objective that are sought with a quarter of the steps
ZOOMS = (0.3, 0.12, 0.05)  # steps, as shares of the distance between sites
ZOOMED_SITES = 16  # for fewer, enumerations are as quick
CELLS_PER_SITE = 500  # about how many an enumeration measures
SMALL_LIST = 5_000  # candidates x communities, up to which HiGHS settles whether a better plan exists
PROBE_GAIN = 1e-8  # less is rounding
LEAST_GAIN = 3e-6  # a start stays as it is unless centring gains this share


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    state = _radius_search(space, job, params_of(job, effort), rng)
    if state.centre(PROBE, PROBE_GAIN):  # a plan that the shortest step cannot improve is a local optimum
        state.centre(FINE, LEAST_GAIN)
    return state.sites


def _radius_search(space: Space, job: Job, params: CoverParams, rng: Generator) -> RadiusSearch:
    """The state after a search. Its best plan keeps the limit."""
    state = RadiusSearch(costs_of(space, space.problem.objective.is_weighted), job.p, job.starts, rng)
    keep_limit(state, params)
    slack = 0.0 if space.is_finite else params.slack
    if job.starts:
        state.centre(ROUGH, LEAST_GAIN)
    _descend(state, params.steps, slack / 2)
    if not space.is_finite:
        _zoom(state, params)
        _enumerate(state, params)
    elif job.kind == "cold" and len(space.cells()) * len(state.costs) <= SMALL_LIST:
        while state.worst > 0 and state.decide(state.worst, state.worst * (1 - 1e-9), params) is None:
            pass
    return state


def _zoom(state: RadiusSearch, params: CoverParams) -> None:
    """Choose among the locations around the sites, at a smaller step each time that gains nothing."""
    spacing, level = extent(state.costs.space.problem) / math.sqrt(state.p), 0
    for _ in range(params.zooms if state.p >= ZOOMED_SITES else 0):
        before = state.worst
        state.zoom(ZOOMS[level] * spacing)
        _descend(state, params.steps // 2, params.slack / 2, STRIDES[-1:])
        level += state.worst == before
        if level == len(ZOOMS):
            return


def _enumerate(state: RadiusSearch, params: CoverParams) -> None:
    """Choose among the maximal cover sets of the whole space, until that leads to nothing new."""
    slack = params.slack
    for _ in range(params.enumerations):
        before = state.worst, state.active_count
        if state.pairs + CELLS_PER_SITE * state.p * state.active_count > params.pairs:
            return
        state.enumerate_sets(state.worst * (1 - slack / 2), state.worst * (1 - slack), params.splits)
        _descend(state, params.steps, slack / 2, strides=())
        if (state.worst, state.active_count) == before:
            return


def _descend(state: RadiusSearch, steps: int, least: float, strides: tuple[float, ...] = STRIDES) -> None:
    """Lower the objective until the pool gives no gain of the share `least`, and centre what was found."""
    before = state.worst
    for stride in (*strides, least):
        most_steps = steps if stride == least else steps // 4
        while state.worst > 0 and state.find_cover(state.worst * (1 - stride), most_steps):
            pass
    if state.worst < before:
        state.centre(ROUGH)
