"""Outcomes as plain data for JSON. A record holds no cost: the sites are measured again when it is read."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import shapely

from frontier.judge.limits import broken_limits
from frontier.judge.measure import measured_plan
from frontier.land.compliance import rounding
from frontier.land.shortlist import candidates_at
from frontier.model.arrays import Floats, Ints
from frontier.model.checks import amount, flag, instance, site_count
from frontier.model.layers import coordinates
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan

Record = dict[str, Any]


def record_of(outcome: Outcome) -> Record:
    """All that cannot be measured again."""
    if isinstance(outcome, Ending):
        return asdict(outcome)
    return {
        "D": outcome.D,
        "sites": outcome.sites.tolist(),
        **({} if outcome.gates is None else {"gates": outcome.gates.tolist()}),
        **({} if outcome.candidates is None else {"candidates": outcome.candidates.tolist()}),
        "travel_bound": outcome.travel_bound,
        "voronoi_travel": outcome.voronoi_travel,
    }


def ending_of(record: Record) -> Ending:
    """The ending in a record. Raises ValueError if it is none."""
    return Ending(
        p=site_count(record["p"]),
        D=amount(record["D"], "D"),
        reason=instance(record["reason"], str, "reason"),
        proved=flag(record["proved"], "proved"),
    )


def outcome_of_record(problem: Problem, record: Record) -> Outcome:
    """The plan or the ending in a record."""
    return plan_of(problem, record) if "sites" in record else ending_of(record)


def plan_of(problem: Problem, record: Record, *, within_limits: bool = True) -> Plan:
    """The plan in a record. Raises ValueError if the record contradicts the problem.

    Only a planner's own plan need not be `within_limits`.
    """
    lonlat = coordinates(record["sites"])
    site_count(len(lonlat))
    plan = measured_plan(
        problem,
        lonlat,
        amount(record["D"], "D"),
        gates=_gates(problem, lonlat, record.get("gates")),
        candidates=_candidates(problem, lonlat, record.get("candidates")),
    )
    bound, voronoi = (
        None if record[name] is None else amount(record[name], name)
        for name in ("travel_bound", "voronoi_travel")
    )
    if not plan.keeps(plan.D) or (bound or 0.0) > plan.travel * (1 + 1e-9):
        raise ValueError("a stored plan breaks its setback or its bound")
    if within_limits and (faults := broken_limits(problem, plan)):
        raise ValueError(f"a stored plan breaks a limit: {faults[0]}")
    if bound is None and voronoi is None:
        return plan
    return replace(plan, travel_bound=bound, voronoi_travel=voronoi)


def _gates(problem: Problem, lonlat: Floats, stored: Any) -> Floats | None:
    if stored is None:
        return None
    gates = coordinates(stored)
    has_gates = problem.travel.nearest_gates(problem, lonlat[:1]) is not None
    if not has_gates or len(gates) != len(lonlat) or not np.isfinite(problem.project(gates)).all():
        raise ValueError("a stored plan's gates do not fit its sites")
    return gates


def _candidates(problem: Problem, lonlat: Floats, stored: Any) -> Ints | None:
    """The stored numbers, if the sites stand on those candidates. Several may share a place."""
    found = candidates_at(problem, lonlat)
    if stored is None:
        return found
    numbers = np.array(stored)
    if found is None or numbers.shape != found.shape or numbers.dtype.kind != "i":
        raise ValueError("a stored plan's candidates do not fit its sites")
    for site in np.flatnonzero(numbers != found):
        if not _stands_on(problem, lonlat[[site]], int(numbers[site])):
            raise ValueError("a stored plan's sites are not on its candidates")
    return numbers.astype(np.int64)


def _stands_on(problem: Problem, lonlat: Floats, number: int) -> bool:
    candidates = problem.candidates
    if candidates is None or not 0 <= number < len(candidates.places):
        return False
    shape = (
        candidates.parcels[number]
        if candidates.parcels
        else shapely.Point(candidates.places.projected[number])
    )
    return bool(
        shape.distance(shapely.Point(problem.project(lonlat)[0])) <= rounding(problem) + problem.margin
    )
