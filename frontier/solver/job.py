"""One solve as a pure function of its input, so that any executor can run it and the cache can keep it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from frontier.geometry.candidates import nearest_on_land
from frontier.geometry.land import land_of
from frontier.geometry.measure import measured_plan
from frontier.geometry.setback import map_setback, settled_plan
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.solver import search
from frontier.solver.blp import best_voronoi_points
from frontier.solver.proof import RIGOUR, lower_bound

Kind = Literal["cold", "warm", "descent", "proof"]


@dataclass(frozen=True, eq=False)
class Job:
    """A solve at p and D from `starts`, which are flat sites for any p and D.

    "cold" is a full search, "warm" a short one, and "descent" only improves the starts. "proof" bounds the
    travel, guided by the first start, and may stop once the bound is above `enough`.
    """

    kind: Kind
    p: int
    D: float
    starts: tuple[Floats, ...] = ()
    enough: float = math.inf


def run_job(problem: Problem, settings: Settings, job: Job) -> Plan:
    """The plan that a job finds."""
    rng = np.random.default_rng(
        [settings.seed, job.p, int(np.float64(job.D).view(np.uint64)), len(job.starts)]
    )
    setback = map_setback(problem, job.D)
    if job.kind == "proof":
        return _proved(problem, settings, job, setback, rng)
    if settings.method == "blp":
        return _by_blp(problem, job, setback, rng)
    schedule = {"cold": search.COLD, "warm": search.WARM, "descent": search.DESCENT}[job.kind][
        settings.effort
    ]
    return settled_plan(problem, search.search(problem, job.p, setback, job.starts, schedule, rng), job.D)


def _by_blp(problem: Problem, job: Job, setback: float, rng: np.random.Generator) -> Plan:
    starts = [search.adapted(problem, start, job.p, setback) for start in job.starts]
    chosen = best_voronoi_points(problem, job.p, setback, starts, rng)
    sites = search.completed(problem, chosen, job.p, setback, rng)
    optimum = measured_plan(problem, problem.to_ground(chosen), job.D).travel
    return replace(settled_plan(problem, sites, job.D), voronoi_travel=optimum)


def _proved(problem: Problem, settings: Settings, job: Job, setback: float, rng: np.random.Generator) -> Plan:
    """The bound, with the best plan among the points that the proof found promising."""
    sites = search.adapted(problem, job.starts[0], job.p, setback)
    bound, promising = lower_bound(problem, job.D, sites, RIGOUR[settings.effort], job.enough)
    if settings.method == "search":
        candidates = np.vstack([sites, nearest_on_land(land_of(problem), setback, promising)])
        sites = search.search(problem, job.p, setback, [sites], search.WARM[settings.effort], rng, candidates)
    return replace(settled_plan(problem, sites, job.D), travel_bound=bound)
