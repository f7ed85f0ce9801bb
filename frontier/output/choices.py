"""Search areas, alternatives and backups, as sentences and tables."""

from string import ascii_uppercase

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from frontier.model import wording
from frontier.model.alternatives import Alternatives, SearchArea
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import quantities, tables
from frontier.output.locations import seen_from, site_locations
from frontier.output.measurements import BLANK, cost_heading
from frontier.output.quantities import cost_noun
from frontier.output.sentences import sites_counted
from frontier.tradeoff.search_areas import search_area

MOVED = 0.25  # of the distance that alternatives keep apart, beyond which a site counts as moved


def plan_letter(k: int) -> str:
    """A, B, ... Z, AA, AB, ... for the alternatives, counted from 0. Sites have the numbers."""
    rounds, letter = divmod(k, len(ascii_uppercase))
    return (plan_letter(rounds - 1) if rounds else "") + ascii_uppercase[letter]


def named_plans(found: Alternatives, *, backups: bool = True) -> dict[str, Plan]:
    """The best plan and its alternatives by name, and then the backups that there are."""
    plans = {f"Plan {plan_letter(k)}": plan for k, plan in enumerate(found.plans)}
    spares = {f"Without site {k}": plan for k, plan in enumerate(found.backups, 1) if plan}
    return plans | spares if backups else plans


def alternatives_table(
    problem: Problem, found: Alternatives, within: float, *, backups: bool = True
) -> pd.DataFrame:
    """The plans side by side, with who lives `within` a distance of their sites."""
    return tables.side_by_side_table(problem, named_plans(found, backups=backups), within)


def alternatives_sentence(problem: Problem, found: Alternatives) -> str:
    """What the next best plan in other places costs, or that there is none."""
    best, apart = found.plans[0], quantities.length(problem, found.apart)
    if len(found.plans) == 1:
        return f"No alternative was found that has every site {apart} or more from those of the best plan."
    noun, added = cost_noun(problem, best.prices), quantities.excess(problem, best, found.plans[1].cost)
    outcome = f"costs {added} more" if noun == "cost" else f"adds {added} to the {noun}"
    return f"The best alternative, with every site {apart} or more from the best plan's, {outcome}."


def naming_sentence(problem: Problem, found: Alternatives, *, backups: bool = True) -> str:
    """What the plans in the table are."""
    apart, said = quantities.length(problem, found.apart), ["Plan A is the best plan."]
    if len(found.plans) > 1:
        said.append(
            f"Each later one is the best found with no site within {apart} of one in the plans before it."
        )
    if backups and any(found.backups):
        said.append(
            f'A plan "without" a site of Plan A is the best found with none within {apart} of that site.'
        )
    return " ".join(said)


def backup_sentences(problem: Problem, found: Alternatives) -> list[str]:
    """For each site of the best plan, what follows if it falls through."""
    return [_backup(problem, found, k) for k in range(len(found.backups))]


def backups_sentence(problem: Problem, found: Alternatives) -> str:
    """What it costs if any one site of the best plan falls through, and which have no backup."""
    best, noun = found.plans[0], cost_noun(problem, found.plans[0].prices)
    costs = sorted(backup.cost for backup in found.backups if backup)
    added = dict.fromkeys(quantities.excess(problem, best, cost) for cost in costs[:1] + costs[-1:])
    said = (
        [f"If one site falls through, its backup adds {' to '.join(added)} to the {noun}."] if costs else []
    )
    if lacking := [k for k, backup in enumerate(found.backups, 1) if backup is None]:
        said.append(f"No backup was found for site{'s' * (len(lacking) > 1)} {wording.listed(lacking)}.")
    return " ".join(said)


def search_sentence(problem: Problem, area: SearchArea, best: Plan) -> str:
    """How much land is worth a look, and how much is proved not to be."""
    noun = cost_noun(problem, best.prices)
    free = ", with the others free to move" if best.p > 1 else ""
    share = (
        f", or {quantities.percent(area.good / area.allowed)} of the allowed land," if area.allowed else ""
    )
    good = f"Anywhere on {quantities.area(problem, area.good)}{share}"
    said = [f"{good} a site adds at most {area.within:g}% to the {noun}{free}."]
    if area.undecided:
        said.append(f"Another {quantities.area(problem, area.undecided)} is undecided.")
    if (dearer := _dearer(area)) > 0:
        scope = f"{sites_counted(problem, best.p)} and this setback"
        rest = quantities.area(problem, dearer)
        said.append(f"Proved, for {scope}: a site anywhere on the other {rest} adds more.")
    return " ".join(said)


def search_table(problem: Problem, found: Alternatives) -> pd.DataFrame:
    """The good, undecided and dearer land at each percentage that was mapped."""
    regrets, rows = found.regret_map, []
    for level in regrets.levels if regrets else ():
        assert regrets is not None
        area = search_area(problem, found.plans[0].D, regrets, level)
        parts = (area.good, area.undecided, _dearer(area))
        rows.append([f"{level:g}%", *(quantities.area(problem, part) if part else "none" for part in parts)])
    return pd.DataFrame(rows, columns=["A site adds at most", "Good land", "Undecided", "Proved to add more"])


def candidates_table(problem: Problem, found: Alternatives, most: int = tables.MOST_ROWS) -> pd.DataFrame:
    """The candidates in order of what choosing each costs."""
    best, rows = found.plans[0], []
    for each in (found.candidates or ())[:most]:
        cost = "no plan found" if each.cost is None else wording.about(each.cost)
        more = BLANK if each.cost is None else "+" + quantities.excess(problem, best, each.cost)
        bound = BLANK if each.lower_bound is None else wording.down(each.lower_bound, 5)
        rows.append((each.candidate, cost, more, bound))
    heading = f"{cost_heading(problem, best)} with it"
    return pd.DataFrame(rows, columns=["Candidate", heading, "Against the best", "Proved at least"])


def candidates_sentences(problem: Problem, found: Alternatives, within: float) -> list[str]:
    """How many of the ranked candidates add at most a percentage, if they were ranked."""
    if found.candidates is None:
        return []
    best = found.plans[0]
    ceiling = best.cost + within / 100 * best.base_cost
    good = sum(each.cost is not None and each.cost <= ceiling for each in found.candidates)
    count = f"{good:,} of the {wording.counted(len(found.candidates), 'allowed candidate')}"
    return [f"Choosing any of {count} adds at most {within:g}% to the {cost_noun(problem, best.prices)}."]


def firmness(problem: Problem, found: Alternatives) -> list[str]:
    """How much choice there is: the best alternative, the search area, and what is not proved."""
    area = search_sentence(problem, found.search_area, found.plans[0]) if found.search_area else None
    return list(filter(None, [alternatives_sentence(problem, found), area, found.caveat]))


def here_sentence(problem: Problem, plan: Plan, best: Plan) -> str:
    """What the best plan with a site at a chosen place costs."""
    noun, price = cost_noun(problem, plan.prices), quantities.cost(problem, plan.prices, plan.cost)
    than = quantities.compared(problem, best, plan)
    return f"With a site here and the others free to move, the {noun} is {price}: {than} the best plan's."


def _backup(problem: Problem, found: Alternatives, k: int) -> str:
    best, backup = found.plans[0], found.backups[k]
    if backup is None:
        apart = quantities.length(problem, found.apart)
        return f"If site {k + 1} falls through, no plan was found without a site within {apart} of it."
    moves = cdist(backup.projected, np.delete(best.projected, k, axis=0)).min(axis=1, initial=np.inf)
    new = int(moves.argmax())
    where = site_locations(problem, backup)[new] or seen_from(problem, backup.sites[new], best.sites[k], "it")
    instead = f"the best plan has one {where}{',' * (',' in where)} instead"
    others = ", and moves other sites too" if np.count_nonzero(moves > MOVED * found.apart) > 1 else ""
    added, noun = quantities.excess(problem, best, backup.cost), cost_noun(problem, best.prices)
    return f"If site {k + 1} falls through, {instead}{others}. That adds {added} to the {noun}."


def _dearer(area: SearchArea) -> float:
    rest = area.allowed - area.good - area.undecided
    return rest if rest > 1e-6 * area.allowed else 0.0
