"""Plans in a planner's words, as plain text. The command line, the pages and the report all use these."""

import math

import numpy as np

from frontier.judge.measure import service_of
from frontier.land.binding import BindingConstraint, binding_constraints
from frontier.land.clearance import too_close
from frontier.land.coast import sea_warnings
from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan, keeps
from frontier.output import quantities
from frontier.output.quantities import apart, cost, cost_noun, percent
from frontier.output.rows import site_columns, site_labels, split_shares
from frontier.tradeoff.insights import rise, worst_served

ROUNDED = "Coordinates here are rounded. Exported files keep every digit, and with it the exact setback."
NEAREST_GATE = (
    "A site that you place opens onto the nearest road. A plan may choose a gate that saves travel, so the "
    "same place can cost more here."
)
MOST_NAMED = 8


def gap(problem: Problem, plan: Plan, among: str = "possible") -> str | None:
    """What is proved about a plan, if a proof was made."""
    if plan.gap is None:
        return None
    if not math.isfinite(plan.gap):
        return "The proof gave a lower bound of 0, so it does not show how close this plan is to the best."
    noun = cost_noun(problem, plan.prices)
    subject = "this plan costs" if noun == "cost" else f"this plan's {noun} is"
    return f"Proved: {subject} at most {wording.up(100 * plan.gap, 2)}% above the best {among}."


def limit(problem: Problem, D_limit: float) -> str:
    """What is proved about a budget."""
    most = f"{wording.up(D_limit)} {quantities.distance_unit(problem)}"
    where = f" inside {problem.region_label}" if problem.is_trimmed else ""
    return f"Proved: no plan within this budget can keep a setback above {most}{where}."


def plan_sentence(problem: Problem, plan: Plan, baseline: Plan | None = None) -> str:
    """A plan's setback and cost."""
    sites, noun = sites_counted(problem, plan.p), cost_noun(problem, plan.prices)
    price = cost(problem, plan.prices, plan.cost)
    if plan.D == 0 or len(problem.protected) == 0:
        return f"With no setback, the {noun} {'of' if noun == 'cost' else 'to'} {sites} is {price}."
    more = (
        f", {percent(rise(baseline, plan))} more than with no setback" if baseline and baseline.cost else ""
    )
    verb = "costs" if noun == "cost" else f"makes the {noun}"
    return f"Keeping {sites} {apart(problem, plan.D)} {verb} {price}{more}."


def budget_sentence(problem: Problem, plan: Plan, ceiling: str) -> str:
    """What a budget buys."""
    bought = f"{sites_counted(problem, plan.p)} can stay {apart(problem, plan.D)}."
    if problem.objective.is_weighted or plan.prices.is_money:
        return f"For {ceiling}, {bought}"
    longest = wording.up(plan.longest_trip, 3)
    under = "under" if float(wording.typed(longest)) > plan.longest_trip else "within"
    return f"Keeping every trip {under} {longest} {quantities.trip_unit(problem)}, {bought}"


def bought_sentence(problem: Problem, plan: Plan, max_cost: float) -> str:
    """What an amount buys, and how much of it is spent."""
    ceiling, spent = (cost(problem, plan.prices, value) for value in (max_cost, plan.cost))
    noun = cost_noun(problem, plan.prices)
    outcome = f"That costs {spent}." if noun == "cost" else f"The {noun} is {spent}."
    return f"{budget_sentence(problem, plan, f'a budget of {ceiling}')} {outcome}"


def against_free(problem: Problem, plan: Plan, free: Plan) -> str:
    """What a shortlist costs against free siting."""
    if plan.cost <= free.cost * (1 + 1e-6):
        return "No better plan was found off the shortlist."
    noun, more = cost_noun(problem, plan.prices), percent(rise(free, plan))
    subject = (
        f"The shortlist costs {more} more than" if noun == "cost" else f"The {noun} is {more} above that of"
    )
    has_own_capacities = problem.candidates and np.isfinite(problem.candidates.places.capacities).any()
    unlike = ", which are not held to the candidates' capacities" if has_own_capacities else ""
    return f"{subject} sites anywhere on the allowed land{unlike}."


def plan_warnings(problem: Problem, plan: Plan) -> list[str]:
    """Why this plan is probably not the one wanted, apart from the problem's own warnings."""
    return sea_warnings(problem, plan.sites)


def frontier_warnings(problem: Problem, frontier: Frontier) -> list[str]:
    """The warnings of the first plan that has any."""
    if not frontier.plans or not sea_warnings(problem, np.vstack([plan.sites for plan in frontier.plans])):
        return []
    for plan in frontier.plans:
        if found := plan_warnings(problem, plan):
            return [
                f"At p = {plan.p} and D = {plan.D:g}, and perhaps in other plans: {text}" for text in found
            ]
    return []


def idle_sites(plan: Plan) -> list[str]:
    """That some sites serve nobody, if so."""
    verb = "serves" if plan.useful == 1 else "serve"
    return [f"Only {plan.useful} of the {plan.p} sites {verb} anyone."] if plan.useful < plan.p else []


def remarks(problem: Problem, plan: Plan) -> list[str]:
    """What a planner should be told about a plan."""
    notes = []
    close = [problem.existing.given.name(k) for k in np.flatnonzero(too_close(problem, plan.D)).tolist()]
    if close:
        facilities = wording.counted(len(close), "existing facility breaks", "existing facilities break")
        notes.append(f"{facilities} this setback: {wording.listed(close)}.")
    return notes


def worst_trip_sentence(problem: Problem, plan: Plan) -> str:
    """Who makes the trip that the objective counts as the worst."""
    names = wording.listed([problem.demand.given.name(i) for i in worst_served(problem, plan).tolist()])
    if problem.objective.name == "weighted-longest":
        return f"The largest weighted trip is from {names}."
    return f"The longest trip, {quantities.trip(problem, plan.longest_trip)}, is from {names}."


def split_sentences(problem: Problem, plan: Plan) -> list[str]:
    """A sentence for each community that capacities split."""
    splits = split_shares(service_of(problem, plan.placed), site_labels(problem, plan))
    found = []
    for i, shares in splits.items():
        parts = [f"{percent(share)} to site {site}" for site, share in shares.items()]
        found.append(f"{problem.demand.given.name(i)} is split: {wording.listed(parts, len(parts))}.")
    return found


def dropping_out(problem: Problem, d_max: float) -> list[str]:
    """Which candidates drop out at which setback, up to `d_max`."""
    if problem.candidates is None:
        return []
    clearances, name = problem.candidates.clearances, problem.candidates.places.given.name
    gone = [k for k in np.argsort(clearances, kind="stable").tolist() if not keeps(clearances[k], d_max)]
    steps = [f"{name(k)} beyond {quantities.setback(problem, clearances[k])}" for k in gone]
    return (
        [f"Candidates drop out as the setback grows: {wording.listed(steps, MOST_NAMED)}."] if steps else []
    )


def site_stories(problem: Problem, plan: Plan) -> list[str]:
    """For each new site, whom it serves, how it is reached and what holds it."""
    stories, unit = [], quantities.weight_unit(problem)
    columns = site_columns(problem, plan)
    for k, held in enumerate(binding_constraints(problem, plan)):
        row = {title: cells[k] for title, cells in columns.items()}
        communities = wording.counted(row["communities"], "community", "communities")
        served = (
            communities
            if unit == "communities"
            else f"{wording.about(row['load'], 3)} {unit} in {communities}"
        )
        facts = [f"It serves {served}." if row["load"] else "It serves nobody."]
        if isinstance(row.get("candidate"), str):
            facts.insert(0, f"The candidate {row['candidate']}.")
        if row.get("capacity", 0) > 0:
            facts.append(f"That uses {percent(row['load'] / row['capacity'])} of its capacity.")
        if "access" in row:
            track = quantities.length(problem, row["access"])
            facts.append(
                "It lies on a road." if track.startswith("0 ") else f"Its access track is {track} long."
            )
        if held:
            facts.append(f"It is held by {_reasons(held)}.")
        if len(problem.protected) and not any(hold.is_setback for hold in held):
            facts.append(
                f"It is {quantities.setback(problem, row['clearance'])} from {row['nearest_protected']}."
            )
        stories.append(" ".join(facts))
    return stories


def _reasons(held: list[BindingConstraint]) -> str:
    """Each rule that holds a site, with its features."""
    features: dict[str, list[str]] = {}
    for hold in held:
        rule = "the setback" if hold.is_setback else f'the rule "{hold.rule}"'
        features.setdefault(rule, []).extend([] if hold.description == hold.rule else [hold.feature])
    reasons = [f"{rule} ({wording.listed(names, 3)})" if names else rule for rule, names in features.items()]
    return wording.listed(reasons, 3)


def sites_counted(problem: Problem, p: int) -> str:
    """Such as "3 sites", or "3 new sites" beside existing ones."""
    return wording.counted(p, "new site" if len(problem.existing) else "site")
