"""Plans as plain data for JSON. A record holds no cost: the sites are measured again when it is read."""

from dataclasses import replace
from typing import Any

import numpy as np

from frontier.judge.measure import measured_plan
from frontier.model.checks import amount
from frontier.model.layers import Points
from frontier.model.problem import Problem
from frontier.model.results import Plan

Record = dict[str, Any]


def record_of(plan: Plan) -> Record:
    """All that cannot be measured again."""
    return {
        "D": plan.D,
        "sites": plan.sites.tolist(),
        **({} if plan.gates is None else {"gates": plan.gates.tolist()}),
        **({} if plan.candidates is None else {"candidates": plan.candidates.tolist()}),
        "travel_bound": plan.travel_bound,
        "voronoi_travel": plan.voronoi_travel,
    }


def plan_of(problem: Problem, record: Record) -> Plan:
    """The plan in a record. Raises ValueError if the record contradicts the problem."""
    gates, candidates = record.get("gates"), record.get("candidates")
    plan = measured_plan(
        problem,
        Points(record["sites"]).xy,
        amount(record["D"], "D"),
        gates=None if gates is None else Points(gates).xy,
        candidates=None if candidates is None else np.array(candidates, np.int64),
    )
    bound, voronoi = (
        None if record[name] is None else amount(record[name], name)
        for name in ("travel_bound", "voronoi_travel")
    )
    if not plan.keeps(plan.D) or (bound or 0.0) > plan.travel * (1 + 1e-9):
        raise ValueError("a stored plan breaks its setback or its bound")
    return replace(plan, travel_bound=bound, voronoi_travel=voronoi)
