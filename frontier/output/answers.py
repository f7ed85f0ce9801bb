"""A study's question and its answer, and comparisons of plans, as plain text."""

from collections.abc import Sequence
from dataclasses import replace

from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output.quantities import (
    apart,
    cost,
    percent,
    protected_noun,
    setback,
    weight_unit,
)
from frontier.output.sentences import budget_sentence, gap, limit, plan_sentence, sites_counted
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.tradeoff.insights import NEARLY_FREE, jumps, nearly_free, rise


def headline(study: Study, decision: Decision) -> str:
    """The answer to the study's question, in one sentence."""
    problem, brief, plan = study.problem, study.brief, decision.plan
    if plan and decision.name:
        return f"Your plan '{decision.name}': {plan_sentence(problem, plan, decision.baseline)}"
    if plan and decision.pending:
        return f"So far: {headline(study, replace(decision, pending=()))}"
    if plan and decision.ceiling is None:
        return plan_sentence(problem, plan, decision.baseline)
    if decision.ceiling is not None:
        ceiling = f"a budget of {cost(problem, study.prices, decision.ceiling)}"
        if plan:
            by_share = brief.ask == "percent" or brief.amount is None
            return budget_sentence(problem, plan, f"{brief.percent:g}% more cost" if by_share else ceiling)
        least = wording.up(decision.baseline.cost if decision.baseline else 0.0, 5)
        sites = sites_counted(problem, decision.p)
        return f"{ceiling.capitalize()} is too small for {sites}: the least cost is {least}."
    largest = largest_setback(problem)
    if brief.ask == "setback" and (brief.setback or 0.0) > largest:
        return f"No site can keep that setback: the largest possible is {setback(problem, largest)}."
    return "Working out the answer…"


def question(study: Study) -> str:
    """The study's question."""
    problem, brief = study.problem, study.brief
    sites, noun = sites_counted(problem, brief.p), protected_noun(problem)
    if brief.kept in study.kept:
        return f"What does the plan '{brief.kept}' cost, and whom does it serve?"
    if brief.ask == "setback" or len(problem.protected) == 0:
        return f"Where should {sites} go, to stay {apart(problem, brief.setback or 0.0)} at the least cost?"
    if brief.ask == "amount" and brief.amount is not None:
        ceiling = f"a budget of {cost(problem, study.prices, brief.amount)}"
    else:
        ceiling = f"{brief.percent:g}% more than they cost with no setback"
    return f"How far from every {noun} can {sites} stay, for {ceiling}?"


def proofs(problem: Problem, decision: Decision) -> list[str]:
    """All that is proved about a decision."""
    proved = [gap(decision.plan) if decision.plan else None]
    proved.append(None if decision.D_limit is None else limit(problem, decision.D_limit))
    return [sentence for sentence in proved if sentence]


def next_step(problem: Problem, plan: Plan, further: Plan) -> str:
    """What a little more setback would cost."""
    extra = cost(problem, plan.prices, float(f"{max(further.cost - plan.cost, 0.0):.3g}"))
    share = f" ({percent(max(rise(plan, further), 0.0))})" if plan.cost else ""
    target = f"{setback(problem, further.D)} with {sites_counted(problem, plan.p)}"
    return f"The next step, to {target}, would cost {extra}{share} more."


def against_best(plan: Plan, best: Plan) -> str:
    """One's own sites against the best found with as many sites and the same setback."""
    if plan.cost <= best.cost * (1 + 1e-6):
        return "No cheaper plan was found with as many sites and that setback."
    share = percent(rise(best, plan))
    return f"That is {share} above the cheapest plan found with as many sites and that setback."


def pinned_sentence(problem: Problem, pinned: Plan, free: Plan, pins: int) -> str:
    """What pinning some sites costs."""
    more = rise(free, pinned)
    change = (
        f"{percent(abs(more))} {'more' if more > 0 else 'less'} than" if abs(more) > 1e-6 else "the same as"
    )
    price = cost(problem, pinned.prices, pinned.cost)
    return f"With {wording.counted(pins, 'site')} pinned, the plan costs {price}, {change} with none."


def who_is_nearer(problem: Problem, saved: Floats) -> str:
    """How many are nearer to a site under plan B than under A, and how many farther."""
    unit = weight_unit(problem)

    def group(members: Bools) -> str:
        communities = wording.counted(int(members.sum()), "community", "communities")
        return (
            communities
            if unit == "communities"
            else f"{communities} ({wording.about(problem.weights[members].sum())} {unit})"
        )

    return f"Under B, a site is nearer for {group(saved > 0)} and farther for {group(saved < 0)}."


def plan_name(problem: Problem, plan: Plan) -> str:
    """A name to suggest for a plan."""
    return f"{wording.counted(plan.p, 'site')} at {setback(problem, plan.D)}"


def curve_remarks(problem: Problem, curve: Sequence[Plan]) -> list[str]:
    """The setback that is nearly free, and where cost leaps."""
    if len(curve) < 2:
        return []
    free, notes = nearly_free(curve), []
    if free.D > 0:
        notes.append(
            f"A setback of {setback(problem, free.D)} is nearly free: it adds at most {NEARLY_FREE:.0%}."
        )
    leaps = sorted(sorted(jumps(curve), key=lambda pair: -rise(*pair))[:3], key=lambda pair: pair[0].D)
    if leaps:
        places = ", ".join(f"{setback(problem, a.D)} (+{percent(rise(a, b))})" for a, b in leaps)
        notes.append(f"Cost leaps just past {places}, where a pocket of allowed land closes.")
    return notes
