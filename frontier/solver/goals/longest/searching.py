"""The search: lower the radius while a covering is found, centre the sites, and survey the space for more."""

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.goals.longest.centring import FINE, ROUGH
from frontier.solver.goals.longest.costs import costs_of
from frontier.solver.goals.longest.covering import keep_limit, started
from frontier.solver.goals.longest.hunt import Hunt
from frontier.solver.goals.longest.schedule import Schedule, schedule_of
from frontier.solver.goals.longest.ties import with_least_total
from frontier.solver.job import Job
from frontier.solver.spaces.space import Space

STRIDES = (0.2, 0.05, 0.0125)  # shares of the objective that are sought with a quarter of the steps
LEAST_GAIN = 3e-6  # a start stays as it is unless centring gains this share


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p spots found."""
    hunt = _hunted(space, job, schedule_of(job, effort), rng)
    hunt.centre(FINE, LEAST_GAIN)
    return with_least_total(hunt.costs, hunt.sites, job.kind == "cold", rng)


def _hunted(space: Space, job: Job, schedule: Schedule, rng: Generator) -> Hunt:
    """The hunt after a search. Its best plan keeps the limit."""
    hunt = started(costs_of(space, space.problem.objective.is_weighted), job, rng)
    keep_limit(hunt, schedule)
    slack = 0.0 if space.is_finite else schedule.slack
    if job.starts:
        hunt.centre(ROUGH, LEAST_GAIN)
    _descend(hunt, schedule.steps, slack / 2)
    for _ in range(0 if space.is_finite else schedule.surveys):
        before = hunt.worst, hunt.active_count
        hunt.survey(hunt.worst * (1 - slack / 2), hunt.worst * (1 - slack), schedule.splits)
        _descend(hunt, schedule.steps, slack / 2, strides=())
        if (hunt.worst, hunt.active_count) == before:
            break
    return hunt


def _descend(hunt: Hunt, steps: int, least: float, strides: tuple[float, ...] = STRIDES) -> None:
    """Lower the objective until the pool gives no gain of the share `least`, and centre what was found."""
    before = hunt.worst
    for stride in (*strides, least):
        while hunt.worst > 0 and hunt.seek(hunt.worst * (1 - stride), steps // (1 if stride == least else 4)):
            pass
    if hunt.worst < before:
        hunt.centre(ROUGH)
