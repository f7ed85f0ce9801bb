"""A study's question and its answer, and comparisons of plans, as plain text."""

import math
from collections.abc import Sequence

import numpy as np

from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Candidates, Problem
from frontier.model.results import SETBACK_TOLERANCE, Frontier, Plan
from frontier.model.settings import NO_PRICES
from frontier.output import costs, quantities, sentences
from frontier.output.neighbours import residents_near, usual_distance, within_heading
from frontier.output.quantities import (
    apart,
    cost,
    cost_noun,
    percent,
    protected_phrase,
    setback,
    weight_unit,
)
from frontier.output.sentences import (
    against_free,
    budget_sentence,
    gap,
    idle_sites,
    plan_sentence,
    sites_counted,
    worst_trip_sentence,
)
from frontier.study.decision import Decision, plan_at
from frontier.study.study import Study
from frontier.tradeoff.insights import NEARLY_FREE, jumps, nearly_free, rise
from frontier.tradeoff.questions import Question


def headline(study: Study, decision: Decision) -> str:
    """The answer to the study's question, in one sentence, and a second if sites are idle."""
    problem, plan = study.problem, decision.plan
    if plan is None:
        return _no_plan(study, decision)
    if decision.ceiling is None:
        sentence = plan_sentence(problem, plan, decision.baseline)
    else:
        sentence = budget_sentence(problem, plan, _budget(study))
    if sentences.faults(problem, plan):
        subject = f"Your plan '{decision.name}'" if decision.name else "This plan"
        return f"{subject} breaks a rule, and cannot be recommended."
    sentence = " ".join([sentence, *idle_sites(plan)])
    if decision.name:
        return f"Your plan '{decision.name}': {sentence}"
    return f"So far: {sentence}" if decision.pending else sentence


def question(study: Study) -> str:
    """The question that the chosen plan answers."""
    brief = study.brief
    if brief.kept in study.kept:
        return f"What does the plan '{brief.kept}' cost, and whom does it serve?"
    if brief.explored and brief.explored[0] in brief.ps:
        return _where(study, *brief.explored)
    return own_question(study)


def own_question(study: Study) -> str:
    """The question that the planner asked, whatever plan is on show."""
    problem, brief = study.problem, study.brief
    if brief.ask == "setback" or math.isinf(largest_setback(problem)):
        return _where(study, brief.p, brief.setback or 0.0)
    budget = _budget(study) + (" than with no setback" if _by_percent(study) else "")
    return (
        f"How far from {protected_phrase(problem)} can {sites_counted(problem, brief.p)} stay, for {budget}?"
    )


def notes(study: Study, decision: Decision) -> list[str]:
    """What goes under the headline: what its percentage is relative to, who travels farthest, and proofs."""
    problem, baseline = study.problem, decision.baseline
    basis = []
    if decision.ceiling is not None and baseline and _by_percent(study):
        noun, least = cost_noun(problem, study.prices), cost(problem, study.prices, baseline.base_cost)
        sites = sites_counted(problem, baseline.p)
        start = f"the {noun} of {sites} with no setback"
        basis = [f"The {study.brief.percent:g}% is on top of {least}, {start}."]
        if baseline.base_cost != baseline.cost:
            basis = [f"The {study.brief.percent:g}% is a share of {least}, {start} before credits."]
        elif (fixed := baseline.cost_parts.facilities + baseline.cost_parts.sites) > 0:
            basis.append(
                f"Of that, {cost(problem, study.prices, fixed)} is for the sites, and the rest for travel."
            )
    if decision.plan and not (problem.objective.is_total and math.isinf(problem.objective.max_trip)):
        basis.append(worst_trip_sentence(problem, decision.plan))
    if decision.plan:
        basis += filter(
            None,
            [costs.today_sentence(problem, decision.plan), costs.closed_sentence(problem, decision.plan)],
        )
    return [*basis, *proofs(problem, decision)]


def decision_warnings(problem: Problem, decision: Decision) -> list[str]:
    """The rules that the plan on show breaks, and why else it is probably not the one wanted."""
    return sentences.all_warnings(problem, decision.plan) if decision.plan else []


def kept_warnings(problem: Problem, plan: Plan) -> list[str]:
    """The warnings of a plan that may be from other data, with each rule that it now breaks."""
    return sentences.all_warnings(problem, plan)


def proofs(problem: Problem, decision: Decision) -> list[str]:
    """All that is proved about a decision."""
    plan = decision.plan
    if plan is None or sentences.faults(problem, plan):
        return []
    proved = [gap(problem, plan)]
    if decision.ceiling is not None and decision.D_limit is not None:
        proved.append(sentences.proved_limit(problem, plan, decision.ceiling, decision.D_limit))
    return [sentence for sentence in proved if sentence]


def better_option(study: Study, decision: Decision, best: Decision | None) -> str | None:
    """That another number of sites does better on the planner's question, if one does."""
    if best is None or best.plan is None or best.p == decision.p or decision.explored or decision.name:
        return None
    problem, sites = study.problem, sites_counted(study.problem, best.p)
    if best.ceiling is not None:
        return f"Within the same budget, {sites} can stay {apart(problem, best.plan.D)}."
    than = f", {quantities.compared(problem, decision.plan, best.plan)} this plan's" if decision.plan else ""
    return f"With {sites}, {_cost_is(problem, best.plan)}{than}."


def best_number(study: Study, decision: Decision) -> str | None:
    """The cost of a site at which the best number of sites changes, at the setback of the plan on show."""
    if decision.plan is None or decision.pending:
        return None
    rivals = [plan_at(study, p, decision.plan.D, prove=False) for p in study.brief.ps]
    if any(pending for _, pending in rivals):
        return None
    return costs.best_number_sentence(study.problem, [plan for plan, _ in rivals if plan])


def counting_distance(study: Study, decision: Decision) -> float:
    """The distance from a site within which its neighbours are counted."""
    return study.brief.within or usual_distance(study.problem, decision.plan.D if decision.plan else 0.0)


def what_the_setback_buys(study: Study, decision: Decision) -> str | None:
    """How many fewer live near a site than with no setback, and what that costs."""
    problem, plan, baseline = study.problem, decision.plan, decision.baseline
    if plan is None or baseline is None or not plan.D:
        return None
    within = counting_distance(study, decision)
    before, after = (residents_near(problem, each.placed, [within])[0] for each in (baseline, plan))
    who, noun = within_heading(problem, within), cost_noun(problem, plan.prices)
    was, now = wording.about(before, 3), wording.about(after, 3)
    added = quantities.difference(problem, baseline, plan) if plan.cost > baseline.cost else "nothing"
    if was == now:
        return f"{who} of a site: {now}, as with no setback. The setback adds {added} to the {noun}."
    effect = f"{'cuts' if after < before else 'raises'} the {who.lower()} of a site from {was} to {now}"
    return f"The setback {effect}, and adds {added} to the {noun}."


def next_step(problem: Problem, plan: Plan, further: Plan) -> str:
    """What a little more setback would cost."""
    extra = cost(problem, plan.prices, float(f"{max(further.cost - plan.cost, 0.0):.3g}"))
    growth = rise(plan, further)
    share = f" ({percent(max(growth, 0.0))})" if growth <= quantities.LARGEST_SHARE else ""
    noun = cost_noun(problem, plan.prices)
    target = f"{setback(problem, further.D)} with {sites_counted(problem, plan.p)}"
    return f"The next step, to {target}, would add {extra}{share} to this plan's {noun}."


def against_best(plan: Plan, best: Plan) -> str:
    """One's own sites against the best found with as many sites and the same setback."""
    if plan.cost <= best.cost + 1e-6 * abs(best.cost):
        return "No better plan was found with as many sites and that setback."
    growth = rise(best, plan)
    share = percent(growth) if 0 < growth <= quantities.LARGEST_SHARE else "far"
    return f"Your sites are {share} above the best plan found with as many sites and that setback."


def own_sentence(problem: Problem, plan: Plan) -> str:
    """What one's own sites cost, and the setback that they keep."""
    kept = (
        f" They keep a setback of {setback(problem, plan.clearance)}."
        if math.isfinite(plan.clearance)
        else ""
    )
    if not math.isfinite(plan.cost):
        return f"Your sites cannot serve everyone within the limits.{kept}"
    return f"With your sites, {_cost_is(problem, plan)}.{kept}"


def pinned_sentence(problem: Problem, pinned: Plan, free: Plan, pins: int) -> str:
    """What pinning some sites costs."""
    sites = wording.counted(pins, "site")
    than = quantities.compared(problem, free, pinned)
    return f"With {sites} pinned, {_cost_is(problem, pinned)}, {than} with none."


def shortlist_remark(problem: Problem, shortlist: Candidates, D: float) -> str:
    """How many candidates a setback leaves, and which is the next to drop out."""
    left = np.flatnonzero(shortlist.clearances >= D * (1 - SETBACK_TOLERANCE))
    allowed = wording.counted(len(shortlist.places), "candidate")
    sentence = f"This setback leaves {len(left):,} of the {allowed} that the fixed rules allow."
    if len(left) == 0 or np.isinf(shortlist.clearances).all():
        return sentence
    first = int(left[shortlist.clearances[left].argmin()])
    name, last = shortlist.places.given.name(first), setback(problem, shortlist.clearances[first])
    return f"{sentence} The next to drop out is {name}, beyond {last}."


def shortlist_cost(study: Study, plan: Plan) -> str | None:
    """What the shortlist costs against free siting, if that has been solved."""
    found = study.answers.get(Question("free", plan.p, plan.D))
    if found is None or found.plan is None:
        return None
    return against_free(study.problem, plan, found.plan.priced(study.prices))


def who_is_nearer(problem: Problem, saved: Floats) -> str:
    """How many have a shorter trip under plan B than under A, and how many a longer."""
    unit = weight_unit(problem)

    def group(members: Bools) -> str:
        communities = wording.counted(int(members.sum()), "community", "communities")
        return (
            communities
            if unit == "communities"
            else f"{communities} ({wording.about(problem.weights[members].sum())} {unit})"
        )

    return f"Under B, the trip is shorter for {group(saved > 0)} and longer for {group(saved < 0)}."


def plan_name(problem: Problem, plan: Plan) -> str:
    """A name to suggest for a plan."""
    return f"{wording.counted(plan.p, 'site')} at {setback(problem, plan.D)}"


def nearly_free_sentence(problem: Problem, curve: Sequence[Plan]) -> str | None:
    """The setback that adds next to nothing to the cost."""
    if len(curve) < 2 or (free := nearly_free(curve)).D == 0:
        return None
    adds = f"it adds at most {NEARLY_FREE:.0%} to the {cost_noun(problem, free.prices)} with none"
    return f"A setback of {setback(problem, free.D)} is nearly free: {adds}."


def curve_remarks(problem: Problem, curve: Sequence[Plan]) -> list[str]:
    """The setback that is nearly free, and where cost leaps."""
    if len(curve) < 2:
        return []
    noun = cost_noun(problem, curve[0].prices)
    remarks = list(filter(None, [nearly_free_sentence(problem, curve)]))
    large = [pair for pair in jumps(curve) if rise(*pair) >= NEARLY_FREE]
    leaps = sorted(sorted(large, key=lambda pair: -rise(*pair))[:3], key=lambda pair: pair[0].D)
    if leaps:
        places = wording.listed(
            [f"{setback(problem, a.D)} (by {quantities.difference(problem, a, b)})" for a, b in leaps]
        )
        cause = "a candidate drops out" if problem.candidates else "a pocket of allowed land closes"
        remarks.append(f"The {noun} leaps from one plan to the next just past {places}, where {cause}.")
    return remarks


def curve_endings(problem: Problem, frontier: Frontier) -> list[str]:
    """Where each curve that stops short ends, and why."""
    sentences = []
    for ending in frontier.endings:
        curve, sites = frontier.curve(ending.p), wording.counted(ending.p, "site")
        where = f"The curve for {sites} ends at {setback(problem, curve[-1].D)}. " if curve else ""
        sentences.append(where + ending.reason)
    return sentences


def _no_plan(study: Study, decision: Decision) -> str:
    problem, brief, baseline = study.problem, study.brief, decision.baseline
    if decision.reason:
        return decision.reason
    if decision.ceiling is not None and baseline:
        budget, sites = _budget(study), sites_counted(problem, decision.p)
        prices = NO_PRICES if brief.ask == "travel" else study.prices
        enough = float(wording.typed(wording.up(baseline.priced(prices).cost, 5)))
        least = f"the least {cost_noun(problem, prices)} is {cost(problem, prices, enough)}"
        return f"{budget[0].upper()}{budget[1:]} is too small for {sites}: {least}."
    if decision.pending:
        return "Working out the answer…"
    largest = setback(problem, largest_setback(problem))
    return f"No site can keep that setback: the largest possible is {largest}."


def _by_percent(study: Study) -> bool:
    return study.brief.ask == "percent" or getattr(study.brief, study.brief.ask) is None


def _budget(study: Study) -> str:
    """The brief's budget, as the planner put it."""
    problem, brief = study.problem, study.brief
    if _by_percent(study):
        noun = cost_noun(problem, study.prices)
        return f"{brief.percent:g}% more cost" if noun == "cost" else f"{brief.percent:g}% more on the {noun}"
    prices = NO_PRICES if brief.ask == "travel" else study.prices
    return f"a budget of {quantities.budget(problem, prices, getattr(brief, brief.ask))}"


def _where(study: Study, p: int, D: float) -> str:
    problem = study.problem
    kept = f", to stay {apart(problem, D)}" if D else ""
    return (
        f"Where should {sites_counted(problem, p)} go{kept} at the least {cost_noun(problem, study.prices)}?"
    )


def _cost_is(problem: Problem, plan: Plan) -> str:
    return f"the {cost_noun(problem, plan.prices)} is {cost(problem, plan.prices, plan.cost)}"
