"""Judge plans, and the sites that a planner chose."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from frontier.earth.shapes import spans
from frontier.judge.last_check import OFF_PARCELS, Fault, land_faults
from frontier.judge.limits import broken_limits
from frontier.judge.own_sites import own_plan
from frontier.judge.spacing import spacing_faults
from frontier.land.shortlist import candidates_at
from frontier.model.arrays import Floats
from frontier.model.checks import amount, instance, site_count
from frontier.model.errors import InputError
from frontier.model.layers import coordinates
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import Plan
from frontier.model.service import NO_CANDIDATE
from frontier.model.settings import NO_PRICES, Prices


def assess(
    problem: Problem, sites: ArrayLike, D: float, *, prices: Prices = NO_PRICES
) -> tuple[Plan, list[str]]:
    """The plan with one's own sites, and a sentence for each rule that they break at the setback D.

    The plan's own D is lowered to the setback that the sites do keep.
    """
    problem, prices = checked_problem(problem), instance(prices, Prices, "prices")
    lonlat, D = ground_sites(problem, sites), amount(D, "The setback D")
    site_count(len(lonlat))
    plan = own_plan(problem.priced(prices), lonlat, D)
    faults = plan_faults(problem.priced(prices), [plan])[0]
    return (plan if plan.keeps(D) else replace(plan, D=plan.clearance)).priced(prices), faults


def ground_sites(problem: Problem, sites: ArrayLike) -> Floats:
    """Checked rows of longitude and latitude, or of x and y on a bare plane."""
    lonlat = coordinates(sites)
    if problem.projection:
        sound = (np.abs(lonlat) <= (360, 90)).all(axis=1) & np.isfinite(problem.project(lonlat)).all(axis=1)
        if not sound.all():
            raise InputError(
                f"Site {np.argmin(sound) + 1} is nowhere near the study area: give its longitude first."
            )
    return lonlat


def plan_faults(problem: Problem, plans: Sequence[Plan]) -> list[list[str]]:
    """The last check: for each plan, a sentence for each rule or limit that it breaks at its own D.

    The sites of many plans are tested against the layers in little more time than those of one.
    """
    by_place = _sentences(problem, [plan.sites for plan in plans], [plan.D for plan in plans])
    return [
        [*faults, *spacing_faults(problem, plan.sites), *broken_limits(problem, plan)]
        for plan, faults in zip(plans, by_place, strict=True)
    ]


def site_faults(problem: Problem, sites: Floats, D: float) -> list[str]:
    """A sentence for each rule that a site breaks by where it stands, whatever the other sites are."""
    return _sentences(problem, [sites], [D])[0]


def _sentences(problem: Problem, plans: Sequence[Floats], setbacks: Sequence[float]) -> list[list[str]]:
    counts = [len(sites) for sites in plans]
    sentences: list[list[str]] = [[] for _ in plans]
    if not any(counts):
        return sentences
    numbers, owners = spans(np.ones(len(plans), np.int64), np.array(counts))
    faults = _faults(problem, np.vstack(plans), np.repeat(np.array(setbacks, float), counts))
    for site, text in sorted(dict.fromkeys(faults), key=lambda fault: fault[0]):
        sentences[owners[site]].append(f"Site {numbers[site]} {text}.")
    return sentences


def _faults(problem: Problem, lonlat: Floats, setbacks: Floats) -> list[Fault]:
    faults = land_faults(problem, lonlat, setbacks)
    found = candidates_at(problem, lonlat)
    if found is None:
        return faults
    off_list = set(np.flatnonzero(found == NO_CANDIDATE).tolist())
    faults = [(site, text) for site, text in faults if site not in off_list or text != OFF_PARCELS]
    faulty = {site for site, _ in faults}
    return faults + [(site, f"is not on any {'allowed ' * (site in faulty)}candidate") for site in off_list]
