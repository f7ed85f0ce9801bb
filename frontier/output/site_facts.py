"""What there is to say of each site: for its card on a map, and its sheet in the report."""

import math
import re
from collections.abc import Mapping
from typing import Any

from frontier.land.binding import BindingConstraint, binding_constraints
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities
from frontier.output.locations import site_locations
from frontier.output.rows import site_columns

Row = Mapping[str, Any]
WINDING = 1.02  # times its length on the map, above which a track is said to be lengthened by its climb
UNNAMED = re.compile(r"([a-z ]+) no\. \d+")  # a feature that has only a kind and a row


def feature_kind(name: str) -> str:
    """A feature's name, or its kind if it has none: its row in a file means nothing to a reader."""
    return unnamed[1] if (unnamed := UNNAMED.fullmatch(name)) else name


def site_facts(problem: Problem, plan: Plan) -> list[dict[str, str]]:
    """For each new site, sentences by subject. A subject that does not apply is left out."""
    columns, found = site_columns(problem, plan), []
    spans = _track_spans(problem, plan)
    for k, held in enumerate(binding_constraints(problem, plan)):
        row = {title: cells[k] for title, cells in columns.items()}
        facts = {
            "Candidate": f"The candidate {row['candidate']}." if row.get("candidate") else "",
            "Load": _load(problem, row),
            "Access": _access(problem, row, spans[k]),
            "Ground": _ground(problem, row),
            "Own cost": _own_cost(problem, plan, row),
            "Onward haul": _onward(problem, row),
            "Neighbours": _nearest(problem, row),
            "Held by": f"It is held by {_reasons(held)}." if held else "",
        }
        found.append({subject: fact for subject, fact in facts.items() if fact})
    return found


def site_stories(problem: Problem, plan: Plan) -> list[str]:
    """For each new site, where it is and all its facts as one text."""
    places = (f"It is {where}." if where else "" for where in site_locations(problem, plan))
    pairs = zip(places, site_facts(problem, plan), strict=True)
    return [" ".join([place, *facts.values()]).strip() for place, facts in pairs]


def _load(problem: Problem, row: Row) -> str:
    if not row["load"]:
        return "It serves nobody."
    unit = quantities.weight_unit(problem)
    served = wording.counted(row["communities"], "community", "communities")
    if unit != "communities":
        served = f"{served}, with {quantities.weight(problem, row['load'])}"
    used = row["load"] / row["capacity"] if row.get("capacity", 0) > 0 else None
    return f"It serves {served}." + (
        f" That uses {quantities.percent(used)} of its capacity." if used else ""
    )


def _track_spans(problem: Problem, plan: Plan) -> list[float]:
    """The length of each track on the map, from the gate to the fence, where a climb may make it longer."""
    tracks = problem.travel.tracks(problem, plan.placed) if problem.terrain else None
    if tracks is None:
        return [math.inf] * plan.p
    lengths = (float(problem.distances(track[:-1], track[1:]).sum()) for track in tracks)
    return [max(length - problem.site_radius, 0.0) for length in lengths]


def _access(problem: Problem, row: Row, span: float) -> str:
    if "access" not in row:
        return ""
    track = quantities.length(problem, row["access"])
    if track.startswith("0 "):
        return "It lies on a road."
    if row["access"] > WINDING * span:
        drawn = quantities.length(problem, span)
        return f"Its access track is {drawn} on the map, and counts as {track} for its rise or fall."
    return f"Its access track is {track} long."


def _ground(problem: Problem, row: Row) -> str:
    if not row.get("slope", -1) >= 0:
        return ""
    height, slope = quantities.height(problem, row["elevation"]), wording.about(round(row["slope"], 1), 3)
    return f"It lies {height} above sea level, and its steepest slope is {slope}%."


def _own_cost(problem: Problem, plan: Plan, row: Row) -> str:
    if "site_cost" not in row:
        return ""
    if row["site_cost"] == 0:
        return "Its land adds nothing to the cost."
    price = quantities.cost(problem, plan.prices, abs(row["site_cost"]))
    return f"Its land earns a credit of {price}." if row["site_cost"] < 0 else f"Its land costs {price}."


def _onward(problem: Problem, row: Row) -> str:
    if not row.get("onward_to"):
        return ""
    return f"Its load goes on to {row['onward_to']}, {quantities.trip(problem, row['onward_trip'])} away."


def _nearest(problem: Problem, row: Row) -> str:
    if len(problem.protected) == 0:
        return ""
    name = row["nearest_protected"]
    nearest = f"the nearest {feature_kind(name)}" if UNNAMED.fullmatch(name) else name
    return f"It is {quantities.setback(problem, row['clearance'])} from {nearest}."


def _reasons(held: list[BindingConstraint]) -> str:
    """Each rule that holds a site, with its features."""
    features: dict[str, list[str]] = {}
    for hold in held:
        rule = "the setback" if hold.is_setback else f'the rule "{hold.rule}"'
        is_named = (
            not hold.is_setback and hold.description != hold.rule and not UNNAMED.fullmatch(hold.feature)
        )
        features.setdefault(rule, []).extend([hold.feature] if is_named else [])
    reasons = [f"{rule} ({wording.listed(names, 3)})" if names else rule for rule, names in features.items()]
    return wording.listed(reasons, 3)
