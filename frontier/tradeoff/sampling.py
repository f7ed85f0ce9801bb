"""Which setbacks a sweep tries when the user leaves that open."""

import math

import numpy as np
from scipy.spatial.distance import cdist

from frontier.land.fitting import ground_peaks
from frontier.land.land import land_of
from frontier.land.rim import allowed_peaks
from frontier.land.setback import largest_setback, loose_setback
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan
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


def useful_range_end(runner: Runner, p: int, d_min: float) -> float:
    """A round setback near the one at which the travel of p sites doubles, well short of the largest."""
    largest = largest_setback(runner.problem)
    if not d_min < largest < math.inf:
        return d_min
    runner.begin(RANGE_STAGE, 9)
    alone, plan = runner.run([Job("warm", 1, d_min), Job("warm", p, d_min)])
    # With about a site for each community travel starts near zero, and its doubling would say nothing.
    limit = 2 * max(plan.travel, alone.travel / (4 * math.sqrt(p)))
    top = TOP_SHARE * (largest - d_min)
    low, high = top / 256, top
    for _ in range(6):
        middle = math.sqrt(low * high)
        plan = runner.one(Job("warm", p, d_min + middle, (plan.flat,)))
        low, high = (middle, high) if plan.travel <= limit else (low, middle)
    step = round_step(high / INTERVALS)
    steps = min(math.ceil(high / step), math.floor(top / step))
    if runner.one(Job("warm", p, d_min + step * steps, (plan.flat,))).travel > 1.25 * limit:
        steps = max(1, math.floor(low / step))  # rounding up would take in the explosion
    return _tidy(d_min + step * steps)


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

    Where a pocket in use closes, they are the setbacks just before and just after. Elsewhere, the middle.
    """
    curves = [frontier.curve(p) for p in frontier.ps]
    Ds = np.array([plan.D for plan in curves[0]])
    if len(Ds) < 3:
        return []
    widths, span = np.diff(Ds), float(Ds[-1] - Ds[0])
    wide = np.flatnonzero(widths > 10 * JUST_AFTER * span)
    if len(wide) == 0:
        return []
    travel = np.array([[plan.travel for plan in curve] for curve in curves])
    slopes = np.diff(travel)[:, wide] / widths[wide] / np.maximum(travel[:, 1:][:, wide], 1e-300)
    padded = np.pad(slopes, ((0, 0), (1, 1)), mode="edge")
    surprise = (slopes - np.minimum(padded[:, :-2], padded[:, 2:])) * widths[wide]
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
    """The middle one of the setbacks below `end` at which a pocket that holds a site closes."""
    land, setback = land_of(problem), loose_setback(problem, plan.D)
    peaks = allowed_peaks(land, setback)
    tops = []
    for site in plan.flat:
        near = np.argsort(np.hypot(*(peaks - site).T), kind="stable")[:12]
        paths = site + np.linspace(0.1, 0.9, 9)[:, None, None] * (peaks[near] - site)
        reachable = near[(land.finder.query(paths)[0] >= setback * (1 - 1e-6)).all(axis=0)]
        if len(reachable) and land.clearances[reachable.min()] < end:
            tops.append(reachable.min())
    closing = np.flatnonzero(land.clearances[: len(peaks)] < end)
    if not tops and 0 < len(closing) <= 8:  # no straight path leads to the top of a winding pocket
        tops = [closing[cdist(peaks[closing], plan.flat).min(axis=1).argmin()]]
    closings = ground_peaks(problem, peaks[tops], land.clearances[tops])[1] * (
        1 - 1e-6 if problem.frame else 1
    )
    closings = np.sort(closings[(closings >= plan.D) & (closings < end)])
    return float(closings[len(closings) // 2]) if len(closings) else None


def _tidy(value: float) -> float:
    return float(f"{value:.14g}")
