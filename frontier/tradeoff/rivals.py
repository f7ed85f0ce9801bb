"""The best plan, plans that really differ from it, and what a site anywhere else would cost."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from frontier.land.region import study_diagonal
from frontier.land.setback import checked_setback
from frontier.model.alternatives import LEVELS, Alternatives, RegretMap
from frontier.model.arrays import Floats
from frontier.model.checks import amount, site_count, whole_number
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.model.units import distance_in
from frontier.solver.job import Job, Kind
from frontier.tradeoff.arguments import Known, own_plans, priced_problem
from frontier.tradeoff.dominance import merged
from frontier.tradeoff.records import alternatives_of, alternatives_record
from frontier.tradeoff.regret import ranked_candidates, regret_maps
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.sampling import round_step
from frontier.tradeoff.search_areas import search_area
from frontier.tradeoff.single import best_plan

RIVALS_STAGE = "Finding alternatives and backups"
MOST_PLANS, MOST_WITHIN = 20, 100.0
USUAL_APART, APART_SHARE = "1km", 0.03  # on a bare plane, of the study area's diagonal
MOST_COLD = 12  # sites; with more, the many backups get short searches
BETTER = 1e-9  # of the travel: a rival that saves more is the best plan


def alternatives(
    problem: Problem,
    p: int,
    D: float,
    count: int = 3,
    apart: float | str | None = None,
    within: float = 2.0,
    *,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    known: Known = (),
    progress: OnProgress | None = None,
) -> Alternatives:
    """Up to `count` plans whose sites lie `apart`, a backup for each site, and the search areas.

    `apart` is 1 km unless given. The search area is the land where a site would cost at most `within` per
    cent more than the best plan, with the other sites free to move. Candidate points are ranked instead.
    With `prove`, the best plan has a lower bound. `progress` gets each draft of the result.
    """
    problem = priced_problem(problem, settings, prices, prove, progress)
    p, D, plans = site_count(p), checked_setback(problem, D), own_plans(problem, known)
    count = whole_number(count, "The number of plans (--count)", 1, MOST_PLANS)
    apart = distance_apart(problem, apart)
    within = amount(within, "The percentage (--within)")
    if not 0 < within <= MOST_WITHIN:
        raise InputError(
            f"The percentage (--within) must be above 0 and at most {MOST_WITHIN:g}, not {within:g}."
        )
    if settings.method != "search":
        raise InputError("The paper's method does not give alternatives: use the search (--method search).")
    with running(problem, settings, progress) as runner:
        best = best_plan(runner, p, D, prove, plans)
        how = (settings.effort, settings.seed, prices.unit_cost, prices.facility_cost)
        question = ("alternatives", how, best.key, prove, count, apart, within)
        found = runner.cache.read(question, partial(alternatives_of, problem))
        if found is None or any(plan and plan.faults for plan in (*found.plans, *found.backups)):
            found = _alternatives(runner, best, count, apart, within, prices)
            runner.cache.write(question, alternatives_record(found))
    return found.labelled(prices)


def distance_apart(problem: Problem, given: float | str | None) -> float:
    """How far apart rival sites must be, in the study's unit: as given, or else the default."""
    if given is None and problem.units is None:
        return round_step(APART_SHARE * study_diagonal(problem))
    apart = distance_in(
        problem.units, USUAL_APART if given is None else given, "The distance apart (--apart)"
    )
    if apart == 0:
        raise InputError("The distance apart (--apart) must be above zero, or every plan would be the same.")
    return apart


def _alternatives(
    runner: Runner, best: Plan, count: int, apart: float, within: float, prices: Prices
) -> Alternatives:
    """A first map comes before the rivals. If one of those beats the best plan, all begins again from it."""
    problem, best, levels = runner.problem, best.numbered(), sorted({*LEVELS, within})
    found = Alternatives((best,), (), apart, caveat=_caveat(problem))

    def shown(regrets: RegretMap) -> Alternatives:
        draft = replace(found, regret_map=regrets, search_area=search_area(problem, best.D, regrets, within))
        runner.show(draft.labelled(prices))
        return draft

    drafts = iter(()) if _is_ranked(problem) else regret_maps(runner, best, levels, within, prices)
    for regrets in islice(drafts, 1):
        shown(regrets)
    runner.fork()
    plans, backups = _rivals(runner, best, count, apart)
    rivals = [*plans[1:], *filter(None, backups)]
    cheapest = min(rivals, key=lambda plan: plan.value, default=best)
    if cheapest.value < best.value - BETTER * best.travel:
        return _alternatives(runner, merged(best, cheapest), count, apart, within, prices)
    found = replace(found, plans=plans, backups=backups)
    if _is_ranked(problem):
        return replace(found, candidates=ranked_candidates(runner, [best, *rivals], prices))
    return [shown(regrets) for regrets in drafts][-1]


def _rivals(
    runner: Runner, best: Plan, count: int, apart: float
) -> tuple[tuple[Plan, ...], tuple[Plan | None, ...]]:
    """The plans, of which the first is the best, and the backups. Each is a solve with discs forbidden."""
    runner.begin(RIVALS_STAGE, best.p + count - 1)
    kind: Kind = "cold" if best.p <= MOST_COLD else "warm"

    def job(avoided: Floats, starts: Sequence[Plan]) -> Job:
        discs = np.column_stack([avoided, np.full(len(avoided), apart)])
        return Job(kind, best.p, best.D, runner.starts(starts), forbidden=discs)

    def cheapest_apart(sites: Floats) -> Plan | None:
        fitting = (
            plan for plan in pool if _least_distance(runner.problem, plan.sites, sites) >= apart * (1 - 1e-9)
        )
        return min(fitting, key=lambda plan: plan.rank, default=None)

    def solved(jobs: Sequence[Job]) -> list[Plan]:
        return [outcome.numbered() for outcome in runner.run(jobs) if isinstance(outcome, Plan)]

    pool, plans = solved([job(site[None], [best]) for site in best.projected]), [best]
    while len(plans) < count:
        pool += solved([job(np.vstack([plan.projected for plan in plans]), plans[-1:])])
        if (rival := cheapest_apart(np.vstack([plan.sites for plan in plans]))) is None:
            break
        plans.append(rival)
    plans[1:] = sorted(plans[1:], key=lambda plan: plan.rank)
    return tuple(plans), tuple(cheapest_apart(site[None]) for site in best.sites)


def _least_distance(problem: Problem, these: Floats, those: Floats) -> float:
    return float(problem.distances(these.repeat(len(those), axis=0), np.tile(those, (len(these), 1))).min())


def _is_ranked(problem: Problem) -> bool:
    """Whether a site's cost depends only on its candidate, so that there is no land to map."""
    return problem.candidates is not None and (
        problem.candidates.parcels is None or problem.travel.measure == "cost"
    )


def _caveat(problem: Problem) -> str:
    if not problem.objective.is_total:
        if _is_ranked(problem):
            return (
                "For the longest trip, the lower bound of some candidates may be only that of the best plan."
            )
        return "For the longest trip no land is proved dearer: all that is not shown to be good is undecided."
    if problem.has_capacities:
        return "A place is proved dearer only if it would be so without the capacities."
    if problem.spacing:
        return "A place is proved dearer only if it would be so without the spacing."
    return ""
