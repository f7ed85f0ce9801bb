"""Results in a planner's words, as plain text. The command line, the pages and the report all use these."""

import math
from collections.abc import Sequence
from dataclasses import replace

from frontier.judge.measure import too_close
from frontier.land.setback import largest_setback
from frontier.model import wording
from frontier.model.arrays import Bools, Floats
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Prices
from frontier.output.quantities import (
    apart,
    cost,
    cost_unit,
    distance_unit,
    percent,
    protected_noun,
    setback,
    weight_unit,
)
from frontier.study.decision import Decision
from frontier.study.study import Study
from frontier.tradeoff.insights import NEARLY_FREE, jumps, nearly_free, rise

ROUNDED = "Coordinates here are rounded. Exported files keep every digit, and with it the exact setback."


def gap(plan: Plan, among: str = "possible") -> str | None:
    """What is proved about a plan."""
    if plan.gap is None or not math.isfinite(plan.gap):
        return None
    return f"Proved: this plan costs at most {wording.up(100 * plan.gap, 2)}% above the best {among}."


def limit(problem: Problem, D_limit: float) -> str:
    """What is proved about a budget."""
    most = f"{wording.up(D_limit)} {distance_unit(problem)}"
    return f"Proved: no plan within this budget can keep a setback above {most}."


def plan_sentence(problem: Problem, plan: Plan, baseline: Plan | None = None) -> str:
    """A plan's setback and cost."""
    sites, price = _sites(problem, plan.p), cost(problem, plan.prices, plan.cost)
    if plan.D == 0 or len(problem.protected) == 0:
        return f"With no setback, the cost of {sites} is {price}."
    more = (
        f", {percent(rise(baseline, plan))} more than with no setback" if baseline and baseline.cost else ""
    )
    return f"Keeping {sites} {apart(problem, plan.D)} costs {price}{more}."


def budget_sentence(problem: Problem, plan: Plan, ceiling: str) -> str:
    """What a budget buys."""
    return f"For {ceiling}, {_sites(problem, plan.p)} can stay {apart(problem, plan.D)}."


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
        sites = _sites(problem, decision.p)
        return f"{ceiling.capitalize()} is too small for {sites}: the least cost is {least}."
    largest = largest_setback(problem)
    if brief.ask == "setback" and (brief.setback or 0.0) > largest:
        return f"No site can keep that setback: the largest possible is {setback(problem, largest)}."
    return "Working out the answer…"


def question(study: Study) -> str:
    """The study's question."""
    problem, brief = study.problem, study.brief
    sites, noun = _sites(problem, brief.p), protected_noun(problem)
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
    target = f"{setback(problem, further.D)} with {_sites(problem, plan.p)}"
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


def overview(problem: Problem) -> str:
    """The problem in a few sentences."""
    unit, communities = weight_unit(problem), wording.counted(len(problem.demand), "community", "communities")
    sentences = [
        f"{communities}."
        if unit == "communities"
        else f"{communities}, with {wording.about(problem.total_weight)} {unit} in all."
    ]
    sentences.append(f"Sites must be inside {problem.region_label}.")
    if len(problem.protected):
        sentences.append(f"The largest possible setback is {setback(problem, largest_setback(problem))}.")
    if problem.frame:
        sentences.append(
            f"The map distorts distances by up to {wording.up(100 * problem.frame.distortion, 2)}%."
        )
    return " ".join(sentences)


def remarks(problem: Problem, plan: Plan) -> list[str]:
    """What a planner should be told about a plan."""
    notes = []
    if plan.useful < plan.p:
        notes.append(f"Only {plan.useful} of the {plan.p} sites would serve anybody.")
    close = [
        problem.existing.given.name(k) for k, flagged in enumerate(too_close(problem, plan.D)) if flagged
    ]
    if close:
        facilities = wording.counted(len(close), "existing facility breaks", "existing facilities break")
        notes.append(f"{facilities} this setback: {wording.listed(close)}.")
    return notes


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


def assumptions(study: Study) -> list[tuple[str, str]]:
    """What the results rest on."""
    problem, scenario, prices = study.problem, study.scenario, study.prices
    column = problem.demand.given.weight_name
    weights = (
        f"weighted by {column}, {wording.about(problem.total_weight)} in all"
        if column
        else "each counted once"
    )
    rows = [
        ("Communities", f"{len(problem.demand):,}, {weights}"),
        (
            "Setback applies to",
            "every community"
            if problem.protected is problem.demand
            else wording.counted(len(problem.protected), "protected point"),
        ),
        ("Sites must be inside", problem.region_label),
        (
            "Sites must be outside",
            ", ".join(areas.label for areas in scenario.exclude) or "nothing is excluded",
        ),
        ("Existing facilities", f"{len(problem.existing):,}"),
        ("Travel", "in a straight line to the nearest facility, which has no limit on capacity"),
    ]
    if scenario.close_within:
        rows.append(
            (
                "Closed",
                f"existing facilities within {setback(problem, scenario.close_within)} of a protected point",
            )
        )
    if prices.is_money:
        unit = cost_unit(problem, Prices())
        rows.append(
            (
                "Cost",
                f"{prices.unit_cost:,.10g} × travel in {unit} + {prices.facility_cost:,.10g} a new site",
            )
        )
    if problem.frame:
        distortion = wording.up(100 * problem.frame.distortion, 2)
        rows.append(
            (
                "Distances",
                f"on the WGS84 ellipsoid; the flat map used for solving distorts by up to {distortion}%",
            )
        )
    return rows


def _sites(problem: Problem, p: int) -> str:
    return wording.counted(p, "new site" if len(problem.existing) else "site")
