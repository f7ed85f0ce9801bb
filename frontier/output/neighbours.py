"""Who lives near a plan's sites: what the setback buys."""

import math
import weakref
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from frontier.land.setback import largest_setback
from frontier.model.arrays import Floats, Ints
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import SETBACK_TOLERANCE, Plan
from frontier.output import quantities
from frontier.tradeoff.sampling import round_step

MULTIPLES = (1, 2, 4)


@dataclass(frozen=True, eq=False)
class Dwellers:
    """Shapes on the flat map that are counted as `noun`. Each is part of an owner, which has a weight."""

    noun: str
    basis: str
    tree: shapely.STRtree
    owners: Ints
    weights: Floats


class Count(NamedTuple):
    """So many of `noun` are within each distance. `basis` says how they are counted."""

    noun: str
    basis: str
    within: list[float]


def usual_distances(problem: Problem) -> list[float]:
    """A few round distances that are the same for all of a problem's plans."""
    west, south, east, north = problem.region.bounds
    size, largest = math.hypot(east - west, north - south), largest_setback(problem)
    first = round_step(min(largest / 6, size / 150) or size / 150)
    return [first * multiple for multiple in MULTIPLES]


def neighbours(problem: Problem, plan: Plan, distances: list[float]) -> list[Count]:
    """The mapped homes, and the communities' weight, nearer than each distance to a new site's fence."""
    key = ("neighbours", weakref.ref(problem), plan.placed.key, *distances)
    return memoize(key, lambda: _counts(problem, plan, distances))


def _counts(problem: Problem, plan: Plan, distances: list[float]) -> list[Count]:
    counts = []
    for group in memoize(("dwellers", weakref.ref(problem)), lambda: _dwellers(problem)):
        nearest = _nearest_site(problem, plan, group, max(distances))
        within = [float(group.weights[nearest < D * (1 - SETBACK_TOLERANCE)].sum()) for D in distances]
        counts.append(Count(group.noun, group.basis, within))
    return counts


def _dwellers(problem: Problem) -> list[Dwellers]:
    everyone = np.arange(len(problem.demand))
    centres = shapely.STRtree(shapely.points(problem.demand.projected))
    noun = quantities.weight_unit(problem).capitalize()
    groups = [Dwellers(noun, "by the centre of each community", centres, everyone, problem.weights)]
    homes = next((rule for rule in problem.rules if rule.layer.theme == "homes"), None)
    if homes and homes.rows is not None:
        tree, each_once = shapely.STRtree(homes.projected), np.ones(len(homes.layer.shapes))
        groups.insert(
            0, Dwellers("Homes", "as mapped; a housing area counts once", tree, homes.rows, each_once)
        )
    return groups


def _nearest_site(problem: Problem, plan: Plan, group: Dwellers, reach: float) -> Floats:
    """Each owner's distance on the ground to the nearest fence. Beyond `reach` it may be infinite."""
    sites = shapely.points(plan.projected)
    site, part = group.tree.query(sites, predicate="dwithin", distance=reach + problem.site_radius)
    feet = shapely.get_coordinates(shapely.shortest_line(group.tree.geometries[part], sites[site]))[::2]
    apart = problem.distances(plan.sites[site], problem.unproject(feet))
    nearest = np.full(len(group.weights), np.inf)
    np.minimum.at(nearest, group.owners[part], apart - problem.site_radius)
    return nearest
