"""Outcomes as plain data for JSON. A record holds no cost: the sites are measured again when it is read."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import shapely

from frontier.judge.faults import plan_faults
from frontier.judge.measure import measured_plan
from frontier.land.compliance import rounding
from frontier.land.shortlist import candidates_at
from frontier.model.arrays import Floats, Ints
from frontier.model.checks import amount, flag, instance, site_count, whole_number
from frontier.model.layers import coordinates
from frontier.model.limits import MAX_P
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.tradeoff.baseline import plan_without_sites

Record = dict[str, Any]

ROUNDING = 1e-9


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
        p=whole_number(record["p"], "p", 0, MAX_P),
        D=amount(record["D"], "D"),
        reason=instance(record["reason"], str, "reason"),
        proved=flag(record["proved"], "proved"),
    )


def outcome_of_record(problem: Problem, record: Record) -> Outcome:
    """The ending in a record, or its plan, which has yet to pass the last check."""
    return _within_bound(_plan(problem, record)) if "sites" in record else ending_of(record)


def opened_plans(problem: Problem, records: Sequence[Record]) -> list[Plan]:
    """The plans in records, at the problem's rates. Raises ValueError if a record is damaged.

    One that fails the last check has its `faults` and no bound.
    """
    plans = [_plan(problem, record) for record in records]
    return [
        replace(plan, faults=tuple(faults), travel_bound=None) if faults else _within_bound(plan)
        for plan, faults in zip(plans, plan_faults(problem, plans), strict=True)
    ]


def plan_of(problem: Problem, record: Record, *, within_limits: bool = True) -> Plan:
    """The plan in a record. Raises ValueError if the record contradicts the problem.

    Only a planner's own plan need not be `within_limits` and keep the rules.
    """
    plan = opened_plans(problem, [record])[0]
    if plan.faults and within_limits:
        raise ValueError(f"a stored plan breaks a rule or a limit: {plan.faults[0]}")
    return plan


def _plan(problem: Problem, record: Record) -> Plan:
    D = amount(record["D"], "D")
    if record["sites"] == [] and len(problem.existing):
        plan = plan_without_sites(problem, D)
    else:
        lonlat = coordinates(record["sites"])
        site_count(len(lonlat))
        gates = _gates(problem, lonlat, record.get("gates"))
        candidates = _candidates(problem, lonlat, record.get("candidates"))
        plan = measured_plan(problem, lonlat, D, gates=gates, candidates=candidates)
    return replace(
        plan, travel_bound=_number(record["travel_bound"]), voronoi_travel=_number(record["voronoi_travel"])
    )


def _within_bound(plan: Plan) -> Plan:
    slack = ROUNDING * max(plan.travel, abs(plan.value))
    if plan.travel_bound is not None and plan.travel_bound > plan.value + slack:
        raise ValueError("a stored plan costs less than its bound")
    return plan


def _number(stored: Any) -> float | None:
    if stored is not None and (isinstance(stored, bool) or not math.isfinite(stored)):
        raise ValueError("a stored plan's bound is not a number")
    return None if stored is None else float(stored)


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
