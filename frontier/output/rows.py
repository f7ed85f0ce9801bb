"""Plans and frontiers as tables, for the screen and for export."""

import numpy as np
import pandas as pd

from frontier.earth.systems import convert, coordinate_system, from_degrees
from frontier.judge.measure import service_of
from frontier.land.clearance import nearest_protected
from frontier.model.arrays import Floats
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan


def axes(problem: Problem) -> list[str]:
    """What the coordinates that came in are called."""
    crs = problem.demand.given.crs
    return ["lon", "lat"] if crs and coordinate_system(crs).is_geographic else ["x", "y"]


def as_given(problem: Problem, ground: Floats) -> Floats:
    """Ground coordinates in the system that the communities came in."""
    crs = problem.demand.given.crs
    return from_degrees(ground, crs) if crs else ground


def from_given(problem: Problem, xy: Floats) -> Floats:
    """The reverse of `as_given`."""
    crs = problem.demand.given.crs
    return convert(xy, crs) if crs else xy


def site_labels(problem: Problem, plan: Plan) -> list[str]:
    """A label for each facility, in the order in which a `Service` numbers them."""
    return [f"E{k + 1}" for k in range(len(problem.existing))] + [str(k + 1) for k in range(plan.p)]


def site_rows(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each new site, then for each existing facility."""
    old = len(problem.existing)
    ground, flat = (
        np.vstack([problem.existing.ground, plan.sites]),
        np.vstack([problem.existing.flat, plan.flat]),
    )
    service = service_of(problem, plan.placed)
    site, distance = service.main_facility, service.mean_trip
    load = np.bincount(site, problem.weights, len(flat))
    nearest, clearance = nearest_protected(problem, ground, flat)
    protected = problem.protected.given
    table = pd.DataFrame(
        {
            "kind": ["existing"] * old + ["site"] * plan.p,
            "site": site_labels(problem, plan),
            "name": [problem.existing.given.name(k) for k in range(old)]
            + [f"Site {k + 1}" for k in range(plan.p)],
            **dict(zip(axes(problem), as_given(problem, ground).T, strict=True)),
            "load": load,
            "communities": np.bincount(site, minlength=len(flat)),
            "mean_distance": np.bincount(site, problem.weights * distance, len(flat))
            / np.where(load, load, np.nan),
            "nearest_protected": [protected.name(k) if len(protected) else None for k in nearest.tolist()],
            "clearance": np.where(np.isfinite(clearance), clearance, np.nan),
        }
    )
    return pd.concat([table[old:], table[:old]], ignore_index=True)


def community_rows(problem: Problem, plan: Plan) -> pd.DataFrame:
    """A row for each community, with the facility that serves it."""
    given = problem.demand.given
    service = service_of(problem, plan.placed)
    site, distance = service.main_facility, service.mean_trip
    return pd.DataFrame(
        {
            "kind": "community",
            "site": np.array(site_labels(problem, plan))[site],
            "name": [given.name(i) for i in range(len(given))],
            **dict(zip(axes(problem), given.xy.T, strict=True)),
            "weight": given.weights,
            "distance": distance,
        }
    )


def frontier_rows(problem: Problem, frontier: Frontier) -> pd.DataFrame:
    """A row for each p and D."""
    return pd.DataFrame(
        {
            "p": plan.p,
            "D": plan.D,
            "cost": plan.cost,
            "clearance": plan.clearance if np.isfinite(plan.clearance) else None,
            "lower_bound": plan.lower_bound,
            "voronoi_cost": plan.voronoi_cost,
            "mean_distance": plan.total_travel / problem.total_weight,
            "useful_sites": plan.useful,
            "units": problem.units,
            "sites_wkt": "MULTIPOINT (" + ", ".join(f"({x!r} {y!r})" for x, y in plan.sites.tolist()) + ")",
        }
        for plan in frontier.plans
    )
