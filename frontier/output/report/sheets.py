"""The report's sheet for each site."""

import numpy as np
import pandas as pd

from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import tables
from frontier.output.choices import backup_sentences
from frontier.output.figures.embedding import figure_html
from frontier.output.figures.maps import close_up
from frontier.output.locations import site_locations, through_traffic
from frontier.output.neighbours import residents_near, residents_of, within_heading
from frontier.output.report.markup import paragraph, section, table
from frontier.output.site_facts import site_facts
from frontier.study.choosing import alternatives_of
from frontier.study.study import Study

MOST_SHEETS = 24


def site_sheets(study: Study, plan: Plan, within: float) -> str:
    """A close-up and the facts for each site. Existing facilities, and very many sites, get a table too."""
    problem = study.problem
    traffic, locations = through_traffic(problem, plan), site_locations(problem, plan)
    found, sheets = alternatives_of(study), []
    is_best = found is not None and np.array_equal(found.plans[0].sites, plan.sites)
    backups = backup_sentences(problem, found) if found and is_best else []
    for k in range(min(plan.p, MOST_SHEETS)):
        facts = _facts(problem, plan, k, within)
        if traffic is not None:
            facts["Lorries pass"] = _passed(traffic[k])
        if backups:
            facts["Backup"] = backups[k]
        facts["Position"] = tables.position(problem, plan, k)
        figure = figure_html(close_up(problem, plan, k, height=270), f"Close-up of site {k + 1}")
        rows = table(pd.DataFrame([fact for fact in facts.items() if fact[1]], columns=["Subject", "Fact"]))
        heading = ", ".join(filter(None, [f"Site {k + 1}", locations[k]]))
        sheets.append(section(heading, f'<div class="sheet">{figure}{rows}</div>', level=3))
    opening = _key(problem, plan) + "".join(sheets[:1])
    return section("The sites", opening, *sheets[1:]) + _all_facilities(problem, plan)


def _key(problem: Problem, plan: Plan) -> str:
    keys = ["green land is allowed"]
    keys += ["the grey disc is the site"] if problem.site_radius else []
    keys += ["the dashed ring is the setback"] if plan.D else []
    keys += ["the square is its gate on the road"] if plan.gates is not None else []
    keys += ["a red dot is what keeps the site from a better place"]
    residents = residents_of(problem)
    return paragraph(
        f"In each close-up, {wording.listed(keys)}.",
        f"Neighbours are counted from the fence ({residents.basis}).",
        f"The first {MOST_SHEETS} sites are shown." if plan.p > MOST_SHEETS else None,
    )


def _facts(problem: Problem, plan: Plan, k: int, within: float) -> dict[str, str]:
    facts = site_facts(problem, plan)[k]
    count = residents_near(problem, plan.placed.take(np.array([k])), [within])[0]
    near = f"{within_heading(problem, within)}: {wording.about(count, 3)}."
    return facts | {"Neighbours": f"{facts.get('Neighbours', '')} {near}".strip()}


def _passed(shares: dict[str, float]) -> str:
    if not shares:
        return "No other settlement sees much of its traffic."
    places = [f"{name} ({share:.0%})" for name, share in shares.items()]
    return f"{wording.listed(places)}, as shares of its load."


def _all_facilities(problem: Problem, plan: Plan) -> str:
    if not (len(problem.existing) or problem.has_capacities or plan.p > MOST_SHEETS):
        return ""
    rows = tables.sites_table(problem, plan)
    wanted = [
        title for title in rows.columns if title.startswith(("Site", "Load", "Capacity", "Mean", "Setback"))
    ]
    return section("All facilities", table(rows[wanted]), level=3) + section(
        "Communities that capacities split", table(tables.splits_table(problem, plan)), level=3
    )
