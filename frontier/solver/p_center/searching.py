"""The search: lower the radius while a covering is found, centre the sites, and survey the space for more."""

import math

from numpy.random import Generator

from frontier.model.arrays import Floats
from frontier.solver.job import Job
from frontier.solver.p_center.centring import FINE, ROUGH
from frontier.solver.p_center.costs import costs_of
from frontier.solver.p_center.covering import keep_limit
from frontier.solver.p_center.hunt import Hunt
from frontier.solver.p_center.schedule import Schedule, schedule_of
from frontier.solver.pattern_search import extent
from frontier.solver.spaces.space import Space

STRIDES = (0.2, 0.05, 0.0125)  # shares of the objective that are sought with a quarter of the steps
ZOOMS = (0.3, 0.12, 0.05)  # reaches, as shares of the distance between sites
ZOOMED_SITES = 16  # for fewer, surveys are as quick
CELLS_PER_SITE = 500  # about how many a survey measures
LEAST_GAIN = 3e-6  # a start stays as it is unless centring gains this share


def search(space: Space, job: Job, effort: str, rng: Generator) -> Floats:
    """The best p locations found."""
    hunt = _hunted(space, job, schedule_of(job, effort), rng)
    hunt.centre(FINE, LEAST_GAIN)
    return hunt.sites


def _hunted(space: Space, job: Job, schedule: Schedule, rng: Generator) -> Hunt:
    """The hunt after a search. Its best plan keeps the limit."""
    hunt = Hunt(costs_of(space, space.problem.objective.is_weighted), job.p, job.starts, rng)
    keep_limit(hunt, schedule)
    slack = 0.0 if space.is_finite else schedule.slack
    if job.starts:
        hunt.centre(ROUGH, LEAST_GAIN)
    _descend(hunt, schedule.steps, slack / 2)
    if not space.is_finite:
        _zoom(hunt, schedule)
        _survey(hunt, schedule)
    return hunt


def _zoom(hunt: Hunt, schedule: Schedule) -> None:
    """Choose among the locations around the sites, at a smaller reach each time that gains nothing."""
    spacing, level = extent(hunt.costs.space.problem) / math.sqrt(hunt.p), 0
    for _ in range(schedule.zooms if hunt.p >= ZOOMED_SITES else 0):
        before = hunt.worst
        hunt.zoom(ZOOMS[level] * spacing)
        _descend(hunt, schedule.steps // 2, schedule.slack / 2, STRIDES[-1:])
        level += hunt.worst == before
        if level == len(ZOOMS):
            return


def _survey(hunt: Hunt, schedule: Schedule) -> None:
    """Choose among locations that stand for the whole space, until a survey leads to nothing new."""
    slack = schedule.slack
    for _ in range(schedule.surveys):
        before = hunt.worst, hunt.active_count
        if hunt.pairs + CELLS_PER_SITE * hunt.p * hunt.active_count > schedule.pairs:
            return
        hunt.survey(hunt.worst * (1 - slack / 2), hunt.worst * (1 - slack), schedule.splits)
        _descend(hunt, schedule.steps, slack / 2, strides=())
        if (hunt.worst, hunt.active_count) == before:
            return


def _descend(hunt: Hunt, steps: int, least: float, strides: tuple[float, ...] = STRIDES) -> None:
    """Lower the objective until the pool gives no gain of the share `least`, and centre what was found."""
    before = hunt.worst
    for stride in (*strides, least):
        while hunt.worst > 0 and hunt.seek(hunt.worst * (1 - stride), steps // (1 if stride == least else 4)):
            pass
    if hunt.worst < before:
        hunt.centre(ROUGH)
