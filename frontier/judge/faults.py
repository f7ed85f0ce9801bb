"""Judge sites that a planner chose."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import ArrayLike

from frontier.judge.limits import broken_limits
from frontier.judge.measure import measured_plan
from frontier.land.clearance import keeps_setback, signed_clearances
from frontier.land.compliance import keeps_rule, rounding
from frontier.land.land import land_of
from frontier.land.shortlist import candidate_of, candidates_at, parcel_rule
from frontier.land.signed_distances import nearest_edges, spare_distances
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.checks import amount, instance, site_count
from frontier.model.errors import InputError
from frontier.model.layers import coordinates
from frontier.model.problem import Problem, checked_problem
from frontier.model.results import Plan
from frontier.model.rules import Rule, as_length
from frontier.model.service import NO_CANDIDATE
from frontier.model.settings import NO_PRICES, Prices

Fault = tuple[int, str]  # a site, and what completes the sentence "Site 1 ..."


def assess(
    problem: Problem, sites: ArrayLike, D: float, *, prices: Prices = NO_PRICES
) -> tuple[Plan, list[str]]:
    """The plan with one's own sites, and a sentence for each rule that they break at the setback D.

    The plan's own D is lowered to the setback that the sites do keep.
    """
    problem, prices = checked_problem(problem), instance(prices, Prices, "prices")
    lonlat, D = ground_sites(problem, sites), amount(D, "The setback D")
    site_count(len(lonlat))
    plan = measured_plan(problem, lonlat, D, candidates=candidates_at(problem, lonlat))
    if not plan.keeps(D):
        plan = replace(plan, D=plan.clearance)
    return plan.priced(prices), [*site_faults(problem, lonlat, D), *broken_limits(problem, plan)]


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


def on_allowed_land(problem: Problem, projected: Floats) -> list[bool]:
    """Which points keep every rule at D = 0, up to the rounding of a change of coordinates."""
    faults = [*_land_faults(problem, projected), *_shortlist_faults(problem, projected, set())]
    faults += _setback_faults(problem, problem.unproject(projected), projected, 0.0)
    faulty = {site for site, _ in faults}
    return [site not in faulty for site in range(len(projected))]


def broken_rules(problem: Problem, sites: Floats, D: float, gates: Floats | None = None) -> list[str]:
    """A sentence for each rule or limit that these sites and gates break."""
    if len(sites) == 0:
        return []
    plan = measured_plan(problem, sites, D, gates=gates, candidates=candidates_at(problem, sites))
    return [*site_faults(problem, sites, D), *broken_limits(problem, plan)]


def site_faults(problem: Problem, sites: Floats, D: float) -> list[str]:
    """A sentence for each rule that a site breaks by where it stands, whatever the other sites are."""
    if len(sites) == 0:
        return []
    projected = problem.project(sites)
    faults = list(_land_faults(problem, projected))
    faults += _setback_faults(problem, sites, projected, D)
    faults += _shortlist_faults(problem, projected, {site for site, _ in faults})
    return [f"Site {site + 1} {text}." for site, text in sorted(dict.fromkeys(faults), key=lambda f: f[0])]


def _land_faults(problem: Problem, projected: Floats) -> Iterator[Fault]:
    slack, on_seam = rounding(problem), np.zeros(len(projected), np.int64)
    for rule in problem.land_rules:
        if rule.distance is None or rule.origin == "parcels":
            continue
        gaps = nearest_edges(problem, rule, projected)
        spare = spare_distances(problem, rule, gaps)
        for site in np.flatnonzero(spare < -slack).tolist():
            yield site, _breach(problem, rule, int(gaps.shapes[site]), float(gaps.distances[site]))
        on_seam += np.where(spare < -slack, -len(problem.land_rules), np.abs(gaps.distances) <= slack)
    for site in np.flatnonzero(
        on_seam > 0
    ).tolist():  # on an edge, which may have excluded land on both sides
        if (
            land_of(problem, outer=True).region.distance(shapely.Point(projected[site]))
            > slack + problem.margin
        ):
            yield site, "is in an excluded area"


def _breach(problem: Problem, rule: Rule, shape: int, distance: float) -> str:
    """How a site breaks a fixed rule, given its centre's signed distance from the nearest shape."""
    label = rule.layer.label
    if rule.kind == "inside":
        return f"is outside {label}" if distance > 0 else f"reaches beyond {label}"
    if rule.kind == "outside":
        inside, partly = (
            ("is at sea", "the sea") if rule.origin == "coast" else ("is in an excluded area", label)
        )
        return inside if distance < 0 else f"reaches into {partly}"
    limit, apart = as_length(rule.distance or 0.0, rule.units), distance - problem.site_radius
    if rule.kind == "near":
        return f"is not within {limit} of {label}"
    if apart <= 0:
        return f"overlaps {rule.name(shape)}, and must stay {limit} from it"
    return f"is only {_length(problem, apart)} from {rule.name(shape)}, and must stay {limit} from it"


def _setback_faults(problem: Problem, sites: Floats, projected: Floats, D: float) -> Iterator[Fault]:
    nearest, clearances = signed_clearances(problem, sites, projected)
    slack = rounding(problem) if D == 0 else 0.0
    for site in np.flatnonzero(~keeps_setback(problem, clearances + slack, D)).tolist():
        name = problem.protected.given.name(int(nearest[site]))
        if clearances[site] < 0:
            yield site, f"overlaps {name}, which the setback protects"
        else:
            yield site, f"is only {_length(problem, clearances[site])} from {name}, closer than the setback"


def _shortlist_faults(problem: Problem, projected: Floats, faulty: set[int]) -> Iterator[Fault]:
    candidates = problem.candidates
    if candidates is None:
        return
    found = candidate_of(problem, projected)
    for site in np.flatnonzero(found == NO_CANDIDATE).tolist():
        yield site, f"is not on any {'allowed ' if site in faulty else ''}candidate"
    rule = parcel_rule(problem)
    if rule is None or rule.rows is None or problem.site_radius == 0:
        return
    for site in np.flatnonzero(found != NO_CANDIDATE).tolist():
        own = replace(rule, projected=rule.projected[rule.rows == candidates.listed[found[site]]], rows=None)
        if not keeps_rule(problem, own, projected[[site]])[0]:
            yield site, f"reaches beyond the parcel {candidates.places.given.name(int(found[site]))}"


def _length(problem: Problem, distance: float) -> str:
    return wording.with_unit(wording.down(distance), problem.units)
