"""From a job to a plan in the plane, and on the earth from the flat map back to the ground."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from frontier.judge.measure import measured_plan
from frontier.judge.settling import legal_sites, settled_plan
from frontier.land.land import land_of
from frontier.land.locations import nearest_on_land
from frontier.land.setback import loose_setback, map_setback
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.solver import p_median
from frontier.solver.clustering import is_distorted
from frontier.solver.job import Job
from frontier.solver.p_median.lower_bound import PARAMS, prove
from frontier.solver.plane import search
from frontier.solver.plane.blp import best_voronoi_points
from frontier.solver.spaces import space_of
from frontier.solver.spaces.snapping import setback_slack

SCHEDULES = {"cold": search.COLD, "warm": search.WARM, "descent": search.DESCENT}
PROMISING = 1e-3  # the opening from which a location of the proof goes back to the search
MOST_ON_GROUND = 5_000  # communities; for more, only a proof is slow enough to afford that last stage


def plane_plan(problem: Problem, settings: Settings, job: Job, rng: Generator) -> Plan:
    """The plan that a job finds."""
    if job.kind == "proof":
        return _proved(problem, settings, job, rng)
    if settings.method == "blp":
        return _by_blp(problem, job, rng)
    plan = _by_search(problem, job, replace(SCHEDULES[job.kind][settings.effort], spare_core=job.alone), rng)
    has_time = job.kind == "cold" and len(problem.demand) <= MOST_ON_GROUND
    return _on_ground(problem, settings, plan, rng) if has_time else plan


def _by_search(
    problem: Problem, job: Job, schedule: search.Schedule, rng: Generator, locations: Floats | None = None
) -> Plan:
    """Search with the loose setback, and fit the sites to the true one.

    If that fails, a pocket on the map is none on the ground, and a search with the sure setback follows.
    """
    sites = search.search(problem, job.p, loose_setback(problem, job.D), job.starts, schedule, rng, locations)
    lonlat, is_tight = legal_sites(problem, sites, job.D)
    plan = measured_plan(problem, lonlat, job.D)
    if is_tight.all():
        return plan
    starts = [np.where(is_tight[:, None], plan.projected, sites), *job.starts]
    safe = search.search(problem, job.p, map_setback(problem, job.D), starts, schedule, rng)
    return min(plan, _tightened(problem, safe, job.D, rng), key=lambda plan: plan.travel)


def _on_ground(problem: Problem, settings: Settings, plan: Plan, rng: Generator) -> Plan:
    """Where the map misleads, the plan after swaps and moves by trips and setbacks on the ground."""
    if not is_distorted(problem):
        return plan
    space = space_of(problem, plan.D)
    locations = p_median.search(
        space, Job("descent", plan.p, plan.D, (plan.projected,)), settings.effort, rng
    )
    return min(plan, space.plan(locations), key=lambda plan: plan.travel)


def _by_blp(problem: Problem, job: Job, rng: Generator) -> Plan:
    setback = map_setback(problem, job.D)
    chosen = best_voronoi_points(space_of(problem, job.D), job.p, setback, rng)
    sites = search.completed(problem, chosen, job.p, setback, rng)
    optimum = measured_plan(problem, problem.unproject(chosen), job.D).travel
    return replace(_tightened(problem, sites, job.D, rng), voronoi_travel=optimum)


def _tightened(problem: Problem, sites: Floats, D: float, rng: Generator) -> Plan:
    """The plan for sites that keep the sure setback, after they have taken up the map's slack."""
    plan = settled_plan(problem, sites, D)
    if setback_slack(problem, D) == 0:
        return plan
    closer = search.completed(problem, sites, len(sites), loose_setback(problem, D), rng)
    lonlat, is_tight = legal_sites(problem, closer, D)
    tight = measured_plan(problem, np.where(is_tight[:, None], lonlat, plan.sites), D)
    return min(plan, tight, key=lambda plan: plan.travel)


def _proved(problem: Problem, settings: Settings, job: Job, rng: Generator) -> Plan:
    """The bound, with the best plan among the points that the proof found promising."""
    guide = (
        job.starts[0]
        if job.starts
        else plane_plan(problem, settings, replace(job, kind="cold"), rng).projected
    )
    (bound, *_), matrix, relaxation = prove(
        space_of(problem, job.D), guide, PARAMS[settings.effort], job.enough
    )
    if settings.method == "blp":
        return replace(settled_plan(problem, guide, job.D), travel_bound=bound)
    job = replace(job, starts=job.starts or (guide,))
    promising = np.vstack([guide, matrix.locations[relaxation.openings >= PROMISING]])
    locations = nearest_on_land(land_of(problem), loose_setback(problem, job.D), promising)
    plan = _by_search(problem, job, search.WARM[settings.effort], rng, locations if len(locations) else None)
    return replace(_on_ground(problem, settings, plan, rng), travel_bound=bound)
