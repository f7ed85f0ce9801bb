"""What else could be chosen in place of a study's plan, and land that the planner strikes out."""

import math
from dataclasses import replace

import numpy as np
import shapely

from frontier.earth.shapes import made_valid
from frontier.model.alternatives import LEVELS, Alternatives
from frontier.model.arrays import Floats
from frontier.model.errors import InputError
from frontier.model.layers import DEGREES, Areas
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.study.decision import Decision, chosen, rival_questions
from frontier.study.history import History
from frontier.study.study import Study
from frontier.tradeoff.questions import Question
from frontier.tradeoff.search_areas import search_area

STRUCK_OUT = "the land struck out"
SAME_SETBACK = 1e-6  # the search for alternatives may polish the best plan, and with it its setback


def alternatives_question(study: Study, decision: Decision) -> Question | None:
    """The question of a decision's alternatives. A kept plan need not be the best, and so has none."""
    plan, prices = decision.plan, study.prices
    if plan is None or decision.pending or decision.name or study.settings.method != "search":
        return None
    costs = prices.unit_cost, prices.facility_cost
    question = Question("alternatives", plan.p, plan.D, apart=study.brief.apart, costs=costs)
    for asked in study.answers:
        if replace(asked, value=plan.D) == question and math.isclose(
            asked.value, plan.D, rel_tol=SAME_SETBACK
        ):
            return asked
    return question


def alternatives_of(study: Study) -> Alternatives | None:
    """The chosen plan's alternatives, backups and search areas, once they have been worked out."""
    question = alternatives_question(study, chosen(study))
    answer = study.answers.get(question) if question else None
    return as_asked(study, answer.alternatives) if answer and answer.alternatives else None


def as_asked(study: Study, found: Alternatives) -> Alternatives:
    """Alternatives with the study's prices, and the search area for its tolerance."""
    found, tolerance = found.labelled(study.prices), study.brief.tolerance
    if found.regret_map is None or tolerance not in LEVELS:
        return found
    return replace(
        found, search_area=search_area(study.priced_problem, found.plans[0].D, found.regret_map, tolerance)
    )


def choice_questions(study: Study) -> list[Question]:
    """What the report still needs solved beyond the decision itself."""
    decision = chosen(study)
    question = alternatives_question(study, decision)
    return [
        *rival_questions(study, decision),
        *([question] if question and question not in study.answers else []),
    ]


def drawn_layer(problem: Problem, corners: Floats, label: str) -> Areas:
    """A layer to exclude, from an outline on the flat map. It may cross itself."""
    outline = shapely.Polygon(problem.unproject(corners)) if len(corners) > 2 else shapely.Polygon()
    parts = shapely.get_parts(made_valid(np.array([outline])))
    if not (areas := tuple(part for part in parts if part.area > 0)):
        raise InputError("That outline encloses no land: give it three corners or more.")
    return Areas(areas, DEGREES if problem.units else None, label)


def plan_before_striking(study: Study, history: History) -> Plan | None:
    """The plan that was on show, if the last change struck out some land."""
    if (change := history.to_undo) is None:
        return None
    added = [layer for layer in study.scenario.layers if layer not in change.before.scenario.layers]
    is_struck = len(study.scenario.layers) > len(change.before.scenario.layers) and added[0].label.startswith(
        STRUCK_OUT
    )
    return chosen(change.before).plan if is_struck else None
