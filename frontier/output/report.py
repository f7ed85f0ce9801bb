"""A study as one HTML page that needs no network, and prints well."""

import re
from collections.abc import Iterable
from datetime import date
from html import escape

import pandas as pd

from frontier.model.results import Plan
from frontier.model.wording import without_options
from frontier.output import answers, assumptions, sentences, tables
from frontier.output.figures.curves import frontier_figure, trips_figure
from frontier.output.figures.embedding import figure_html, scripts
from frontier.output.figures.maps import close_up, data_map, plan_map
from frontier.output.glossary import GLOSSARY
from frontier.output.land import land_sentence, rules_table
from frontier.output.tables import TABLE_STYLE, html_table
from frontier.study.decision import Decision, chosen, decide, shown_frontier
from frontier.study.study import Study
from frontier.tradeoff.insights import trips

MOST_CLOSE_UPS = 24
SCRIPT = re.compile(r"<script>.*?</script>", re.DOTALL)
IN_STORIES = ["From", "Held by"]
CLOSE_UP_KEY = (
    "In each close-up, green land is allowed, the dashed ring is the setback, a thin line leads to what "
    "holds the site, and a square is its gate."
)
STYLE = """
body { font: 14px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white }
body { max-width: 700px; margin: 2em auto; padding: 0 12px }
h1 { font-size: 1.9em; margin: 0; line-height: 1.2 }
h2 { font-size: 1.3em; margin: 1.5em 0 .4em; break-after: avoid }
h3 { font-size: 1.05em; margin: .4em 0 .2em; break-after: avoid }
p { margin: .5em 0 } small, .byline { color: #555 }
.answer { font-size: 1.3em; font-weight: 600; border-left: 4px solid #0072B2; padding-left: .7em }
.warning { background: #FFF4DB; border-left: 4px solid #E69F00; padding: .4em .7em }
.pairs { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 14px }
.pairs p { font-size: .85em; margin: .25em 0 }
.figures { max-width: 100%; font-size: .92em } .figures td { overflow-wrap: break-word }
.figures + figure, figure + script + .figures { margin-top: .8em !important }
tr, figure, .whole, .pairs > div { break-inside: avoid } figure { margin: .6em 0 }
@page { margin: 12mm }
@media print { body { margin: 0 auto; padding: 0 } .modebar { display: none } .first { break-after: page } }
"""


def report_html(study: Study) -> bytes:
    """The decision on the first page, and then all that it rests on."""
    problem, decision = study.problem, chosen(study)
    title = study.cover.title or default_title(study)
    parts = [
        _decision(study, decision, title),
        _rules(study, decision.plan.D if decision.plan else 0.0),
        _frontier(study, decision),
        _sites(study, decision.plan) if decision.plan else "",
        _kept_plans(study, decision),
    ]
    parts.append(_method(study, _words_of(parts)))
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{TABLE_STYLE}{STYLE}</style>{scripts(problem)}"
    )
    page = f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{"".join(parts)}</body></html>'
    return page.encode(errors="replace")


def default_title(study: Study) -> str:
    """The title of a report that the planner has not named."""
    plan = chosen(study).plan
    return f"Where to place {sentences.sites_counted(study.problem, plan.p if plan else study.brief.p)}"


def default_date() -> str:
    """Today, as a report is dated."""
    today = date.today()
    return f"{today.day} {today:%B %Y}"


def _decision(study: Study, decision: Decision, title: str) -> str:
    problem, plan = study.problem, decision.plan
    byline = " · ".join(filter(None, [study.cover.author, study.cover.date or default_date()]))
    warnings = [*problem.warnings, *answers.decision_warnings(problem, decision)]
    notes = list(answers.notes(study, decision))
    options = [decide(study, p) for p in study.brief.ps]
    notes += filter(None, [answers.better_option(study, decision, tables.best_option(options))])
    notes += sentences.remarks(problem, plan) if plan else []
    if plan and plan.gap is None:
        notes.append("No proof of how close this is to the best was asked for.")
    parts = [
        f'<h1>{escape(title)}</h1><p class="byline">{escape(byline)}</p>',
        _paragraphs([assumptions.overview(problem), answers.question(study)]),
        f'<p class="answer">{escape(answers.headline(study, decision))}</p>',
        *(f'<p class="warning"><b>Warning.</b> {escape(without_options(text))}</p>' for text in warnings),
        _paragraphs([" ".join(notes)]),
    ]
    if plan:
        height = max(260, 430 - 45 * len(warnings))
        parts.append(figure_html(plan_map(problem, plan, height=height), "Map of the plan"))
        parts.append(html_table(tables.figures_table(problem, {"This plan": plan})))
    return f'<section class="first">{"".join(parts)}</section>'


def _rules(study: Study, D: float) -> str:
    problem = study.problem
    return "".join(
        [
            "<h2>The rules, and the land that they leave</h2>",
            _paragraphs([land_sentence(problem, D)]),
            html_table(rules_table(problem, D)),
            figure_html(data_map(problem, D, 400), "Map of the allowed land"),
        ]
    )


def _frontier(study: Study, decision: Decision) -> str:
    problem, frontier = study.problem, shown_frontier(study)
    remarks = [] if study.finished else ["The frontier was stopped before it was finished."]
    remarks += answers.curve_remarks(problem, frontier.curve(decision.p))
    remarks += answers.curve_endings(problem, frontier)
    chart = figure_html(frontier_figure(problem, frontier, decision, height=320), "Cost against setback")
    options = tables.options_table(study, [decide(study, p) for p in study.brief.ps])
    costs = _whole("What a setback costs", chart, _paragraphs([" ".join(remarks)]))
    return costs + _whole(
        "The options compared", _paragraphs([answers.own_question(study)]), html_table(options)
    )


def _sites(study: Study, plan: Plan) -> str:
    problem = study.problem
    stories = sentences.site_stories(problem, plan)[:MOST_CLOSE_UPS]
    views = [
        f"<div><h3>Site {k + 1}</h3>{figure_html(close_up(problem, plan, k, height=235), f'Site {k + 1}')}"
        f"{_paragraphs([story])}</div>"
        for k, story in enumerate(stories)
    ]
    shown = [f"The first {MOST_CLOSE_UPS} sites are shown close up."] if plan.p > MOST_CLOSE_UPS else []
    return "".join(
        [
            _whole(
                "The sites",
                html_table(tables.sites_table(problem, plan).drop(columns=IN_STORIES, errors="ignore")),
            ),
            _paragraphs([" ".join([CLOSE_UP_KEY, *shown])]),
            f'<div class="pairs">{"".join(views)}</div>',
            *_splits_and_shortlist(study, plan),
            _whole(
                "Who lives near a site", html_table(tables.neighbours_table(problem, {"This plan": plan}))
            ),
            _whole(
                "How far people travel",
                figure_html(trips_figure(problem, {"This plan": trips(problem, plan)}), "Trips"),
            ),
        ]
    )


def _splits_and_shortlist(study: Study, plan: Plan) -> list[str]:
    problem = study.problem
    parts, splits = [], tables.splits_table(problem, plan)
    if len(splits):
        parts.append(_whole("Communities that capacities split", html_table(splits)))
    if problem.candidates:
        shortlist = html_table(tables.shortlist_table(problem, problem.candidates, plan))
        parts.append(_whole("The shortlist", _paragraphs([answers.shortlist_cost(study, plan)]), shortlist))
    return parts


def _kept_plans(study: Study, decision: Decision) -> str:
    problem = study.problem
    plans = {name: plan.priced(study.prices) for name, plan in study.kept.items()}
    if not plans:
        return ""
    if decision.plan and not any(decision.plan.has_sites_of(plan) for plan in plans.values()):
        plans = {"This report's plan": decision.plan} | plans
    maps = [
        f"<div><h3>{escape(name)}</h3>{figure_html(plan_map(problem, plan, height=270), f'Map of {name}')}"
        f"{_paragraphs(answers.kept_warnings(problem, plan))}</div>"
        for name, plan in plans.items()
    ]
    figures = html_table(tables.figures_table(problem, plans))
    return _whole("Kept plans, side by side", figures) + f'<div class="pairs">{"".join(maps)}</div>'


def _words_of(parts: list[str]) -> str:
    """What a reader sees of some HTML, in lower case."""
    return " ".join(SCRIPT.sub("", part) for part in parts).lower()


def _method(study: Study, words: str) -> str:
    problem = study.problem
    terms = [(term, meaning) for term, meaning in GLOSSARY.items() if term.lower() in words]
    limits = "".join(f"<li>{escape(text)}</li>" for text in assumptions.limits(problem))
    return "".join(
        [
            _whole(
                "The method, and its limits", _paragraphs(assumptions.method(study)), f"<ul>{limits}</ul>"
            ),
            _whole(
                "Assumptions",
                html_table(pd.DataFrame(assumptions.assumed(study), columns=["Subject", "Assumption"])),
            ),
            _whole("Terms", html_table(pd.DataFrame(terms, columns=["Term", "Meaning"]))),
            "<h2>Sources, and how they were read</h2>",
            *(f"<p>{_linked(credit)}</p>" for credit in problem.credits),
            f"<small>{_paragraphs([*problem.notices, sentences.ROUNDED])}</small>",
        ]
    )


def _linked(credit: str) -> str:
    """Only OpenStreetMap's own address becomes a link, since a saved study may hold any text."""
    address = "https://www.openstreetmap.org/copyright"
    return escape(credit).replace(address, f'<a href="{address}">{address}</a>')


def _whole(heading: str, *parts: str) -> str:
    """A section that is not split over two pages."""
    return f'<div class="whole"><h2>{heading}</h2>{"".join(parts)}</div>'


def _paragraphs(texts: Iterable[str | None]) -> str:
    return "".join(f"<p>{escape(without_options(text))}</p>" for text in texts if text)
