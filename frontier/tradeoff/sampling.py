"""Which setbacks a sweep tries when the user leaves that open."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from frontier.land.fitting import ground_voronoi_points
from frontier.land.free_boundary import feasible_voronoi_points
from frontier.land.land import land_of
from frontier.land.setback import largest_setback, loose_setback
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Ending, Frontier, Plan
from frontier.solver.job import Job
from frontier.tradeoff.runner import Runner

RANGE_STAGE = "Choosing the range"
INTERVALS = 20
TOP_SHARE = 0.8  # of the largest possible D; beyond it all sites crowd into the last few pockets
JUST_AFTER = 1e-5  # of the range: from a pocket's last setback to the first one without it
REFINEMENTS = (0.003, 0.003, 0.003, 0.005, 0.01, 0.02, 0.02)  # the least share of travel that each one chases
INTERVALS_REFINED = 5


def round_step(least: float) -> float:
    """The smallest of 1, 2, 2.5 or 5 times a power of ten that is at least `least`."""
    power = math.floor(math.log10(max(least, 1e-300)))
    return next(
        step for digits in (1, 2, 2.5, 5, 10) if (step := float(f"{digits}e{power}")) >= least * (1 - 1e-9)
    )


def useful_range_end(runner: Runner, ps: Sequence[int], d_min: float) -> float:
    """A round setback near the one at which travel doubles for the largest p, well short of the largest D.

    Where plans end sooner, it lies just beyond that end, unless fewer sites go further.
    """
    largest = largest_setback(runner.problem)
    if not d_min < largest < math.inf:
        return d_min
    runner.begin(RANGE_STAGE, 9)
    top, end = (1.0 if runner.problem.candidates else TOP_SHARE) * (largest - d_min), d_min
    for p in [p for p in reversed(ps) if p] or [1]:
        if end > d_min and isinstance(runner.one(Job("warm", p, end)), Ending):
            continue
        last, cut_short = _doubling(runner, p, d_min, top)
        end = max(end, last)
        if not cut_short:
            break
    return min(end, largest)


def _doubling(runner: Runner, p: int, d_min: float, top: float) -> tuple[float, bool]:
    """The end of the range for p sites, at most `top` above its start, and whether plans end before it."""
    alone, plan = runner.run([Job("warm", 1, d_min), Job("warm", p, d_min)])
    if isinstance(plan, Ending):
        plan = runner.one(Job("cold", p, d_min))
    if isinstance(plan, Ending):
        return d_min, True
    # With about a site for each community travel starts near zero, and its doubling would say nothing.
    floor = 0.0 if isinstance(alone, Ending) else alone.travel / (4 * math.sqrt(p))
    other_costs, limit = plan.value - plan.travel, 2 * max(plan.travel, floor)
    low, high = top / 256, top
    for _ in range(6):
        middle = math.sqrt(low * high)
        found = runner.one(Job("warm", p, d_min + middle, runner.starts([plan])))
        plan = plan if isinstance(found, Ending) else found
        low, high = (middle, high) if found is plan and plan.value - other_costs <= limit else (low, middle)
    step = round_step(high / INTERVALS)
    steps = min(math.ceil(high / step), math.floor(top / step))
    last = runner.one(Job("warm", p, d_min + step * steps, runner.starts([plan])))
    # Rounding up may take in an explosion. Among candidates it takes in the one step that the curve may have.
    if (
        isinstance(last, Plan)
        and last.value - other_costs > 1.25 * limit
        and runner.problem.candidates is None
    ):
        steps = max(1, math.floor(low / step))
    return _tidy(d_min + step * steps), isinstance(last, Ending)


def round_setbacks(d_min: float, d_max: float) -> list[float]:
    """Both ends, and round values between them."""
    if d_max == d_min:
        return [d_min]
    step = round_step((d_max - d_min) / (1.5 * INTERVALS))
    between = (_tidy(k * step) for k in range(math.ceil(d_min / step), math.ceil(d_max / step)))
    return [d_min, *(D for D in between if d_min + step / 10 < D < d_max - step / 10), d_max]


def even_setbacks(d_min: float, d_max: float, steps: int) -> list[float]:
    """So many evenly spaced values, both ends included."""
    return sorted({d_min, d_max, *(_tidy(D) for D in np.linspace(d_min, d_max, steps)[1:-1])})


def further_setbacks(problem: Problem, frontier: Frontier, least: float) -> list[float]:
    """New values in the intervals where some curve strays most from its trend, by over `least`.

    Where a pocket or a candidate in use drops out, they are the setbacks just before and just after.
    Elsewhere, the middle.
    """
    curves = [frontier.curve(p) for p in frontier.ps]
    Ds = np.array([plan.D for plan in max(curves, key=len, default=())])
    if len(Ds) < 3:
        return []
    widths, span = np.diff(Ds), float(Ds[-1] - Ds[0])
    wide = np.flatnonzero(widths > 10 * JUST_AFTER * span)
    if len(wide) == 0:
        return []
    value, travel = np.full((2, len(curves), len(Ds)), np.nan)  # curves share setbacks, but some end early
    for k, curve in enumerate(curves):
        value[k, : len(curve)] = [plan.value for plan in curve]
        travel[k, : len(curve)] = [plan.travel for plan in curve]
    slopes = np.diff(value)[:, wide] / widths[wide] / np.maximum(travel[:, 1:][:, wide], 1e-300)
    padded = np.pad(slopes, ((0, 0), (1, 1)), mode="edge")
    surprise = np.nan_to_num((slopes - np.fmin(padded[:, :-2], padded[:, 2:])) * widths[wide])
    further: set[float] = set()
    for k in np.argsort(-surprise.max(axis=0), kind="stable")[:INTERVALS_REFINED]:
        if surprise[:, k].max() > least:
            plan, end = curves[surprise[:, k].argmax()][wide[k]], float(Ds[wide[k] + 1])
            closing = _closing_setback(problem, plan, end)
            if closing is None:
                further.add(_tidy((plan.D + end) / 2))
            else:
                further |= {closing, min(closing + JUST_AFTER * span, end)}
    return sorted(further - set(Ds.tolist()))


def _closing_setback(problem: Problem, plan: Plan, end: float) -> float | None:
    """The middle one of the setbacks below `end` at which a site's pocket or candidate drops out."""
    if problem.candidates is None:
        closings = _pocket_closings(problem, plan, end)
    else:
        closings = problem.candidates.clearances[plan.candidates]
    closings = np.sort(closings[(closings >= plan.D) & (closings < end)])
    return float(closings[len(closings) // 2]) if len(closings) else None


def _pocket_closings(problem: Problem, plan: Plan, end: float) -> Floats:
    land, setback = land_of(problem), loose_setback(problem, plan.D)
    voronoi_points = feasible_voronoi_points(land, setback)
    closes, tops = land.clearances[: len(voronoi_points)] - problem.site_radius < end, []
    for site in plan.projected:
        away = cdist(site[None], voronoi_points)[0]
        near = np.argpartition(away, min(12, len(away) - 1))[:12]
        paths = site + np.linspace(0.1, 0.9, 9)[:, None, None] * (voronoi_points[near] - site)
        reachable = near[(land.finder.query(paths)[0] >= setback * (1 - 1e-6)).all(axis=0)]
        if len(reachable) and closes[reachable.min()]:
            tops.append(reachable.min())
    closing = np.flatnonzero(closes)
    if not tops and 0 < len(closing) <= 8:  # no straight path leads to the top of a winding pocket
        tops = [closing[cdist(voronoi_points[closing], plan.projected).min(axis=1).argmin()]]
    closings = ground_voronoi_points(problem, voronoi_points[tops], land.clearances[tops])[1]
    return closings * (1 - 1e-6 if problem.projection else 1)


def _tidy(value: float) -> float:
    return float(f"{value:.14g}")
