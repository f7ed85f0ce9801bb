"""A change of unit solves nothing again: the plans are measured anew, and their bounds are scaled."""

import math
from dataclasses import fields, replace

from frontier.model.alternatives import Alternatives
from frontier.model.results import Frontier, Plan
from frontier.model.units import METRES
from frontier.study.decision import every_plan
from frontier.study.revising import in_units
from frontier.study.scenario import Scenario
from frontier.study.study import Study
from frontier.tradeoff.questions import Answer, Question
from frontier.tradeoff.records import Record, opened_plans, record_of
from frontier.tradeoff.search_areas import search_area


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

    originals = every_plan(old)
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
    prices, cost_ratio = study.prices, 1.0 if old.prices.is_money else value_ratio
    current = old.brief.apart, (old.prices.unit_cost, old.prices.facility_cost)
    for question, answer in old.answers.items():
        if answer.alternatives and (question.apart, question.costs) == current:
            rivals = _converted_alternatives(study, answer.alternatives, converted, ratio, cost_ratio)
            again = replace(
                asked(question), apart=study.brief.apart, costs=(prices.unit_cost, prices.facility_cost)
            )
            answers[again] = Answer(rivals.plans[0], alternatives=rivals)
    endings = tuple(replace(ending, D=ending.D * ratio) for ending in old.frontier.endings)
    reach, explored = old.brief.reach, old.brief.explored
    brief = replace(
        study.brief, reach=reach and reach * ratio, explored=explored and (explored[0], explored[1] * ratio)
    )
    return replace(
        study, brief=brief, frontier=Frontier(plans, endings), finished=old.finished, answers=answers
    )


def _converted_alternatives(
    study: Study, found: Alternatives, plans: dict[Plan, Plan], ratio: float, cost_ratio: float
) -> Alternatives:
    best, regrets, area = plans[found.plans[0]], found.regret_map, found.search_area
    if regrets and area:
        west, south = regrets.corner
        regrets = replace(regrets, corner=(west * ratio, south * ratio), step=regrets.step * ratio)
        area = search_area(study.priced_problem, best.D, regrets, area.within)
    candidates = found.candidates and tuple(
        replace(
            each,
            cost=each.cost and each.cost * cost_ratio,
            lower_bound=each.lower_bound and each.lower_bound * cost_ratio,
        )
        for each in found.candidates
    )
    return replace(
        found,
        plans=tuple(plans[plan] for plan in found.plans),
        backups=tuple(plan and plans[plan] for plan in found.backups),
        apart=found.apart * ratio,
        search_area=area,
        candidates=candidates,
        regret_map=regrets,
    )


def _is_alike(one: Scenario, other: Scenario) -> bool:
    def facts(scenario: Scenario) -> object:
        options = [getattr(scenario, each.name) for each in fields(scenario) if each.name != "layers"]
        return options, [
            (id(layer.data), layer.role, layer.distance, layer.price) for layer in scenario.layers
        ]

    return facts(one) == facts(other)
