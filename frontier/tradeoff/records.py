"""Outcomes as plain data for JSON. A record holds no cost: the sites are measured again when it is read."""

import base64
import math
import zlib
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import shapely

from frontier.judge.faults import plan_faults
from frontier.judge.measure import measured_plan
from frontier.land.shortlist import candidates_at
from frontier.land.tolerance import rounding
from frontier.model.alternatives import Alternatives, CandidateCost, RegretMap
from frontier.model.arrays import Floats, Ints
from frontier.model.checks import amount, flag, instance, site_count, whole_number
from frontier.model.layers import coordinates
from frontier.model.limits import MAX_P
from frontier.model.problem import Problem
from frontier.model.results import Ending, Outcome, Plan
from frontier.tradeoff.baseline import plan_without_sites
from frontier.tradeoff.search_areas import search_area

Record = dict[str, Any]

ROUNDING = 1e-9
MOST_ACROSS = 8192  # squares of a map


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


def alternatives_record(found: Alternatives) -> Record:
    """All that cannot be measured again. Candidates' costs are at the prices that were asked."""
    regrets, area = found.regret_map, found.search_area
    return {
        "plans": [record_of(plan) for plan in found.plans],
        "backups": [plan and record_of(plan) for plan in found.backups],
        "apart": found.apart,
        "caveat": found.caveat,
        "candidates": found.candidates
        and [[each.number, each.cost, each.lower_bound] for each in found.candidates],
        "within": area and area.within,
        "regret_map": regrets and _map_record(regrets),
    }


def alternatives_of(problem: Problem, record: Record) -> Alternatives:
    """The alternatives in a record, with plans as `opened_plans` gives them. Raises ValueError if damaged."""
    opened = iter(opened_plans(problem, [*record["plans"], *filter(None, record["backups"])]))
    plans = tuple(next(opened) for _ in record["plans"])
    backups = tuple(next(opened) if each else None for each in record["backups"])
    if not plans or len(backups) != plans[0].p:
        raise ValueError("stored alternatives lack a plan or its backups")
    found = Alternatives(plans, backups, amount(record["apart"], "apart"), caveat=str(record["caveat"]))
    if record["regret_map"] is None:
        return replace(
            found, candidates=tuple(_candidate_cost(problem, *row) for row in record["candidates"])
        )
    regrets = _regret_map(record["regret_map"])
    area = search_area(problem, plans[0].D, regrets, amount(record["within"], "within"))
    return replace(found, regret_map=regrets, search_area=area)


def _candidate_cost(problem: Problem, number: Any, cost: Any, bound: Any) -> CandidateCost:
    if problem.candidates is None:
        raise ValueError("a stored ranking has no candidates to rank")
    number = whole_number(number, "A candidate's number", 0, len(problem.candidates.places) - 1)
    return CandidateCost(problem.candidates.places.given.name(number), number, _number(cost), _number(bound))


def _map_record(regrets: RegretMap) -> Record:
    squares = zlib.compress((16 * regrets.good_from + regrets.open_from).tobytes(), 3)
    frame = {"levels": regrets.levels, "corner": regrets.corner, "step": regrets.step}
    return frame | {"across": len(regrets.good_from), "squares": base64.b64encode(squares).decode()}


def _regret_map(record: Record) -> RegretMap:
    across, (west, south) = whole_number(record["across"], "A map's size", 1, MOST_ACROSS), record["corner"]
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(record["squares"]), across**2)
    except zlib.error as error:
        raise ValueError("a stored map is damaged") from error
    squares = np.frombuffer(data, np.uint8).reshape(across, across)
    levels = tuple(amount(level, "A level") for level in record["levels"])
    step = amount(record["step"], "A step")
    if not (step > 0 and math.isfinite(west + south)):
        raise ValueError("a stored map has no place")
    good_from, open_from = np.divmod(squares, np.uint8(16))
    return RegretMap(levels, (float(west), float(south)), step, good_from, open_from)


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
