"""The answer to a study's brief, read from the results that it holds."""

import math
import weakref
from dataclasses import dataclass, replace

from frontier.judge.measure import repriced
from frontier.land.setback import is_possible, largest_setback
from frontier.model.memo import memoize
from frontier.model.results import Frontier, Plan
from frontier.study.study import Study
from frontier.tradeoff.dominance import best_of
from frontier.tradeoff.insights import best_within
from frontier.tradeoff.questions import Question, can_go_free
from frontier.tradeoff.sampling import round_step

TIGHT = 0.01  # a proof within this share is worth showing although nobody asked for it
OVERHANG = 0.01  # a plan this share beyond the end of the range is still on the chart


@dataclass(frozen=True)
class Decision:
    """The best priced `plan` so far for p sites, or None. It is final when nothing is `pending`.

    `baseline` is the plan with no setback, and `ceiling` the budget, if the brief sets one. `reason` says why
    the limits leave no plan. `name` is that of a kept plan, and an `explored` one is only being looked at.
    It `lacks_budget` if a percentage was asked of a number of sites that has no plan.
    """

    p: int
    plan: Plan | None = None
    baseline: Plan | None = None
    ceiling: float | None = None
    D_limit: float | None = None
    pending: tuple[Question, ...] = ()
    name: str | None = None
    explored: bool = False
    reason: str = ""
    lacks_budget: bool = False


def is_unconditional(question: Question) -> bool:
    """Whether the plan that answers it is the best one for the problem as it stands."""
    return question.is_plain or question.kind == "alternatives"


def known_plans(study: Study) -> list[Plan]:
    """Every plan that the study has found for its problem as it stands."""
    answers = (answer.plan for question, answer in study.answers.items() if is_unconditional(question))
    return [*study.frontier.plans, *filter(None, answers)]


def every_plan(study: Study) -> list[Plan]:
    """The known plans, and their alternatives and backups."""
    rivals = [answer.alternatives for answer in study.answers.values() if answer.alternatives]
    return known_plans(study) + [plan for each in rivals for plan in (*each.plans, *each.backups) if plan]


def shown_frontier(study: Study) -> Frontier:
    """The frontier as a planner sees it: priced, numbered, and with the proofs worth showing."""

    def shown() -> Frontier:
        plans = tuple(_shown(study, plan, study.brief.prove) for plan in study.frontier.plans)
        return replace(study.frontier, plans=plans)

    return memoize(("shown frontier", weakref.ref(study.frontier), study.prices, study.brief.prove), shown)


def with_plan(frontier: Frontier, plan: Plan | None) -> Frontier:
    """The frontier with one more point, which replaces any at the same p and D."""
    if plan is None:
        return frontier
    others = [each for each in frontier.plans if (each.p, each.D) != (plan.p, plan.D)]
    return replace(frontier, plans=tuple(sorted([*others, plan], key=lambda each: (each.p, each.D))))


def chosen(study: Study) -> Decision:
    """The plan that the map and the report show."""
    brief = study.brief
    if brief.kept is not None and brief.kept in study.kept:
        plan = _with_fair_proof(kept_plan(study, brief.kept), asked=False)
        baseline, pending = plan_at(study, plan.p, 0.0, prove=False)
        return Decision(plan.p, plan, baseline, pending=pending, name=brief.kept)
    if brief.explored and brief.explored[0] in brief.ps:
        return replace(_at_setback(study, *brief.explored), explored=True)
    return decide(study, brief.p)


def kept_plan(study: Study, name: str) -> Plan:
    """A kept plan at the study's prices, which may send its communities to other sites."""
    return repriced(study.problem, study.kept[name], study.prices)


def decide(study: Study, p: int) -> Decision:
    """What the brief's question comes to for p sites. Every p gets the same budget."""
    brief = study.brief
    if brief.ask == "setback" or math.isinf(largest_setback(study.problem)):
        return _at_setback(study, p, brief.setback or 0.0)
    start = _at_setback(study, p, 0.0, prove=False)
    reference = start if p == brief.p else _at_setback(study, brief.p, 0.0, prove=False)
    if start.plan is None or start.pending or reference.pending:
        return Decision(p, pending=(*reference.pending, *start.pending), reason=start.reason)
    if (ceiling := _ceiling(study, p, reference.plan)) is None:
        return Decision(p, None, start.plan, reason=reference.reason, lacks_budget=True)
    if ceiling < start.plan.cost:
        return Decision(p, None, start.plan, ceiling)
    return _within(study, start.plan, ceiling)


def plan_at(study: Study, p: int, D: float, prove: bool) -> tuple[Plan | None, tuple[Question, ...]]:
    """The best known plan at p and D, and the question to solve if that point has not been solved yet."""
    if not is_possible(study.problem, D):
        return None, ()
    plans, question = known_plans(study), Question("plan", p, D, prove)
    here = [plan for plan in plans if (plan.p, plan.D) == (p, D)]
    solved = _answered(study, question) or any(plan.travel_bound is not None or not prove for plan in here)
    pending = () if solved else (question,)
    fitting = [plan for plan in plans if plan.p == p and plan.keeps(D)]
    if not fitting:
        return None, pending
    start = here[0] if here else replace(fitting[0], D=D, travel_bound=None)
    return _shown(study, best_of(study.priced_problem, start, plans), proved=prove and not pending), pending


def next_step(study: Study, decision: Decision) -> tuple[Plan | None, tuple[Question, ...]]:
    """The plan at the next round setback beyond the decision's, as `plan_at` gives it."""
    largest = largest_setback(study.problem)
    if decision.plan is None or decision.pending or not 0 < largest < math.inf:
        return None, ()
    step = round_step(max(decision.plan.D / 20, largest / 200))
    D = float(f"{step * math.floor(decision.plan.D / step + 1.25):.12g}")
    return plan_at(study, decision.p, D, prove=False)


def open_questions(study: Study) -> list[Question]:
    """All that the brief still needs solved, the most urgent first."""
    others = (question for p in study.brief.ps for question in decide(study, p).pending)
    return [*chosen(study).pending, *next_step(study, decide(study, study.brief.p))[1], *others]


def free_question(study: Study, plan: Plan | None) -> list[Question]:
    """The question of what a plan would cost without the shortlist, if there is one to do without."""
    return [Question("free", plan.p, plan.D)] if plan and can_go_free(study.problem) else []


def report_questions(study: Study) -> list[Question]:
    """All that the report still needs solved about the decision itself."""
    free = [
        question for question in free_question(study, chosen(study).plan) if question not in study.answers
    ]
    return [*open_questions(study), *free]


def needed_reach(study: Study, decision: Decision) -> float | None:
    """The brief's `reach` under which the curve shows this decision's plan, and is not far too long."""
    reach, plan = study.brief.reach, decision.plan
    if plan is None or decision.pending or not study.finished or not study.frontier.plans:
        return reach
    D = min(plan.D, largest_setback(study.problem))
    if max(study.frontier.last_setback, reach or 0.0) * (1 + OVERHANG) < D:
        return D
    return None if reach and reach > 2 * D and not (decision.explored or decision.name) else reach


def rival_questions(study: Study, decision: Decision) -> list[Question]:
    """With money, the best number of sites is chosen among the plans at a decision's setback."""
    if decision.plan is None or decision.pending or not (study.prices.is_money or study.problem.site_costs):
        return []
    D = decision.plan.D
    return [question for p in study.brief.ps for question in plan_at(study, p, D, prove=False)[1]]


def _at_setback(study: Study, p: int, D: float, prove: bool = True) -> Decision:
    prove = prove and study.brief.prove
    baseline, pending = plan_at(study, p, 0.0, prove=False)
    plan, more = plan_at(study, p, D, prove) if D or prove else (baseline, ())
    refused = None if plan else _answered(study, Question("plan", p, D, prove))
    reason = study.answers[refused].reason if refused else ""
    return Decision(p, plan, baseline, pending=(*more, *pending), reason=reason)


def _ceiling(study: Study, p: int, reference: Plan | None) -> float | None:
    """The budget for p sites. A percentage needs the `reference`: the chosen number with no setback."""
    brief = study.brief
    if brief.ask == "amount" and brief.amount is not None:
        return brief.amount
    if brief.ask == "travel" and brief.travel is not None:
        return study.prices.cost(brief.travel, p)
    return reference.cost + reference.base_cost * brief.percent / 100 if reference else None


def _within(study: Study, baseline: Plan, ceiling: float) -> Decision:
    p, prices, prove = baseline.p, study.prices, study.brief.prove
    plans = known_plans(study)
    plan = best_within([baseline, *(plan.priced(prices) for plan in plans if plan.p == p)], ceiling)
    plan = best_of(study.priced_problem, plan or baseline, plans)
    # Fewer digits let the same value, reached through other prices, count as the same question.
    value = float(f"{prices.value(ceiling, p):.11g}")
    question = Question("budget", p, max(value - 1e-10 * abs(value), baseline.value), prove)
    found = _answered(study, question)
    limit = study.answers[found].D_limit if found else None
    if limit is not None and not prove and limit > plan.D * (1 + TIGHT):
        limit = None
    plan = _shown(study, plan, proved=prove and found is not None)
    return Decision(p, plan, baseline, ceiling, limit, () if found else (question,))


def _shown(study: Study, plan: Plan, proved: bool) -> Plan:
    return _with_fair_proof(plan.numbered().priced(study.prices), proved)


def _with_fair_proof(plan: Plan, asked: bool) -> Plan:
    """A bound from a smaller D is true here too, but may be so loose that it slanders the plan."""
    return plan if asked or plan.gap is None or plan.gap <= TIGHT else replace(plan, travel_bound=None)


def _answered(study: Study, question: Question) -> Question | None:
    """The question, or its proved form, if the study holds the answer. A change of units leaves rounding."""
    alike = [
        each
        for each in study.answers
        if (each.kind, each.p, each.pinned) == (question.kind, question.p, question.pinned)
        and each.prove >= question.prove
        and math.isclose(each.value, question.value, rel_tol=1e-10)
    ]
    return max(alike, key=lambda each: each.prove, default=None)
