"""Who lives near a plan's sites: what the setback buys. A study has one way to count them."""

import math
import weakref
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Floats
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE
from frontier.model.rules import Rule
from frontier.model.service import Sites
from frontier.model.units import METRES
from frontier.output import quantities
from frontier.reading.osm.households import HOMES_A_HECTARE, households_in
from frontier.reading.osm.tags import RESIDENTIAL_AREA
from frontier.tradeoff.sampling import round_step

MULTIPLES = (1.0, 1.5, 2.0)
BEYOND_THE_SETBACK = 1.25  # nobody lives within the setback, so a count must reach this much farther
DWELLERS = ("people", "homes", "households", "weight")  # tonnes do not live anywhere
AT_CENTRES = "each community counts at its centre"
EVERY_HOME = "each mapped home counts once"
ESTIMATED = f"mapped dwellings, and {HOMES_A_HECTARE} a hectare in housing areas whose houses are unmapped"


@dataclass(frozen=True, eq=False)
class Residents:
    """`counts` of `noun` at points of the flat map and of the ground. `basis` says how they were counted."""

    noun: str
    basis: str
    tree: KDTree
    lonlat: Floats
    counts: Floats


def usual_distance(problem: Problem, D: float = 0.0) -> float:
    """A round distance within which to count, beyond the setback D."""
    west, south, east, north = problem.region.bounds
    size, largest = math.hypot(east - west, north - south), largest_setback(problem)
    return round_step(max(min(largest / 3, size / 40) or size / 40, BEYOND_THE_SETBACK * D))


def usual_distances(problem: Problem, D: float = 0.0, first: float | None = None) -> list[float]:
    """A few distances from the `first`, or else from the usual one."""
    return [(first or usual_distance(problem, D)) * multiple for multiple in MULTIPLES]


def within_heading(problem: Problem, distance: float) -> str:
    """Such as "Homes within 1,000 m", in the unit of the setback."""
    unit = quantities.setback_unit(problem)
    noun = residents_of(problem).noun.capitalize()
    return f"{noun} within {wording.about(distance * unit.factor)} {unit.name}"


def counting_sentence(problem: Problem) -> str:
    """What a count of neighbours counts."""
    return f"Neighbours are counted from the fence ({residents_of(problem).basis})."


def residents_of(problem: Problem) -> Residents:
    """The homes, where a rule's layer has them, and otherwise the communities' weights."""
    return memoize(("residents", weakref.ref(problem)), lambda: _residents(problem))


def residents_near(problem: Problem, sites: Sites, distances: list[float]) -> list[float]:
    """How many live nearer than each distance, on the ground, to the fence of any of these sites."""
    key = ("residents near", weakref.ref(problem), sites.key, *distances)
    return memoize(key, lambda: _counts(problem, sites, distances))


def _counts(problem: Problem, sites: Sites, distances: list[float]) -> list[float]:
    residents = residents_of(problem)
    nearest = np.full(len(residents.counts), np.inf)
    found = residents.tree.query_ball_point(sites.projected, max(distances) + problem.site_radius)
    for site, rows in zip(sites.lonlat, found, strict=True):
        apart = problem.distances(np.tile(site, (len(rows), 1)), residents.lonlat[rows])
        nearest[rows] = np.minimum(nearest[rows], apart - problem.site_radius)
    counts = [float(residents.counts[nearest < D * (1 - SETBACK_TOLERANCE)].sum()) for D in distances]
    return [float(round(count)) for count in counts] if residents.noun == "homes" else counts


def _residents(problem: Problem) -> Residents:
    rules = (rule for rule in problem.rules if rule.layer.theme == "homes" and rule.rows is not None)
    homes = next((rule for rule in rules if len(rule.projected)), None)
    if homes is None:
        demand, (noun, counts) = problem.demand, _dwellers(problem)
        return Residents(noun, AT_CENTRES, KDTree(demand.projected), demand.lonlat, counts)
    xy, counts = _homes(problem, homes)
    basis = EVERY_HOME if (counts == 1).all() else f"an estimate: {ESTIMATED}"
    return Residents("homes", basis, KDTree(xy), problem.unproject(xy), counts)


def _dwellers(problem: Problem) -> tuple[str, Floats]:
    """Who lives in each community. Tonnes that were scaled from people are turned back into them."""
    if (noun := quantities.weight_unit(problem)) in DWELLERS:
        return noun, problem.weights
    if (noun := quantities.unit_as_read(problem)) != "weight":
        return noun, problem.weights / problem.weight_scale
    return "communities", np.ones(len(problem.demand))


def _homes(problem: Problem, rule: Rule) -> tuple[Floats, Floats]:
    """Points of the flat map with their homes, estimated as the weights of an extract's communities are."""
    assert rule.rows is not None
    metres = METRES[problem.units] if problem.units else 1.0
    rows, owners = np.unique(rule.rows, return_inverse=True)
    order = np.argsort(owners, kind="stable")
    wholes = shapely.geometrycollections(rule.projected[order], indices=owners[order])
    shapes = shapely.transform(wholes, lambda xy: xy * metres)
    kinds, levels = (
        pd.Series(rule.layer.columns.get(title, [""] * len(rule.layer.shapes)), dtype=object)[rows]
        for title in ("kind", "building:levels")
    )
    land = shapely.box(*shapely.total_bounds(shapes)).buffer(1.0)
    found = households_in(shapes, kinds.replace("village", RESIDENTIAL_AREA), levels, land)
    return found.xy / metres, found.counts
