"""The proof: no p places cover the active communities for less than the bound."""

from dataclasses import replace

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.job import Job
from frontier.solver.p_center.centring import EXACT
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.covering import keep_limit
from frontier.solver.p_center.hunt import Hunt
from frontier.solver.p_center.schedule import Schedule, schedule_of
from frontier.solver.spaces.space import Space

# Tried in turn, until one is proved.
GAPS = (1e-5, 9e-4, 0.009, 0.025, 0.045, 0.07, 0.1, 0.15, 0.2, 0.35, 0.5, 0.75)
FEWER_NODES, FEWEST_SPLITS = 4, 2_000


def bound(space: Space, job: Job, effort: str, rng: Generator) -> tuple[float, Floats]:
    """A lower bound on the objective of every plan, and the best p locations met on the way."""
    schedule = schedule_of(job, effort)
    hunt = Hunt(costs_of(space, space.problem.objective.is_weighted), job.p, job.starts, rng)
    keep_limit(hunt, schedule)
    least = _past_enough(hunt, job.enough, schedule) or _proved(hunt, schedule)
    return least, hunt.sites


def _past_enough(hunt: Hunt, enough: float, schedule: Schedule) -> float | None:
    """A bound just above `enough`, if one is proved."""
    low = enough * (1 + 1e-9)
    if not 0 < low < hunt.worst:
        return None
    return (
        low if hunt.settle((low + min(hunt.worst, 1.001 * low)) / 2, low, schedule) == "impossible" else None
    )


def _proved(hunt: Hunt, schedule: Schedule) -> float:
    """The bound for the narrowest gap that can be proved. Each better plan that turns up starts it anew."""
    exact = (0.0,) if hunt.costs.space.is_finite else ()
    for gap in (*exact, *GAPS):
        verdict = None
        while verdict is None and hunt.worst > 0:
            low = hunt.worst * (1 - gap)
            verdict = hunt.settle(hunt.worst * (1 - gap / 4), low, schedule)
            if verdict is None:
                hunt.centre(EXACT)
        if verdict == "impossible":
            return low
        if gap > 0:  # branching that failed at one gap would mostly fail at the next
            splits = max(schedule.splits // 2, min(schedule.splits, FEWEST_SPLITS))
            schedule = replace(schedule, nodes=schedule.nodes // FEWER_NODES, splits=splits)
    return 0.0
