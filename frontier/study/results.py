"""Which of a study's results still hold once it has changed."""

import math
from dataclasses import fields, replace

from frontier.model.results import Frontier, Plan
from frontier.model.units import METRES
from frontier.study.decision import known_plans
from frontier.study.revising import in_units
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.tradeoff.questions import Answer, Question
from frontier.tradeoff.records import Record, opened_plans, record_of


def has_same_answers(one: Study, other: Study) -> bool:
    """Whether a question has the same answer in both studies. Prices matter only beside other costs."""
    return (one.priced_problem.digest, one.settings) == (other.priced_problem.digest, other.settings)


def has_same_curves(one: Study, other: Study) -> bool:
    """Whether both studies ask for the same frontier, but perhaps for its `reach`."""
    extents = {(study.brief.ps, study.brief.d_max, study.brief.prove) for study in (one, other)}
    return has_same_answers(one, other) and len(extents) == 1


def without_results(study: Study) -> Study:
    """The planner's data and choices alone."""
    return replace(study, frontier=Frontier(()), finished=False, answers={})


def with_results_of(study: Study, other: Study) -> Study:
    """The study with those of another's results that hold for it too, where it lacks its own."""
    if not has_same_answers(study, other):
        return study
    study = replace(study, answers={**other.answers, **study.answers})
    if study.finished or not other.frontier.plans or not has_same_curves(study, other):
        return study
    finished = other.finished and study.brief.reach == other.brief.reach
    return replace(study, frontier=other.frontier, finished=finished)


def with_converted_results(study: Study, old: Study) -> Study:
    """The study with the old one's plans, measured again, if it differs from that only in its unit."""
    units = old.problem.units, study.problem.units
    if units[0] == units[1] or not _is_alike(in_units(old.scenario, study.scenario.units), study.scenario):
        return study
    ratio = METRES[str(units[0])] / METRES[str(units[1])]
    value_ratio = ratio if study.problem.travel.measure == "distance" else 1.0

    def record(plan: Plan) -> Record:
        values = {"travel_bound": plan.travel_bound, "voronoi_travel": plan.voronoi_travel}
        scaled = {name: value and value * value_ratio for name, value in values.items()}
        return record_of(plan) | scaled | {"D": plan.D * ratio}

    def asked(question: Question) -> Question:
        return replace(question, value=question.value * (value_ratio if question.kind == "budget" else ratio))

    originals = known_plans(old)
    try:
        converted = dict(
            zip(originals, opened_plans(study.priced_problem, [*map(record, originals)]), strict=True)
        )
    except ValueError:
        return study
    # The parts of a cost that has no prices weigh differently in another unit.
    if any(
        new.faults or not math.isclose(new.value, plan.value * value_ratio) for plan, new in converted.items()
    ):
        return study
    plans = tuple(converted[plan] for plan in old.frontier.plans)
    answers = {
        asked(question): Answer(converted[found.plan], found.D_limit and found.D_limit * ratio)
        for question, found in old.answers.items()
        if question.is_plain and found.plan
    }
    endings = tuple(replace(ending, D=ending.D * ratio) for ending in old.frontier.endings)
    reach, explored = old.brief.reach, old.brief.explored
    brief = replace(
        study.brief, reach=reach and reach * ratio, explored=explored and (explored[0], explored[1] * ratio)
    )
    return replace(
        study, brief=brief, frontier=Frontier(plans, endings), finished=old.finished, answers=answers
    )


def _is_alike(one: Scenario, other: Scenario) -> bool:
    def facts(scenario: Scenario) -> object:
        options = [getattr(scenario, each.name) for each in fields(scenario) if each.name != "layers"]
        return options, [
            (id(layer.data), layer.role, layer.distance, layer.price) for layer in scenario.layers
        ]

    return facts(one) == facts(other)
