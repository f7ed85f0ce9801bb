"""Plans in a planner's words, as plain text. The command line, the pages and the report all use these."""

import weakref

import numpy as np

from frontier.judge.faults import plan_faults
from frontier.judge.measure import service_of
from frontier.land.clearance import too_close
from frontier.land.site_warnings import site_warnings
from frontier.model import wording
from frontier.model.memo import memoize
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan, keeps
from frontier.output import quantities
from frontier.output.quantities import apart, cost, cost_noun, percent
from frontier.output.rows import site_labels, split_shares
from frontier.tradeoff.insights import worst_served
from frontier.travel.roads import Roads

ROUNDED = "Coordinates here are rounded. Exported files keep every digit, and with it the exact setback."
UNPRICED_ONWARD = "The onward haul has no price, so it moves no site: give it one (--onward-cost)."
MOST_NAMED = 8


def gap(problem: Problem, plan: Plan, among: str = "possible") -> str | None:
    """What is proved about a plan that passes the last check, and for which sites and setback."""
    if plan.gap is None or faults(problem, plan):
        return None
    if plan.gap > quantities.LARGEST_SHARE:
        return "The proof's lower bound is too low to show how close this plan is to the best."
    noun = cost_noun(problem, plan.prices)
    subject = "this plan costs" if noun == "cost" else f"this plan's {noun} is"
    least = f"{quantities.exceeded(problem, plan.D, 2)} {quantities.setback_unit(problem).name}"
    kept = f"a setback of {least}" if plan.D else "no setback"
    scope = f"{sites_counted(problem, plan.p)} and {kept}{_inside(problem)}"
    return f"Proved: {subject} at most {quantities.gap(plan.gap)} above the best {among}, for {scope}."


def proved_limit(problem: Problem, plan: Plan, max_cost: float, D_limit: float) -> str:
    """What is proved about a budget, for as many sites as this plan has."""
    noun, ceiling = cost_noun(problem, plan.prices), quantities.budget(problem, plan.prices, max_cost)
    plans = f"{sites_counted(problem, plan.p)} and a {noun} of at most {ceiling}"
    most = f"{quantities.exceeded(problem, D_limit)} {quantities.setback_unit(problem).name}"
    return f"Proved: no plan with {plans} can keep a setback above {most}{_inside(problem)}."


def plan_sentence(problem: Problem, plan: Plan, baseline: Plan | None = None) -> str:
    """A plan's setback and cost."""
    sites, noun = sites_counted(problem, plan.p), cost_noun(problem, plan.prices)
    price = cost(problem, plan.prices, plan.cost)
    if plan.p == 0:
        return f"With no new site, the {noun} is {price}."
    if plan.D == 0 or len(problem.protected) == 0:
        return f"With no setback, the {noun} {'of' if noun == 'cost' else 'to'} {sites} is {price}."
    more = f", {quantities.compared(problem, baseline, plan)} with no setback" if baseline else ""
    verb = "costs" if noun == "cost" else f"makes the {noun}"
    return f"Keeping {sites} {apart(problem, plan.D)} {verb} {price}{more}."


def trips_sentence(problem: Problem, plan: Plan) -> str:
    """A plan's mean and longest trip."""
    mean = quantities.trip(problem, plan.total_travel / problem.total_weight)
    return f"The mean trip is {mean}, and the longest {quantities.trip(problem, plan.longest_trip)}."


def budget_sentence(problem: Problem, plan: Plan, ceiling: str) -> str:
    """What a budget buys."""
    bought = f"{sites_counted(problem, plan.p)} can stay {apart(problem, plan.D)}."
    if problem.objective.is_weighted or quantities.is_money(problem, plan.prices):
        return f"For {ceiling}, {bought}"
    longest = wording.up(plan.longest_trip, 5)
    under = "under" if float(wording.typed(longest)) > plan.longest_trip else "within"
    return f"Keeping every trip {under} {longest} {quantities.trip_unit(problem)}, {bought}"


def bought_sentence(problem: Problem, plan: Plan, max_cost: float) -> str:
    """What an amount buys, and how much of it is spent."""
    ceiling, spent = quantities.budget(problem, plan.prices, max_cost), cost(problem, plan.prices, plan.cost)
    noun = cost_noun(problem, plan.prices)
    outcome = f"That costs {spent}." if noun == "cost" else f"The {noun} is {spent}."
    return f"{budget_sentence(problem, plan, f'a budget of {ceiling}')} {outcome}"


def against_free(problem: Problem, plan: Plan, free: Plan) -> str:
    """What a shortlist costs against free siting."""
    if plan.cost <= free.cost + 1e-6 * abs(free.cost):
        return "No better plan was found off the shortlist."
    noun, more = cost_noun(problem, plan.prices), quantities.difference(problem, free, plan)
    subject = (
        f"The shortlist costs {more} more than" if noun == "cost" else f"The {noun} is {more} above that of"
    )
    has_own_capacities = problem.candidates and np.isfinite(problem.candidates.places.capacities).any()
    unlike = ", which are not held to the candidates' capacities" if has_own_capacities else ""
    return f"{subject} sites anywhere on the allowed land{unlike}."


def faults(problem: Problem, plan: Plan) -> list[str]:
    """Each rule or limit that the last check finds broken."""
    key = ("faults", weakref.ref(problem), plan.key, plan.rates)
    return list(plan.faults) or memoize(key, lambda: plan_faults(problem, [plan])[0])


def plan_warnings(problem: Problem, plan: Plan) -> list[str]:
    """Why this plan is probably not the one wanted, apart from its `faults` and the problem's warnings."""
    is_unpriced = problem.onward is not None and not plan.prices.onward_cost
    return [*site_warnings(problem, plan.sites), *([UNPRICED_ONWARD] if is_unpriced else [])]


def all_warnings(problem: Problem, plan: Plan) -> list[str]:
    """The rules that a plan breaks, and then its other warnings."""
    return [*faults(problem, plan), *plan_warnings(problem, plan)]


def frontier_warnings(problem: Problem, frontier: Frontier) -> list[str]:
    """The warnings of the first plan that has any."""
    if not frontier.plans or not site_warnings(problem, np.vstack([plan.sites for plan in frontier.plans])):
        return []
    for plan in frontier.plans:
        if found := plan_warnings(problem, plan):
            which = f"{sites_counted(problem, plan.p)} and a setback of {quantities.setback(problem, plan.D)}"
            return [f"With {which}, and perhaps in other plans: {text}" for text in found]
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
    return notes + _short_cuts(problem, plan)


def _short_cuts(problem: Problem, plan: Plan) -> list[str]:
    """Nothing prices the building of a track, so a plan may lay one where a road is longer."""
    if not isinstance(problem.travel, Roads) or plan.p == 0:
        return []
    sites = (np.flatnonzero(problem.travel.short_cuts(problem, plan.placed)) + 1).tolist()
    if not sites:
        return []
    which = (
        f"track of site {sites[0]} cuts"
        if len(sites) == 1
        else f"tracks of sites {wording.listed(sites)} cut"
    )
    return [f"The access {which} across a road. A lower limit on tracks keeps sites nearer to their gates."]


def worst_trip_sentence(problem: Problem, plan: Plan) -> str:
    """Who makes the trip that the objective counts as the worst."""
    names = wording.listed([problem.demand.given.name(i) for i in worst_served(problem, plan).tolist()])
    if problem.objective.name == "weighted-longest":
        return f"The largest weighted trip is from {names}."
    return f"The longest trip, {quantities.trip(problem, plan.longest_trip)}, is from {names}."


def split_sentences(problem: Problem, plan: Plan) -> list[str]:
    """A sentence for each community that capacities split."""
    splits = split_shares(service_of(problem, plan), site_labels(problem, plan))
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


def _inside(problem: Problem) -> str:
    return f" inside {problem.region_label}" if problem.is_trimmed else ""


def sites_counted(problem: Problem, p: int) -> str:
    """Such as "3 sites", or "3 new sites" beside existing ones."""
    return wording.counted(p, "new site" if len(problem.existing) else "site")
