"""The report's sheet for each site."""

from dataclasses import replace

import numpy as np

from frontier.model import wording
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.output import tables
from frontier.output.choices import backup_sentences
from frontier.output.figures.choices import with_good_land
from frontier.output.figures.embedding import figure_html
from frontier.output.figures.maps import Map, close_up
from frontier.output.locations import onward_traffic, site_locations, through_traffic
from frontier.output.neighbours import counting_sentence, residents_near, within_heading
from frontier.output.report.markup import bullets, paragraph, section, table
from frontier.output.site_facts import site_facts
from frontier.study.choosing import alternatives_of
from frontier.study.study import Study

MOST_SHEETS, MOST_PASSED = 24, 10
CLOSE_UP = 290  # pixels, at least


def site_sheets(study: Study, plan: Plan, within: float) -> str:
    """A close-up and the facts for each site. Existing facilities, and very many sites, get a table too."""
    problem, found = study.problem, alternatives_of(study)
    if found and not np.array_equal(found.plans[0].sites, plan.sites):
        found = None
    maps = [close_up(problem, plan, k, height=CLOSE_UP) for k in range(min(plan.p, MOST_SHEETS))]
    if found and found.search_area:
        maps = [with_good_land(each, found.search_area) for each in maps]
    backups = backup_sentences(problem, found) if found else [""] * plan.p
    lorries, locations, sheets = _lorries(problem, plan), site_locations(problem, plan), []
    for k, figure in enumerate(maps):
        facts = [
            *_facts(problem, plan, k, within),
            *lorries[k],
            backups[k],
            tables.position(problem, plan, k),
        ]
        picture = figure_html(figure, f"Close-up of site {k + 1}")
        heading = ", ".join(filter(None, [f"Site {k + 1}", locations[k]]))
        sheets.append(section(heading, f'<div class="sheet">{picture}{bullets(facts)}</div>', level=3))
    opening = _key(problem, plan, maps[0]) + sheets[0] if sheets else ""
    return section("The sites", opening, *sheets[1:]) + _all_facilities(problem, plan)


def _key(problem: Problem, plan: Plan, figure: Map) -> str:
    """One legend for all the close-ups."""
    remarks = paragraph(
        "Allowed land is where a site's centre may be." if problem.site_radius else None,
        "A red dot is what keeps a site from a better place.",
        counting_sentence(problem),
        f"The first {MOST_SHEETS} sites are shown." if plan.p > MOST_SHEETS else None,
    )
    legend = figure_html(replace(figure, legend=True), "Key to the close-ups")
    return f'{remarks}<div class="key">{legend}</div>'


def _facts(problem: Problem, plan: Plan, k: int, within: float) -> list[str]:
    facts = site_facts(problem, plan)[k]
    count = residents_near(problem, plan.placed.take(np.array([k])), [within])[0]
    near = f"{within_heading(problem, within)}: {wording.about(count, 3)}."
    return list((facts | {"Neighbours": f"{facts.get('Neighbours', '')} {near}".strip()}).values())


def _lorries(problem: Problem, plan: Plan) -> list[list[str]]:
    """For each site, the settlements that lorries pass on their way in and on their way onward."""
    inward, onward = through_traffic(problem, plan), onward_traffic(problem, plan)
    return [
        [_passed_inward(inward[k]) if inward else "", _passed_onward(onward[k]) if onward else ""]
        for k in range(plan.p)
    ]


def _passed_inward(shares: dict[str, float]) -> str:
    if not shares:
        return "Few of its lorries pass the centre of a settlement other than their own."
    (name, share), *rest = shares.items()
    places = [f"{name} ({share:.0%} of its load)", *(f"{name} ({share:.0%})" for name, share in rest)]
    return f"Lorries coming in pass {wording.listed(places, MOST_PASSED)}."


def _passed_onward(names: list[str]) -> str:
    return f"Lorries going on pass {wording.listed(names, MOST_PASSED)}." if names else ""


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
