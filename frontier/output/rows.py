"""Plans and frontiers as rows with every digit, for exports and for the tables that people read."""

import weakref
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from frontier.judge.measure import all_facilities, capacities_of, service_of
from frontier.land.binding import binding_constraints
from frontier.land.clearance import nearest_protected
from frontier.land.shortlist import candidate_of
from frontier.land.terrain import site_terrain
from frontier.model.arrays import Floats
from frontier.model.layers import Points
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan, keeps
from frontier.model.service import NO_CANDIDATE, Service
from frontier.model.settings import Prices
from frontier.output import quantities
from frontier.output.coordinates import Coordinates, coordinates_of
from frontier.output.neighbours import residents_near, residents_of, usual_distance
from frontier.study.decision import with_plan

FIRST_TITLES = (
    *("kind", "site", "name", "x", "y", "lon", "lat", "load", "communities", "mean_distance"),
    *("nearest_protected", "clearance", "weight", "distance"),
)
LAST_TITLES = (  # these follow the sources' own columns in a CSV
    *("D", "units", "trip_unit", "plan_cost", "cost_unit", "unit_cost", "facility_cost", "onward_cost"),
    *("currency", "period", "warnings", "attribution"),
)
OWN_TITLES = (
    *FIRST_TITLES,
    *("longest_trip", "held_by", "gate_x", "gate_y", "gate_lon", "gate_lat", "access", "capacity"),
    *("candidate", "shares", "fid", "geom", "geometry"),
    *LAST_TITLES,
)


def site_labels(problem: Problem, plan: Plan) -> list[str]:
    """A label for each facility, in the order in which a `Service` numbers them."""
    return [f"E{k + 1}" for k in range(len(problem.existing))] + [str(k + 1) for k in range(plan.p)]


def site_rows(problem: Problem, plan: Plan, coordinates: Coordinates | None = None) -> pd.DataFrame:
    """A row for each new site, then for each existing facility."""
    return pd.DataFrame(site_columns(problem, plan, coordinates))


def site_columns(
    problem: Problem, plan: Plan, coordinates: Coordinates | None = None
) -> Mapping[str, Sequence[Any]]:
    """`site_rows` as plain columns, which a page reads far sooner."""
    key = ("site columns", weakref.ref(problem), plan.key, plan.rates, coordinates)
    return memoize(key, lambda: _site_columns(problem, plan, coordinates or coordinates_of(problem)))


def _site_columns(problem: Problem, plan: Plan, coordinates: Coordinates) -> dict[str, list[Any]]:
    old = len(problem.existing)
    facilities, service = all_facilities(problem, plan.placed), service_of(problem, plan)
    count, flows = len(facilities), service.flows(problem.weights)
    load = service.loads(problem.weights, count)
    travel = np.bincount(service.facility, flows * np.where(flows > 0, service.trip, 0.0), count)
    longest = np.full(count, np.nan)
    np.fmax.at(longest, service.facility[flows > 0], service.trip[flows > 0])
    nearest, clearance = nearest_protected(problem, facilities.lonlat, facilities.projected)
    protected = problem.protected.given
    held = [
        "; ".join(hold.description for hold in found) or None for found in binding_constraints(problem, plan)
    ]
    columns: dict[str, Any] = {
        "kind": ["existing"] * old + ["site"] * plan.p,
        "site": site_labels(problem, plan),
        "name": [
            *map(problem.existing.given.name, range(old)),
            *(f"Site {k + 1}" for k in range(plan.p)),
        ],
        **dict(zip(coordinates.axes, coordinates.of(facilities.lonlat).T, strict=True)),
        "load": load,
        "communities": np.bincount(service.facility, minlength=count),
        "mean_distance": _finite(travel / np.where(load, load, np.nan)),
        "nearest_protected": [protected.name(k) if len(protected) else None for k in nearest.tolist()],
        "clearance": _finite(clearance),
        "longest_trip": _finite(longest),
        "held_by": [None] * old + held,
    }
    if facilities.gates is not None:
        for axis, values in zip(coordinates.axes, coordinates.of(facilities.gates).T, strict=True):
            columns[f"gate_{axis}"] = values
        tracks = problem.travel.access(problem, facilities, old - problem.pinned).tolist()
        columns["access"] = [0.0 if quantities.is_negligible(problem, track) else track for track in tracks]
    if problem.has_capacities:
        columns["capacity"] = _finite(capacities_of(problem, plan.placed))
    if problem.candidates:
        names = problem.candidates.places.given.name
        columns["candidate"] = [None] * old + [
            None if k == NO_CANDIDATE else names(k) for k in _chosen(problem, plan)
        ]
    if problem.terrain:
        columns["elevation"], columns["slope"] = site_terrain(problem, facilities.lonlat)
    if plan.site_costs is not None:
        columns["site_cost"] = [0.0] * old + plan.site_costs.tolist()
    if problem.onward:
        places, trips = problem.travel.onward(problem, facilities)
        columns["onward_trip"] = _finite(trips)
        columns["onward_to"] = [problem.onward.given.name(k) for k in places.tolist()]
    plain = {title: np.array(cells, dtype=object).tolist() for title, cells in columns.items()}
    return {title: cells[old:] + cells[:old] for title, cells in plain.items()}


def tracks_of(problem: Problem, plan: Plan) -> list[Floats] | None:
    """The ground coordinates of each facility's access track, in the order of `site_rows`."""
    tracks, old = problem.travel.tracks(problem, all_facilities(problem, plan.placed)), len(problem.existing)
    return None if tracks is None else tracks[old:] + tracks[:old]


def community_rows(problem: Problem, plan: Plan, coordinates: Coordinates | None = None) -> pd.DataFrame:
    """A row for each community, with the facility that takes most of it."""
    own, given = coordinates_of(problem), problem.demand.given
    coordinates = coordinates or own
    xy = given.xy if coordinates == own else coordinates.of(problem.demand.lonlat)
    service, labels = service_of(problem, plan), site_labels(problem, plan)
    trips = _finite(service.mean_trip)
    rows = pd.DataFrame(
        {
            "kind": "community",
            "site": np.where(np.isnan(trips), None, np.array(labels)[service.main_facility]),  # type: ignore[call-overload]
            "name": [given.name(i) for i in range(len(given))],
            **dict(zip(coordinates.axes, xy.T, strict=True)),
            "weight": given.weights,
            "distance": trips,
        }
    )
    if problem.has_capacities:
        splits = split_shares(service, labels)
        texts = {
            i: "; ".join(f"{site}: {share:.12g}" for site, share in shares.items())
            for i, shares in splits.items()
        }
        rows["shares"] = [texts.get(i) for i in range(len(given))]
    return rows


def split_shares(service: Service, labels: list[str]) -> dict[int, dict[str, float]]:
    """For each community that goes to several facilities, the share of each, by its label."""
    is_split = np.bincount(service.community)[service.community] > 1
    splits: dict[int, dict[str, float]] = {}
    for row in np.flatnonzero(is_split):
        splits.setdefault(int(service.community[row]), {})[labels[service.facility[row]]] = float(
            service.share[row]
        )
    return splits


def with_site_columns(problem: Problem, plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    """`site_rows` with the other columns of each site's candidate, and of each existing facility."""
    parts = [_other_columns(problem.existing.given, rows.columns).set_axis(range(plan.p, len(rows)))]
    if problem.candidates:
        listed = _other_columns(problem.candidates.places.given, rows.columns)
        parts.insert(0, listed.reindex(_chosen(problem, plan)).set_axis(range(plan.p)))
    return rows.join(pd.concat(parts))


def with_community_columns(problem: Problem, plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    """`community_rows` with the other columns of their source."""
    return rows.join(_other_columns(problem.demand.given, site_columns(problem, plan)))


def price_fields(problem: Problem, prices: Prices) -> dict[str, Any]:
    """What a cost was reckoned in."""
    return {
        "cost_unit": quantities.cost_unit(problem, prices),
        "unit_cost": prices.unit_cost,
        "facility_cost": prices.facility_cost,
        **({"onward_cost": prices.onward_cost} if problem.onward else {}),
        "currency": prices.currency or None,
        "period": prices.period or None,
    }


def credit_fields(problem: Problem) -> dict[str, str]:
    """The credit that must go with the data, if any must."""
    return {"attribution": " ".join(problem.credits)} if problem.credits else {}


def frontier_rows(
    problem: Problem, frontier: Frontier, chosen: Plan | None = None, within: float | None = None
) -> pd.DataFrame:
    """A row for each p and D. The `chosen` plan gets one too, and is marked."""
    plans = with_plan(frontier, chosen).plans
    has_parts = bool(problem.site_costs or problem.onward)
    within = within or usual_distance(problem, chosen.D if chosen else 0.0)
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
            "sites_wkt": _multipoint(plan.sites),
            "longest_trip": plan.longest_trip,
            **({} if problem.trip_unit == problem.units else {"trip_unit": problem.trip_unit}),
            **({} if plan.gates is None else {"gates_wkt": _multipoint(plan.gates)}),
            **({"candidates_left": _candidates_left(problem, plan.D)} if problem.candidates else {}),
            **price_fields(problem, plan.prices),
            **(
                {f"cost_{part}": value for part, value in plan.cost_parts._asdict().items()}
                if has_parts
                else {}
            ),
            "nearby": residents_near(problem, plan.placed, [within])[0],
            "nearby_unit": residents_of(problem).noun,
            "nearby_within": within,
            **({"chosen": plan is chosen} if chosen else {}),
            **credit_fields(problem),
        }
        for plan in plans
    )


def _chosen(problem: Problem, plan: Plan) -> list[int]:
    """The candidate that each site stands on."""
    numbers = candidate_of(problem, plan.projected) if plan.candidates is None else plan.candidates
    return list(numbers.tolist())


def _candidates_left(problem: Problem, D: float) -> int:
    assert problem.candidates
    return sum(keeps(clearance, D) for clearance in problem.candidates.clearances.tolist())


def _other_columns(points: Points, in_use: Collection[str]) -> pd.DataFrame:
    """A title that Frontier uses itself, or that differs from another only in case, gets a suffix."""
    columns: dict[str, object] = {}
    for title, cells in points.columns.items():
        columns[_free_title(title, [*OWN_TITLES, *in_use, *columns])] = pd.Series(cells, dtype=object)
    return pd.DataFrame(columns, index=range(len(points)))


def _free_title(title: str, taken: Collection[str]) -> str:
    folded = {each.casefold() for each in taken}
    while title.casefold() in folded or not title:
        title += "_source"
    return title


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _multipoint(xy: Floats) -> str:
    return "MULTIPOINT (" + ", ".join(f"({x!r} {y!r})" for x, y in xy.tolist()) + ")"
