"""Lower bound for the p-center problem: a radius at which set covering needs more than p sites.

The radii tried are (1 - gap) x the best plan's objective, for ever wider gaps.
"""

from dataclasses import replace

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.job import Job
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.feasibility import keep_limit
from frontier.solver.p_center.location_allocation import EXACT
from frontier.solver.p_center.params import CoverParams, params_of
from frontier.solver.p_center.radius_search import RadiusSearch
from frontier.solver.spaces.space import Space

# Tried in turn, until one is proved.
GAPS = (1e-5, 9e-4, 0.009, 0.025, 0.045, 0.07, 0.1, 0.15, 0.2, 0.35, 0.5, 0.75)
FEWER_NODES, FEWEST_SPLITS = 4, 2_000


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the objective of every plan, and the best p locations met on the way."""
    params = params_of(job, effort)
    state = RadiusSearch(costs_of(space, space.problem.objective.is_weighted), job.p, job.starts, rng)
    keep_limit(state, params)
    least = _past_enough(state, job.enough, params) or _proved(state, params)
    return least, state.sites


def _past_enough(state: RadiusSearch, enough: float, params: CoverParams) -> float | None:
    """A bound just above `enough`, if one is proved."""
    low = enough * (1 + 1e-9)
    if not 0 < low < state.worst:
        return None
    return (
        low if state.decide((low + min(state.worst, 1.001 * low)) / 2, low, params) == "impossible" else None
    )


def _proved(state: RadiusSearch, params: CoverParams) -> float:
    """The bound for the narrowest gap that can be proved. Each better plan that turns up starts it anew."""
    exact = (0.0,) if state.costs.space.is_finite else ()
    for gap in (*exact, *GAPS):
        verdict = None
        while verdict is None and state.worst > 0:
            low = state.worst * (1 - gap)
            verdict = state.decide(state.worst * (1 - gap / 4), low, params)
            if verdict is None:
                state.centre(EXACT)
        if verdict == "impossible":
            return low
        if gap > 0:  # branching that failed at one gap would mostly fail at the next
            splits = max(params.splits // 2, min(params.splits, FEWEST_SPLITS))
            params = replace(params, nodes=params.nodes // FEWER_NODES, splits=splits)
    return 0.0
