"""The answer to a study's brief, read from the results that it holds."""

import math
from dataclasses import dataclass, replace
from functools import reduce

from frontier.land.setback import is_possible, largest_setback
from frontier.model.results import Frontier, Plan
from frontier.study.study import Study
from frontier.tradeoff.insights import best_within
from frontier.tradeoff.questions import Question, answer
from frontier.tradeoff.runner import OnProgress
from frontier.tradeoff.sampling import round_step
from frontier.tradeoff.sharing import merged
from frontier.tradeoff.sweep import sweep


@dataclass(frozen=True)
class Decision:
    """The best priced `plan` so far for p sites, or None. It is final when nothing is `pending`.

    `baseline` is the plan with no setback, and `ceiling` the budget, if the brief sets one. `name` is
    that of a kept plan.
    """

    p: int
    plan: Plan | None = None
    baseline: Plan | None = None
    ceiling: float | None = None
    D_limit: float | None = None
    pending: tuple[Question, ...] = ()
    name: str | None = None


def known_plans(study: Study) -> list[Plan]:
    """Every plan that the study has found for its problem as it stands."""
    answers = (answer.plan for question, answer in study.answers.items() if question.is_plain)
    return [*study.frontier.plans, *answers]


def decide(study: Study, p: int) -> Decision:
    """What the brief's question comes to for p sites. Every p gets the same budget."""
    brief, prices = study.brief, study.prices
    baseline, pending = plan_at(study, p, 0.0, prove=False)
    if brief.ask == "setback" or len(study.problem.protected) == 0:
        plan, more = plan_at(study, p, brief.setback or 0.0, brief.prove)
        return Decision(p, plan, baseline, pending=(*more, *pending))
    reference, more = plan_at(study, brief.p, 0.0, prove=False)
    if baseline is None or reference is None or pending or more:
        return Decision(p, pending=(*more, *pending))
    by_amount = brief.amount if brief.ask == "amount" else None
    ceiling = reference.cost * (1 + brief.percent / 100) if by_amount is None else by_amount
    if ceiling < baseline.cost:
        return Decision(p, None, baseline, ceiling)
    plans = [plan.priced(prices) for plan in known_plans(study) if plan.p <= p]
    plan = best_within([baseline, *(plan for plan in plans if plan.p == p)], ceiling)
    plan = reduce(merged, plans, plan or baseline)
    # Fewer digits let the same travel, reached through other prices, count as the same question.
    travel = float(f"{(ceiling - prices.cost(0.0, p)) / prices.unit_cost:.11g}")
    question = Question("budget", p, max(travel * (1 - 1e-10), baseline.travel), brief.prove)
    found = _answered(study, question)
    limit = study.answers[found].D_limit if found else None
    return Decision(p, plan, baseline, ceiling, limit, () if found else (question,))


def plan_at(study: Study, p: int, D: float, prove: bool) -> tuple[Plan | None, tuple[Question, ...]]:
    """The best known plan at p and D, and the question to solve if that point has not been solved yet."""
    if not is_possible(study.problem, D):
        return None, ()
    plans = known_plans(study)
    here = [plan for plan in plans if (plan.p, plan.D) == (p, D)]
    solved = any(plan.travel_bound is not None or not prove for plan in here)
    pending = () if solved else (Question("plan", p, D, prove),)
    fitting = [plan for plan in plans if plan.p == p and plan.keeps(D)]
    if not fitting:
        return None, pending
    start = here[0] if here else replace(fitting[0], D=D, travel_bound=None)
    best = reduce(merged, plans, start)
    return best.priced(study.prices), pending


def chosen(study: Study) -> Decision:
    """The plan that the map and the report show."""
    if study.brief.kept is not None and study.brief.kept in study.kept:
        plan = study.kept[study.brief.kept].priced(study.prices)
        baseline, pending = plan_at(study, plan.p, 0.0, prove=False)
        return Decision(plan.p, plan, baseline, pending=pending, name=study.brief.kept)
    return decide(study, study.brief.p)


def next_step(study: Study, decision: Decision) -> tuple[Plan | None, tuple[Question, ...]]:
    """The plan at the next round setback beyond the decision's, as `plan_at` gives it."""
    largest = largest_setback(study.problem)
    if decision.plan is None or decision.pending or not 0 < largest < math.inf:
        return None, ()
    step = round_step(max(decision.plan.D / 20, largest / 200))
    return plan_at(
        study, decision.p, float(f"{step * math.floor(decision.plan.D / step + 1.25):.12g}"), prove=False
    )


def open_questions(study: Study) -> list[Question]:
    """All that the brief still needs solved, the most urgent first."""
    others = (question for p in study.brief.ps for question in decide(study, p).pending)
    return [*chosen(study).pending, *next_step(study, decide(study, study.brief.p))[1], *others]


def completed(study: Study, progress: OnProgress) -> Study:
    """The study with its frontier and its brief's answers solved, where they are missing."""
    if not study.finished:
        study = replace(study, frontier=swept(study, progress), finished=True)
    while pending := open_questions(study):
        found = answer(study.problem, study.settings, pending[0], known_plans(study), progress)
        study = replace(study, answers={**study.answers, pending[0]: found})
    return study


def swept(study: Study, progress: OnProgress) -> Frontier:
    """Solve for the frontier that the brief asks for."""
    brief = study.brief
    d_max = None if brief.d_max is None else min(brief.d_max, largest_setback(study.problem))
    return sweep(
        study.problem, brief.ps, d_max=d_max, settings=study.settings, prove=brief.prove, progress=progress
    )


def _answered(study: Study, question: Question) -> Question | None:
    """The question, or its proved form, if the study holds the answer."""
    return next((q for q in (replace(question, prove=True), question) if q in study.answers), None)
